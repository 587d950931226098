import { Property } from "@mikro-orm/core";
import { must } from "../../input/declare/mistakes.js";
import type { Issue } from "../../rules/issue.js";
import { bookkeeping, isStored, keyOf, type Meta, type Row } from "../metadata.js";
import type { DatabaseObject } from "../schema/database-object.js";
import type { Pass } from "../unit/pass.js";
import { constraintDecorator, type Constraint } from "./constraint.js";
import { counterObject, type CountDetail, type Counter } from "./counter.js";
import { Membership } from "./membership.js";

export interface CapacityOptions {
  /** The most members: a number, or the property that holds it. Null in that property means no limit. */
  readonly max?: number | string;
  /** The fewest members. */
  readonly min?: number;
  /** An integer property of yours, which the database keeps at the count. Without it, a hidden one is added. */
  readonly counter?: string;
}

function compile(meta: Meta, counting: Counter, all: readonly Meta[]): Constraint {
  const { name, counter, min = 0, max } = counting;
  must(max !== undefined || min > 0, "@Capacity needs a max or a min");
  must(
    Number.isInteger(min) && (typeof max !== "number" || (Number.isInteger(max) && max >= min)),
    "min and max must be whole numbers, in that order",
  );
  const members = new Membership(meta, name, all);

  /** What is wrong with `count` members, of which `delta` came in this transaction. */
  const judge = (count: number, delta: number, limit: number | null | undefined): Issue | undefined => {
    if (count < min) return { path: [name], code: "TOO_FEW", params: { min } };
    if (limit == null || count <= limit) return undefined;
    if (delta <= 0 && typeof max === "string")
      return { path: [max], code: "TOO_SMALL", params: { min: count } };
    return {
      path: [name],
      code: "FULL",
      params: { capacity: limit, remaining: Math.max(0, limit - (count - delta)) },
    };
  };

  const check = async (pass: Pass): Promise<void> => {
    const deltas = new Map<Row, number>();
    const forced = new Set<Row>();
    for (const change of pass.changesOf(meta, "create", "update")) {
      const { entity, operation } = change;
      if (operation === "update" && change.touches(counter))
        pass.report(entity, { path: [counter], code: "IMMUTABLE" });
      if (operation === "create" || (typeof max === "string" && change.touches(max))) forced.add(entity);
      deltas.set(entity, members.isReplaced(entity) && isStored(entity) ? -Number(entity[counter]) : 0);
    }
    for (const [owner, step] of [...members.moves(pass), ...(await members.linkMoves(pass))]) {
      deltas.set(owner, (deltas.get(owner) ?? 0) + step);
    }
    for (const [owner, delta] of deltas) {
      if (pass.isDeleted(owner) || pass.isGone(owner) || (delta === 0 && !forced.has(owner))) continue;
      const count = (isStored(owner) ? Number(owner[counter]) : 0) + delta;
      const limit = typeof max === "string" ? (owner[max] as number | null | undefined) : max;
      const skipped = pass.hasFailed(owner, name) || (typeof max === "string" && pass.hasFailed(owner, max));
      const worse = forced.has(owner) || (delta > 0 ? count >= min : count < min);
      const issue = worse && !skipped ? judge(count, delta, limit) : undefined;
      if (issue) pass.report(owner, issue);
      pass.onFlushed((ledger) => {
        ledger.tally(counting, owner, delta);
        const stored = bookkeeping(owner).__originalEntityData;
        if (stored && !Number.isNaN(count)) stored[counter] = owner[counter] = count;
      });
    }
  };

  const explain: DatabaseObject["explain"] = ({ detail = "" }, ledger) => {
    const { key, count, max: limit } = JSON.parse(detail) as CountDetail;
    const [entity, delta = 1] =
      ledger?.tallies(counting).find(([owner]) => String(keyOf(owner)) === key) ?? [];
    return { path: [name], code: "FULL", ...judge(count, delta, limit), entity };
  };

  return {
    meta,
    phase: "counts",
    keepsCounter: true,
    watches: members.classes,
    objects: [counterObject(meta, members, counting, explain)],
    needs: (pass) => [
      ...[...members.moves(pass)]
        .filter(([, step]) => (step > 0 ? max !== undefined : min > 0))
        .map(([owner]) => owner),
      ...members.links(pass).map(({ owner }) => owner),
    ],
    check,
  };
}

/**
 * Bounds the size of a many-to-many or one-to-many relation: `FULL` or `TOO_FEW` on the relation, and `TOO_SMALL`
 * on a limit that is lowered under the count. It holds from either side, in a race, and against raw SQL.
 */
export function Capacity({ min, max, counter }: CapacityOptions): PropertyDecorator {
  return (prototype, key) => {
    const name = String(key);
    const counting = { name, min, max, counter: counter ?? `${name}Count` };
    if (counter === undefined) {
      Property<Row>({ type: "integer", default: 0, hidden: true })(prototype, counting.counter);
    }
    constraintDecorator((meta, _, { all }) => compile(meta, counting, all))(prototype, key);
  };
}
