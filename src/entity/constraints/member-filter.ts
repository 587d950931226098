import { ReferenceKind, Utils } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import {
  columnProps,
  concreteMeta,
  defaultFilters,
  metaFor,
  ownsTable,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import { columnOf, literal } from "../orm/sql.js";
import { compileCondition, type Condition } from "./condition.js";

/** Which of the related rows a collection holds. */
export interface MemberFilter {
  readonly reads: readonly string[];
  readonly holds: (meta: Meta, values: Row) => boolean;
  /** Nothing if it holds them all. */
  readonly sql: (alias?: string) => string | undefined;
}

function isComparable(prop: Prop, value: unknown): boolean {
  const isPlain = prop.kind === ReferenceKind.SCALAR && !prop.customType && prop.runtimeType !== "Date";
  return value === null || (isPlain && ["string", "number", "boolean"].includes(typeof value));
}

function allOf(parts: readonly (Condition[] | undefined)[]): Condition[] | undefined {
  return parts.includes(undefined) ? undefined : (parts as Condition[][]).flat();
}

function fromOperator(prop: Prop, operator: string, operand: unknown): Condition[] | undefined {
  const isList = ["$in", "$nin"].includes(operator);
  const values: unknown[] = [operand].flat();
  if (isList !== Array.isArray(operand) || (isList && values.includes(null))) return undefined;
  if (!values.every((value) => isComparable(prop, value))) return undefined;
  if (["$eq", "$in"].includes(operator)) return [{ [prop.name]: { $in: values } } as Condition];
  if (!["$ne", "$nin"].includes(operator)) return undefined;
  // To SQL, and so to MikroORM, null differs from nothing.
  return [...new Set([...values, null])].map((value) => ({ [prop.name]: { $ne: value } }) as Condition);
}

/** Conditions that together say what a query of MikroORM's says, or nothing if it is beyond them. */
function fromQuery(meta: Meta, query: unknown): Condition[] | undefined {
  if (!Utils.isPlainObject(query) || Object.getOwnPropertySymbols(query).length > 0) return undefined;
  const parts = Object.entries<unknown>(query).flatMap(([name, test]) => {
    if (name === "$and" && Array.isArray(test)) return test.map((part) => fromQuery(meta, part));
    const prop = columnProps(meta).find((column) => column.name === name);
    if (prop?.fieldNames.length !== 1 || prop.lazy || prop.embedded) return [undefined];
    const tests = Utils.isPlainObject(test) ? test : { [Array.isArray(test) ? "$in" : "$eq"]: test };
    return Object.entries(tests).map(([operator, operand]) => fromOperator(prop, operator, operand));
  });
  return allOf(parts);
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
    `the where of "${collection.name}" may only compare its members' columns with values, by $eq, $ne, $in and $nin`,
  );
  const filters = withFilters
    ? defaultFilters(em, target).flatMap((query) => fromQuery(target, query) ?? [])
    : [];
  const conditions = [...own, ...filters].map((condition) => compileCondition(target, condition));

  const isTarget = (meta: Meta): boolean =>
    meta.class === target.class || meta.prototype instanceof target.class;
  const { discriminatorColumn = "", discriminatorMap = {} } = target.root;
  const isSubclass = !ownsTable(target) && collection.kind === ReferenceKind.ONE_TO_MANY;
  const classSql = (alias: string): string => {
    const kinds = Object.keys(discriminatorMap).filter((kind) =>
      isTarget(concreteMeta(em, target.root, { [discriminatorColumn]: kind })),
    );
    return `${alias}${columnOf(target.root, discriminatorColumn)} in (${kinds.map(literal).join(", ") || "null"})`;
  };
  return {
    reads: conditions.flatMap(({ reads }) => reads),
    holds: (meta, values) =>
      (!isSubclass || isTarget(meta)) && conditions.every(({ holds }) => holds(values)),
    sql: (alias = "") =>
      [...(isSubclass ? [classSql(alias)] : []), ...conditions.map(({ sql }) => sql(alias))].join(" and ") ||
      undefined,
  };
}
