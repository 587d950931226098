import { must } from "../../input/declare/mistakes.js";
import type { Issue } from "../../rules/issue.js";
import { setStoredValue } from "../orm/entities.js";
import { isToMany, propOf, type Row } from "../orm/metadata.js";
import { columnOf, keyColumns } from "../orm/sql.js";
import type { Batch, Change, Need } from "./batch.js";
import { declaredConstraints, ownRows, type Constraint, type Declared } from "./constraint.js";
import { counterObjects, type CountDetail, type Counter } from "./counter.js";
import type { Explain } from "./database-object.js";
import { memberFilter } from "./member-filter.js";
import { Membership } from "./membership.js";

export interface CapacityOptions {
  /** The most members: a number, or the property that holds it. Null in that property means no limit. */
  readonly max?: number | string;
  /** The fewest members. */
  readonly min?: number;
  /** An integer property of yours, which the database keeps at the count. Without it, a hidden one is added. */
  readonly counter?: string;
}

function counterFor(name: string, options: CapacityOptions, { em, meta }: Declared): Counter {
  const { min = 0, max, counter = `${name}Count` } = options;
  must(max !== undefined || min > 0, "@Capacity needs a max or a min");
  must(
    Number.isInteger(min) && (typeof max !== "number" || (Number.isInteger(max) && max >= min)),
    "min and max must be whole numbers, in that order",
  );
  const collection = propOf(meta, name);
  must(isToMany(collection), "@Capacity belongs on a many-to-many or one-to-many relation");
  must(keyColumns(meta).length === 1, "a capacity's owner needs a key of one column");
  columnOf(meta, counter);
  const [members, filter] = [new Membership(em, collection), memberFilter(em, collection)];
  must(
    !members.forth || !filter.sql(),
    "@Capacity counts links, so its many-to-many relation cannot have a where",
  );
  return { meta, name, members, filter, counter, min, max };
}

/** What is wrong with `count` members, of which `delta` came in this transaction. */
function judge(
  counting: Counter,
  count: number,
  delta: number,
  limit: number | null | undefined,
): Issue | undefined {
  const { name, min = 0, max } = counting;
  if (count < min) return { path: [name], code: "TOO_FEW", params: { min } };
  if (limit == null || count <= limit) return undefined;
  if (delta <= 0 && typeof max === "string")
    return { path: [max], code: "TOO_SMALL", params: { min: count } };
  const remaining = Math.max(0, limit - (count - delta));
  return { path: [name], code: "FULL", params: { capacity: limit, remaining } };
}

function compile(counting: Counter, { place, meta, subject }: Declared): Constraint {
  const { name, members, filter, counter, min = 0, max } = counting;
  const limits = typeof max === "string" ? [max] : [];
  const relinked = (batch: Batch): Change[] =>
    members.changes(batch).filter((change) => members.relinks(change) || change.touches(...filter.reads));

  /** By how much the batch changes each owner's count. */
  const deltasOf = (batch: Batch): Map<Row, number> => {
    const deltas = new Map<Row, number>();
    for (const change of relinked(batch)) {
      const { from, to } = members.move(batch, change);
      if (from && filter.holds(change.meta, change.stored ?? change.entity))
        deltas.set(from, (deltas.get(from) ?? 0) - 1);
      if (to && filter.holds(change.meta, change.entity)) deltas.set(to, (deltas.get(to) ?? 0) + 1);
    }
    return deltas;
  };

  function* needs(batch: Batch): Generator<Need> {
    yield* ownRows(
      batch.changesOf(subject, "update").filter((change) => change.touches(name, counter, ...limits)),
    );
    yield* ownRows(relinked(batch));
    for (const [entity, delta] of deltasOf(batch)) {
      if (delta > 0 ? max !== undefined : delta < 0 && min > 0) yield { entity, lock: "read" };
    }
  }

  const checkOwner = (batch: Batch, owner: Change, delta: number): void => {
    const { entity, operation } = owner;
    // A new owner and a new limit are judged whichever way the count moves.
    const isNew = operation === "create" || owner.touches(...limits);
    if (delta === 0 && !isNew) return;
    const count = (operation === "create" ? 0 : Number(owner.before(counter))) + delta;
    const isKnown = operation === "create" || owner.stored !== undefined;
    const isWorse = isNew || (delta > 0 ? count >= min : count < min);
    const isReadable = [name, ...limits].every((property) => !batch.cannotRead(entity, property));
    const limit = typeof max === "string" ? (entity[max] as number | null | undefined) : max;
    // Whoever takes the room after it has passed is the database's to stop.
    const state = [delta, limit];
    if (isKnown && isWorse && isReadable && batch.isDue(entity, counting, state)) {
      const issue = judge(counting, count, delta, limit);
      if (issue) batch.report(entity, issue);
      else batch.remember(entity, counting, state, { inThisTransaction: true });
    }
    batch.tally(counting, owner, delta);
    batch.afterWrite(() => {
      if (entity[counter] !== undefined && !Number.isNaN(count)) setStoredValue(entity, counter, count);
    });
  };

  const check = (batch: Batch): void => {
    const deltas = deltasOf(batch);
    for (const change of batch.changesOf(subject, "create", "update")) {
      const { entity, operation } = change;
      if (operation === "update" && change.touches(counter))
        batch.report(entity, { path: [counter], code: "IMMUTABLE" });
      if (!deltas.has(entity)) deltas.set(entity, 0);
    }
    for (const [entity, delta] of deltas) {
      const owner = batch.changeOf(entity);
      if (owner.operation !== "delete" && !batch.isGone(entity)) checkOwner(batch, owner, delta);
    }
  };

  const explain: Explain = (evidence, { detail = "" }) => {
    const { key, count, max: limit } = JSON.parse(detail) as CountDetail;
    const { owner, delta = 1 } = evidence.tally(counting, key) ?? {};
    return { path: [name], code: "FULL", ...judge(counting, count, delta, limit), entity: owner };
  };

  return {
    place,
    phase: "counts",
    watches: [meta, members.meta],
    reads: [
      ...[counter, ...limits].map((read) => ({ meta, name: read })),
      ...[members.back.name, ...filter.reads].map((read) => ({ meta: members.meta, name: read })),
    ],
    worksWithoutLocks: true,
    countsIn: meta,
    needs,
    check,
    objects: (placement) => counterObjects(counting, placement, explain),
  };
}

/**
 * Bounds the size of a many-to-many or one-to-many relation: `FULL` or `TOO_FEW` on the relation, and `TOO_SMALL`
 * on a limit that is lowered under the count. It holds from either side, in a race, and against raw SQL.
 */
export function Capacity(options: CapacityOptions): PropertyDecorator {
  return (prototype, key) => {
    const property = String(key);
    declaredConstraints.add(prototype, {
      property,
      addsCounter: options.counter === undefined ? `${property}Count` : undefined,
      compile: (declared) => compile(counterFor(property, options, declared), declared),
    });
  };
}
