import type { Comparison, Test } from "../../rules/condition.js";
import { toDecimal } from "../../rules/decimal.js";
import { compareValues } from "../../rules/order.js";
import type { ColumnType } from "../orm/column-type.js";
import { literal } from "../orm/sql.js";

export interface SqlColumn {
  readonly sql: string;
  readonly type: ColumnType;
}

const SIGNS = { $eq: "=", $lt: "<", $lte: "<=", $gt: ">", $gte: ">=" };

/** The column in a form that compares as JavaScript's value does, whatever the session's zone or the collation. */
function exact({ sql, type: { family, scale } }: SqlColumn): string {
  // A float counts as the digits that it prints as.
  if (family === "real" || family === "double") return `${sql}::text::numeric`;
  if (family === "timestamptz") return `(${sql} at time zone 'UTC')`;
  return scale || family === "boolean" ? sql : `${sql}::text`;
}

/** The two sides of a comparison with a value. Where it can be, the value is left to take the column's type. */
function withValue(column: SqlColumn, value: unknown): [string, string] {
  const { family, scale, min, max } = column.type;
  const text = literal(value);
  if (scale === "instant" && !(family === "date" && String(value).length === 10)) {
    const instant = literal(new Date(value as string));
    if (Number.isNaN(Date.parse(value as string))) return [column.sql, text];
    return [column.sql, family === "date" ? `${instant}::timestamp` : instant];
  }
  if (scale !== "number" || !toDecimal(value as string)) return [column.sql, text];
  if (family === "real" || (family === "double" && typeof value !== "number")) return [exact(column), text];
  const isWhole =
    /^[+-]?\d+$/.test(String(value)) && compareValues(value, min) >= 0 && compareValues(value, max) <= 0;
  return [
    column.sql,
    family === "integer" && typeof value === "string" && !isWhole ? `${text}::numeric` : text,
  ];
}

function comparisonSql(
  { kind, field, other, value }: Comparison,
  columnOf: (name: string) => SqlColumn,
): string {
  const column = columnOf(field);
  if (value === null) return kind === "$eq" ? `${column.sql} is null` : "false";
  const second = other === undefined ? undefined : columnOf(other);
  const [left, right] = !second
    ? withValue(column, value)
    : second.type.family === column.type.family
      ? [column.sql, second.sql]
      : [exact(column), exact(second)];
  if (kind === "$eq") return `${left} ${second ? "is not distinct from" : "="} ${right}`;
  const isText = ["text", "char"].includes(column.type.family);
  return isText
    ? `${left}::text collate "C" ${SIGNS[kind]} ${right}::text collate "C"`
    : `${left} ${SIGNS[kind]} ${right}`;
}

/**
 * SQL that is true where the test passes. Elsewhere it is false or null, so a CHECK must ask whether it `is true`.
 * Its text is in the names of database objects: another spelling would cost every project a migration.
 */
export function conditionSql(test: Test, columnOf: (name: string) => SqlColumn): string {
  if (!("parts" in test)) return comparisonSql(test, columnOf);
  const parts = test.parts.map((part) => conditionSql(part, columnOf));
  if (test.kind === "$and") return parts.join(" and ") || "true";
  if (test.kind === "$or") return `(${parts.join(" or ") || "false"})`;
  return `${test.parts[0].kind === "$or" ? parts.join("") : `(${parts.join("")})`} is not true`;
}
