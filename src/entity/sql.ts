import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../input/declare/mistakes.js";
import { formatTest } from "../rules/formats.js";
import { isStorable } from "../rules/text.js";
import { keyOf, propOf, type Meta, type Prop, type Row } from "./metadata.js";

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A value as SQL, on one line: MikroORM splits migrations at line ends. */
export function literal(value: unknown): string {
  if (value == null) return "null";
  if (typeof value === "boolean" || typeof value === "bigint" || Number.isFinite(value))
    return (value as number).toString();
  if (Buffer.isBuffer(value)) return `decode('${value.toString("hex")}', 'hex')`;
  const text =
    value instanceof Date ? value.toISOString() : typeof value === "string" ? value : JSON.stringify(value);
  const quoted = text.replaceAll("'", "''");
  if (!/[\\\n\r]/.test(quoted)) return `'${quoted}'`;
  return `E'${quoted.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}'`;
}

/** The entity's schema and a dot, or nothing for the default one. */
export function schemaPrefix({ schema }: Meta): string {
  return schema && schema !== "*" ? `${identifier(schema)}.` : "";
}

export function tableOf(meta: Meta): string {
  return schemaPrefix(meta) + identifier(meta.tableName);
}

export function columnOf(meta: Meta, name: string): string {
  const { fieldNames, persist } = propOf(meta, name) as Partial<Prop>;
  must(fieldNames?.length === 1 && persist !== false, `"${name}" must be stored in exactly one column`);
  return identifier(fieldNames[0] ?? "");
}

export function columnTypeOf(prop: Prop): string {
  const type = (prop.columnTypes as string[] | undefined)?.[0] ?? "";
  return type.toLowerCase().replace(/^(big|small)?serial$/, "$1int");
}

export function keyColumns(meta: Meta): string[] {
  return meta.getPrimaryProps().flatMap(({ fieldNames }) => fieldNames.map(identifier));
}

/** The condition that a row is one of these entities. */
export function isOneOf(meta: Meta, entities: readonly Row[], alias = ""): string {
  const tuple = (parts: string[]): string => `(${parts.join(", ")})`;
  const keys = entities.map((entity) => tuple(keyOf(entity).map(literal)));
  return keys.length > 0
    ? `${tuple(keyColumns(meta).map((column) => alias + column))} in ${tuple(keys)}`
    : "false";
}

const INTEGER_BITS: Record<string, number> = { smallint: 16, int: 32, integer: 32, bigint: 64 };
const isUuid = formatTest("uuid");

/** Whether the column could hold the value. PostgreSQL fails a whole query that compares it to one that it cannot. */
export function fitsColumn(prop: Prop, value: unknown): boolean {
  const type = columnTypeOf(prop);
  const bits = INTEGER_BITS[type];
  if (value == null || (typeof value === "string" && !isStorable(value))) return false;
  if (type === "uuid") return typeof value === "string" && isUuid(value);
  if (bits === undefined) return true;
  const digits = (value as number).toString();
  return /^(?:0|-?[1-9]\d{0,18})$/.test(digits) && BigInt.asIntN(bits, BigInt(digits)) === BigInt(digits);
}

/** Sends the statements in one round trip, and gives the rows of the last. Each takes its own snapshot. */
export async function query<Result = Row>(
  em: EntityManager,
  ...statements: readonly string[]
): Promise<Result[]> {
  const result = await em.execute<unknown[]>(statements.join("; "));
  return (statements.length > 1 ? result.at(-1) : result) as Result[];
}
