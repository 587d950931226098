import { must } from "../../input/declare/mistakes.js";
import { asData } from "../../input/declare/store.js";
import {
  comparisonsIn,
  fieldsIn,
  mapValues,
  parseCondition,
  passes,
  type Comparison,
  type Condition,
} from "../../rules/condition.js";
import { compareAny, compareText, positionOf, type Compare } from "../../rules/order.js";
import type { Write } from "../orm/change-sets.js";
import { readAs } from "../orm/column-type.js";
import {
  hasOwnType,
  heldValue,
  heldValueOf,
  toDatabaseValue,
  typeOfColumn,
  valueAt,
} from "../orm/column-values.js";
import { propOf, propsWithDefault, rootName, type Meta, type Prop, type Row } from "../orm/metadata.js";
import { columnOf } from "../orm/sql.js";
import { conditionSql } from "./condition-sql.js";

/** Gives what a row's column holds: null for no value, and `undefined` if only the database can tell. */
export type RowValues = (name: string) => unknown;

/** The row that an entity would be stored as. */
export function entityValues(meta: Meta, entity: Row): RowValues {
  return (name) => heldValueOf(propOf(meta, name), valueAt(meta, entity, name));
}

/** The same before the rules have run, when a new entity does not show its columns' defaults yet. */
export function writtenValues({ meta, entity, operation }: Write): RowValues {
  const own = entityValues(meta, entity);
  const defaults = operation === "create" ? propsWithDefault(meta) : [];
  return (name) => {
    const prop = entity[name] === undefined ? defaults.find((known) => known.name === name) : undefined;
    return prop ? heldValue(prop, prop.default) : own(name);
  };
}

/** A row that has been read, from its values in the database's form. */
export function storedValues(meta: Meta, stored: Row): RowValues {
  return (name) => heldValue(propOf(meta, name), stored[name]) ?? stored[name];
}

/** A condition on the columns of a table, or of two that are joined. */
export interface RowCondition {
  /** The columns, by their properties. */
  readonly columns: readonly string[];
  /** The same, with an embeddable in the place of its parts. */
  readonly reads: readonly string[];
  /** `undefined` if a value is one that only the database can tell. */
  readonly holds: (values: RowValues) => boolean | undefined;
  /** Takes what goes before a column's name. */
  readonly sql: (alias?: string | ((name: string) => string)) => string;
}

/** An operand is written as the entity's value would be, and is not rounded. */
export function toOperand(prop: Prop, value: unknown): unknown {
  const type = typeOfColumn(prop);
  const given = hasOwnType(prop) ? toDatabaseValue(prop, value) : value;
  const operand = typeof given === "bigint" && type.scale ? given : asData(given);
  if (type.family !== "uuid" && type.family !== "char") return operand;
  const read = readAs(type, operand);
  return typeof read === "symbol" ? operand : read;
}

function checkComparison({ kind, field, other, value }: Comparison, propNamed: (name: string) => Prop): void {
  const { family, scale, isArray } = typeOfColumn(propNamed(field));
  const groupOf = (name: string): string => {
    const type = typeOfColumn(propNamed(name));
    return type.scale ?? type.family.replace("char", "text");
  };
  must(
    kind === "$eq" || (!isArray && (scale !== undefined || family === "text" || family === "char")),
    `"${field}" has no order, for ${kind}`,
  );
  if (other !== undefined)
    must(groupOf(field) === groupOf(other), `"${field}" cannot be compared with "${other}"`);
  else if (value !== null && scale && !isArray)
    must(positionOf(value)?.scale === scale, `"${field}" is never ${JSON.stringify(asData(value))}`);
}

/** `metaOf` gives the class that has a property. */
export function compileCondition(
  metaOf: Meta | ((name: string) => Meta),
  given: Condition = {},
): RowCondition {
  const ownerOf = typeof metaOf === "function" ? metaOf : (): Meta => metaOf;
  const propNamed = (name: string): Prop => propOf(ownerOf(name), name);
  const test = parseCondition(mapValues(given, (value, name) => toOperand(propNamed(name), value)));
  const columns = fieldsIn(test);
  for (const name of columns) columnOf(ownerOf(name), name);
  for (const comparison of comparisonsIn(test)) checkComparison(comparison, propNamed);
  const comparisons = new Map(
    columns.map((name) => [name, typeOfColumn(propNamed(name)).scale ? compareAny : compareText]),
  );
  return {
    columns,
    reads: [...new Set(columns.map((name) => rootName(ownerOf(name), name)))],
    holds: (values) => {
      const held = new Map(columns.map((name) => [name, values(name)]));
      if ([...held.values()].includes(undefined)) return undefined;
      return passes(
        test,
        (name) => held.get(name),
        (name) => comparisons.get(name) as Compare,
      );
    },
    sql: (alias = "") =>
      conditionSql(test, (name) => ({
        sql: (typeof alias === "string" ? alias : alias(name)) + columnOf(ownerOf(name), name),
        type: typeOfColumn(propNamed(name)),
      })),
  };
}
