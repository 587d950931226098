import { createHash } from "node:crypto";
import { must } from "../../input/declare/mistakes.js";
import { asData } from "../../input/declare/store.js";
import { mapValues } from "../../rules/condition.js";
import { hasOwnType, toParam, typeOfColumn } from "../orm/column-values.js";
import { isToMany, propOf, type Meta, type Prop } from "../orm/metadata.js";
import { columnOf, keyColumns } from "../orm/sql.js";
import { capacityConstraint } from "./capacity-check.js";
import { declaredConstraints, type Declared } from "./constraint.js";
import type { Counter } from "./counter.js";
import { Membership } from "./membership.js";
import { weightOf, type WeightOptions } from "./weight.js";

export interface CapacityOptions extends WeightOptions {
  /** The most: a number, or the property that holds it. Null in that property means no limit. */
  readonly max?: number | string;
  /** The least. */
  readonly min?: number;
  /** A property of yours, which the database keeps at the count or the sum. Without it, a hidden one is added. */
  readonly counter?: string;
  /** Replaces the message of `FULL`, or with no `max` that of `TOO_FEW`. An object has one for each code. */
  readonly message?: string | Counter["messages"];
}

/** The same for capacities that count the same, whatever their limits. */
function hiddenName(name: string, { sum, where }: WeightOptions): string {
  const what = sum === undefined ? "Count" : `${sum.charAt(0).toUpperCase()}${sum.slice(1)}Sum`;
  const condition = where && JSON.stringify(mapValues(where, asData));
  return name + what + (condition ? createHash("sha256").update(condition).digest("hex").slice(0, 6) : "");
}

function checkSum(sum: Prop, counter: Prop, { min, max }: CapacityOptions, meta: Meta): void {
  const [kept, added] = [typeOfColumn(counter), typeOfColumn(sum)];
  must(
    ["integer", "decimal"].includes(kept.family) &&
      (kept.decimals ?? Infinity) >= (added.decimals ?? Infinity),
    `the counter "${counter.name}" must keep as many decimals as "${sum.name}" has`,
  );
  // Columns are compared as they are stored, which a custom type may do in other units.
  const unitOf = (prop: Prop): unknown => (hasOwnType(prop) ? toParam(prop, "100") : 100);
  const isHidden = counter.hidden === true && !hasOwnType(counter);
  const limits = [min, max].flatMap((limit) =>
    limit ? [typeof limit === "string" ? unitOf(propOf(meta, limit)) : 100] : [],
  );
  must(
    [...limits, isHidden ? unitOf(sum) : unitOf(counter)].every((unit) => unit === unitOf(sum)),
    `"${sum.name}" is stored in other units than its limit or counter, so make those properties of its type`,
  );
}

/** What each counter of an entity's counts, and the relations by which each table's rows are counted. */
const counted = new WeakMap<Meta, Map<string, string>>();
const sidesOf = new WeakMap<Meta, Set<string>>();

function counterFor(name: string, options: CapacityOptions, { em, meta }: Declared): Counter {
  const { sum, min = sum === undefined ? 0 : undefined, max, counter = hiddenName(name, options) } = options;
  const { message = {} } = options;
  const hasMinimum = sum === undefined ? min : min !== undefined;
  must(max !== undefined || hasMinimum || options.counter, "@Capacity needs a max, a min or a counter");
  const isLimit = sum === undefined ? Number.isInteger : Number.isFinite;
  must(
    isLimit(min ?? 0) && (typeof max !== "number" || (isLimit(max) && max >= (min ?? max))),
    `min and max must be ${sum === undefined ? "whole" : "finite"} numbers, in that order`,
  );
  const collection = propOf(meta, name);
  must(isToMany(collection), "@Capacity belongs on a many-to-many or one-to-many relation");
  must(keyColumns(meta).length === 1, "a capacity's owner needs a key of one column");
  columnOf(meta, counter);
  const members = new Membership(em, collection);
  const weight = weightOf(em, collection, members, options);
  if (weight.sum) checkSum(weight.sum, propOf(meta, counter), options, meta);

  const known = counted.get(meta) ?? new Map<string, string>();
  const label = hiddenName(name, options);
  must((known.get(counter) ?? label) === label, `"${counter}" is already the counter of something else`);
  counted.set(meta, known.set(counter, label));
  const sides = (sidesOf.get(members.meta) ?? new Set<string>()).add(members.back.name);
  sidesOf.set(members.meta, sides);
  return {
    meta,
    name,
    label: label === `${name}Count` ? name : label,
    members,
    weight,
    counter,
    min,
    max,
    sides,
    messages: typeof message === "string" ? { [max === undefined ? "TOO_FEW" : "FULL"]: message } : message,
  };
}

/**
 * Bounds the size of a many-to-many or one-to-many relation, or a sum over it: `FULL` or `TOO_FEW` on the relation, and
 * `TOO_SMALL` on a limit that is lowered under the count. It holds from either side, in a race, and against raw SQL.
 */
export function Capacity(options: CapacityOptions): PropertyDecorator {
  return (prototype, key) => {
    const property = String(key);
    const { min, max, sum } = options;
    const hidden = { name: hiddenName(property, options), isSum: sum !== undefined };
    declaredConstraints.add(prototype, {
      property,
      published: (purpose) => ({
        [property]: [
          ...(max === undefined ? [] : ["FULL"]),
          ...((sum === undefined ? min : min !== undefined) ? ["TOO_FEW"] : []),
        ],
        ...(typeof max === "string" && purpose === "update" && { [max]: ["TOO_SMALL"] }),
      }),
      addsCounter: options.counter === undefined ? hidden : undefined,
      compile: (declared) => capacityConstraint(counterFor(property, options, declared), declared),
    });
  };
}
