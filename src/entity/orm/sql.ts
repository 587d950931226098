import { Utils, type Type } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";

import { isStorable } from "../../rules/text.js";
import { compareValues } from "../../rules/order.js";
import { parseColumnType, readAs, REFUSED } from "./column-type.js";
import { concreteMeta, isReference, keyProps, propOf, type Meta, type Prop, type Row } from "./metadata.js";

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A value as SQL, on one line: MikroORM splits migrations at line ends. */
export function literal(value: unknown): string {
  if (value == null) return "null";
  if (typeof value === "boolean" || typeof value === "bigint" || Number.isFinite(value))
    return (value as number).toString();
  const text =
    value instanceof Date ? value.toISOString() : typeof value === "string" ? value : JSON.stringify(value);
  const quoted = text.replaceAll("'", "''");
  if (!/[\\\n\r]/.test(quoted)) return `'${quoted}'`;
  return `E'${quoted.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}'`;
}

/** A name in a schema. As in MikroORM's own SQL, the default schema is left to the search path. */
export function qualified(schema: string | undefined, name: string): string {
  return (schema && schema !== "public" ? `${identifier(schema)}.` : "") + identifier(name);
}

export function columnOf(meta: Meta, name: string): string {
  const { fieldNames, persist } = propOf(meta, name) as Partial<Prop>;
  must(fieldNames?.length === 1 && persist !== false, `"${name}" must be stored in exactly one column`);
  return identifier(fieldNames[0] ?? "");
}

export function storedColumnsOf(meta: Meta, name: string): string[] {
  const prop = propOf(meta, name);
  return isReference(prop) && prop.persist !== false ? columnsOf([prop]) : [columnOf(meta, name)];
}

/** The condition that a row of a shared table is of this class or a subclass. */
export function classSql(em: EntityManager, meta: Meta, alias: string): string {
  const { discriminatorColumn = "", discriminatorMap = {} } = meta.root;
  const kinds = Object.keys(discriminatorMap).filter((kind) => {
    const concrete = concreteMeta(em, meta.root, { [discriminatorColumn]: kind });
    return concrete.class === meta.class || concrete.prototype instanceof meta.class;
  });
  return `${alias}${columnOf(meta.root, discriminatorColumn)} in (${kinds.map(literal).join(", ") || "null"})`;
}

export function columnTypeOf(prop: Prop, index = 0): string {
  const type = (prop.columnTypes as string[] | undefined)?.[index] ?? "";
  return type.toLowerCase().replace(/^(big|small)?serial$/, "$1int");
}

export function columnsOf(props: readonly Prop[]): string[] {
  return props.flatMap(({ fieldNames }) => fieldNames.map(identifier));
}

export function keyColumns(meta: Meta): string[] {
  return columnsOf(keyProps(meta));
}

/** A key's parts, however deeply composite keys nest. */
export function keyParts(value: unknown): unknown[] {
  if (Array.isArray(value)) return value.flatMap(keyParts);
  return Utils.isPlainObject(value) ? Object.values(value as object).flatMap(keyParts) : [value];
}

/** A property's value in the database's form, split over its columns. */
function cellsOf(prop: Prop, value: unknown): unknown[] {
  const parts = prop.fieldNames.length > 1 ? keyParts(value) : [value];
  return prop.fieldNames.map((_, index) => parts[index]);
}

function sqlConversion(prop: Prop, index: number): Type<unknown, unknown> | undefined {
  const types = prop.customTypes as (Type<unknown, unknown> | undefined)[] | undefined;
  const type = types?.[index] ?? prop.customType;
  return type?.convertToDatabaseValueSQL ? type : undefined;
}

/** Whether the columns could hold the value. PostgreSQL fails a whole query that compares one to what it cannot. */
export function fitsColumn(prop: Prop, value: unknown): boolean {
  return cellsOf(prop, value).every((cell, index) => {
    if (cell == null || (typeof cell === "string" && !isStorable(cell))) return false;
    if (sqlConversion(prop, index)) return true;
    const type = parseColumnType(columnTypeOf(prop, index));
    if (type.isArray) return true;
    // One spelling for a key, so that "01" is not taken for row 1.
    if (type.family === "integer" && !/^(?:0|-?[1-9]\d*)$/.test((cell as number).toString())) return false;
    if (type.family === "uuid" && typeof cell !== "string") return false;
    const held = readAs(type, cell);
    if (typeof held === "symbol") return held !== REFUSED;
    return (
      !(compareValues(held, type.min) < 0 || compareValues(held, type.max) > 0) || type.min === undefined
    );
  });
}

/**
 * A subquery with a row for each list of values. `i` is its position, and `c0`, `c1` and so on have the types of the
 * properties' columns. Joining to it takes any number of rows, and lets PostgreSQL say which values are equal.
 */
export function valuesTable(
  em: EntityManager,
  table: string,
  props: readonly Prop[],
  rows: readonly (readonly unknown[])[],
): string {
  const platform = em.getPlatform();
  const toSql = (prop: Prop, value: unknown): string[] =>
    cellsOf(prop, value).map((cell, index) => {
      if (cell == null) return "null";
      // A quoted value takes its type from the first row, whatever that type is called.
      const quoted =
        typeof cell === "object" ? platform.quoteValue(cell) : literal((cell as number).toString());
      return sqlConversion(prop, index)?.convertToDatabaseValueSQL?.(quoted, platform) ?? quoted;
    });
  const columns = columnsOf(props);
  const types = ["null::int", ...columns.map((column) => `(select ${column} from ${table} limit 0)`)];
  const tuples = rows.map((row, index) => [index, ...props.flatMap((prop, at) => toSql(prop, row[at]))]);
  const values = [types, ...tuples].map((tuple) => `(${tuple.join(", ")})`).join(", ");
  const names = ["i", ...columns.map((_, index) => `c${index}`)].join(", ");
  return `(select * from (values ${values}) v (${names}) where i is not null)`;
}

/** The condition that a row has the values of a row of a `valuesTable`. */
export function hasValues(row: string, props: readonly Prop[], values: string): string {
  return columnsOf(props)
    .map((column, index) => `${row}.${column} = ${values}.c${index}`)
    .join(" and ");
}

/** The condition that the row is none of those with these keys. It is a look-up, whatever plan PostgreSQL picks. */
export function isNoneOf(
  em: EntityManager,
  meta: Meta,
  table: string,
  row: string,
  keys: readonly (readonly unknown[])[],
): string {
  if (keys.length === 0) return "true";
  const props = keyProps(meta);
  const textOf = (alias: string): string =>
    `row(${keyColumns(meta)
      .map((column) => `${alias}.${column}`)
      .join(", ")})::text`;
  const listed = `${valuesTable(em, table, props, keys)} k join ${table} x on ${hasValues("x", props, "k")}`;
  return `(select jsonb_object_agg(${textOf("x")}, true) from ${listed}) -> ${textOf(row)} is null`;
}

export function query<Result = Row>(em: EntityManager, sql: string): Promise<Result[]> {
  return em.execute<object[]>(sql) as Promise<Result[]>;
}
