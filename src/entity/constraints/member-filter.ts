import { ReferenceKind, Utils } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import type { Condition } from "../../rules/condition.js";
import { typeOfColumn } from "../orm/column-values.js";
import { columnProps, defaultFilters, metaFor, ownsTable, type Meta, type Prop } from "../orm/metadata.js";
import { classSql } from "../orm/sql.js";
import { compileCondition, type RowValues } from "./condition.js";

/** Which of the related rows a collection holds. */
export interface MemberFilter {
  readonly columns: readonly string[];
  readonly reads: readonly string[];
  /** `undefined` if only the database can tell. */
  readonly holds: (meta: Meta, values: RowValues) => boolean | undefined;
  /** Nothing if it holds them all. */
  readonly sql: (alias: string) => string | undefined;
}

const OPPOSITES: Record<string, string | undefined> = {
  ...{ $eq: "$ne", $in: "$nin", $lt: "$gte", $lte: "$gt", $and: "$or" },
  ...{ $ne: "$eq", $nin: "$in", $gte: "$lt", $gt: "$lte", $or: "$and" },
};

function isValue(value: unknown): boolean {
  return (
    value === null ||
    value instanceof Date ||
    ["string", "number", "boolean", "bigint"].includes(typeof value)
  );
}

function joined(
  operator: string,
  parts: readonly (Condition | undefined)[],
  isNegated: boolean,
): Condition | undefined {
  if (parts.includes(undefined)) return undefined;
  return parts.length === 1
    ? parts[0]
    : { [isNegated ? (OPPOSITES[operator] ?? "") : operator]: parts as Condition[] };
}

function fromOperator(
  prop: Prop,
  given: string,
  operand: unknown,
  isNegated: boolean,
): Condition | undefined {
  if (given === "$not") return fromTest(prop, operand, !isNegated);
  if (given === "$exists") return fromOperator(prop, operand ? "$ne" : "$eq", null, isNegated);
  if (!OPPOSITES[given] || given === "$and" || given === "$or") return undefined;
  const operator = isNegated ? OPPOSITES[given] : given;
  const isList = ["$in", "$nin"].includes(operator);
  const values: unknown[] = [operand].flat();
  if (isList !== Array.isArray(operand) || (isList && values.includes(null)) || !values.every(isValue))
    return undefined;
  if (operator === "$eq" || operator === "$in" || values.length === 0)
    return { [prop.name]: { [isList ? operator : "$in"]: values } };
  // To SQL, and so to MikroORM, null differs from nothing.
  if (operator === "$ne" || operator === "$nin")
    return {
      $and: [...new Set([...values, null])].map((value) => ({ [prop.name]: { $ne: value } }) as Condition),
    };
  // The order of text is the collation's, which only the database knows.
  return typeOfColumn(prop).scale && { [prop.name]: { [operator]: operand } };
}

function fromTest(prop: Prop, test: unknown, isNegated: boolean): Condition | undefined {
  const tests = Utils.isPlainObject(test) ? test : { [Array.isArray(test) ? "$in" : "$eq"]: test };
  const parts = Object.entries(tests).map(([operator, operand]) =>
    fromOperator(prop, operator, operand, isNegated),
  );
  return joined("$and", parts, isNegated);
}

/**
 * The condition that says what a query of MikroORM's says, or nothing if it is beyond that. SQL's `not` leaves null as
 * it is and ours does not, so a negation is carried down to the comparisons.
 */
function fromQuery(meta: Meta, query: unknown, isNegated = false): Condition | undefined {
  if (!Utils.isPlainObject(query) || Object.getOwnPropertySymbols(query).length > 0) return undefined;
  const parts = Object.entries<unknown>(query).map(([name, test]) => {
    if (name === "$not") return fromQuery(meta, test, !isNegated);
    if ((name === "$and" || name === "$or") && Array.isArray(test) && test.length > 0)
      return joined(
        name,
        test.map((part) => fromQuery(meta, part, isNegated)),
        isNegated,
      );
    const prop = columnProps(meta).find((column) => column.name === name);
    const isPlain =
      prop?.fieldNames.length === 1 && !prop.lazy && !prop.embedded && !typeOfColumn(prop).isArray;
    return isPlain ? fromTest(prop, test, isNegated) : undefined;
  });
  return joined("$and", parts, isNegated);
}

/** A collection holds the rows of its target's class that meet its `where`, and on request its default filters. */
export function memberFilter(
  em: EntityManager,
  collection: Prop,
  { withFilters = false } = {},
): MemberFilter {
  const target = metaFor(em, (collection.targetMeta as Meta).class);
  const own = fromQuery(target, collection.where ?? {});
  must(
    own,
    `the where of "${collection.name}" may only compare its members' own columns with values, and text only for equality`,
  );
  const filters = withFilters
    ? defaultFilters(em, target)
        .map((query) => fromQuery(target, query))
        .filter((known) => known !== undefined)
    : [];
  const condition = compileCondition(target, { $and: [own, ...filters] });
  const isSubclass = !ownsTable(target) && collection.kind === ReferenceKind.ONE_TO_MANY;
  const isTarget = (meta: Meta): boolean =>
    meta.class === target.class || meta.prototype instanceof target.class;
  return {
    columns: condition.columns,
    reads: condition.reads,
    holds: (meta, values) => (!isSubclass || isTarget(meta)) && condition.holds(values),
    sql: (alias) =>
      [isSubclass && classSql(em, target, alias), condition.columns.length > 0 && condition.sql(alias)]
        .filter(Boolean)
        .join(" and ") || undefined,
  };
}
