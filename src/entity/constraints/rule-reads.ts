import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import { related } from "../orm/entities.js";
import { isToMany, metaFor, propOf, type Meta, type Prop, type Row } from "../orm/metadata.js";
import type { Batch } from "./batch.js";
import { entityValues } from "./condition.js";
import { memberFilter, type MemberFilter } from "./member-filter.js";
import { Membership } from "./membership.js";

/** One property on the way of a read such as `"venue.capacity"`. */
export interface Step {
  readonly meta: Meta;
  readonly prop: Prop;
  /** For a collection, the rows that make it up. */
  readonly members: Membership | undefined;
  readonly filter: MemberFilter | undefined;
}

export function isToOne({ kind, mapToPk }: Prop): boolean {
  return ["m:1", "1:1"].includes(kind) && !mapToPk;
}

export function stepsOf(em: EntityManager, meta: Meta, [name = "", ...rest]: readonly string[]): Step[] {
  const prop = propOf(meta, name);
  const members = isToMany(prop) ? new Membership(em, prop) : undefined;
  const step = { meta, prop, members, filter: members && memberFilter(em, prop, { withFilters: true }) };
  if (rest.length === 0) return [step];
  must(
    isToOne(prop) && prop.targetMeta,
    `"${name}" is not a to-one relation, so a read cannot pass through it`,
  );
  return [step, ...stepsOf(em, metaFor(em, prop.targetMeta.class), rest)];
}

/** The entities that a read passes through, each with the step that is taken from it. */
export function* along(entity: Row, steps: readonly Step[]): Generator<[Row, Step]> {
  let holder: Row | undefined = entity;
  for (const step of steps) {
    if (!holder) return;
    yield [holder, step];
    holder = related(holder, step.prop.name);
  }
}

/** Has the owners' collections show the members that they will have after the flush. */
export function provideMembers(
  batch: Batch,
  { prop, members, filter }: Step,
  owners: Iterable<Row>,
): Promise<void> {
  const moves = new Map([...owners].map((owner) => [owner, { joining: [] as Row[], leaving: [] as Row[] }]));
  for (const change of members?.changes(batch) ?? []) {
    if (!members || !(members.relinks(change) || change.touches(...(filter?.reads ?? [])))) continue;
    const { from, to } = members.move(batch, change);
    const [before, after] = [members.memberBefore(batch, change), members.memberAfter(batch, change)];
    if (from && before && members.relinks(change)) moves.get(from)?.leaving.push(before);
    if (to && after) moves.get(to)?.joining.push(after);
  }
  const belongs = (member: Row): boolean => {
    const { meta } = batch.changeOf(member);
    return filter?.holds(meta, entityValues(meta, member)) !== false;
  };
  return batch.provideMembers(prop.name, moves, belongs);
}
