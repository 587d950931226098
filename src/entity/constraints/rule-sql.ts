import type { Comparison } from "../../rules/condition.js";
import type { DataRule } from "../../rules/spec.js";
import { literal } from "../orm/sql.js";
import { conditionSql, type SqlColumn } from "./condition-sql.js";

// Letters, digits, harmless punctuation, escaped punctuation, groups, plain classes and small counts. These mean
// the same to JavaScript and to PostgreSQL, as `.`, `\s`, `\b`, negated classes and look-arounds do not.
const PORTABLE_PATTERN =
  /^(?!\*)(?:[\w @#%&=,:;/<>~!'"^$|*+?)-]|\((?:\?:|(?!\?))|\\[d.+*?^$|(){}[\]/-]|\[(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w @.+])+-?\]|\{\d\d?(?:,\d?\d?)?\})*$/;

function textCondition(rule: DataRule, column: string): string | undefined {
  switch (rule.name) {
    case "notBlank":
      return `btrim(${column}, E' \\t\\n\\r') <> ''`;
    case "minLength":
      return `char_length(${column}) >= ${rule.value}`;
    case "maxLength":
      return `char_length(${column}) <= ${rule.value}`;
    case "startsWith":
      return `starts_with(${column}, ${literal(rule.value)})`;
    case "endsWith":
      return `starts_with(reverse(${column}), reverse(${literal(rule.value)}))`;
    case "contains":
      return `strpos(${column}, ${literal(rule.value)}) > 0`;
    case "notContains":
      return `strpos(${column}, ${literal(rule.value)}) = 0`;
    case "pattern":
      if (!PORTABLE_PATTERN.test(rule.value)) return undefined;
      return `${column} ~ ${literal(rule.value.replaceAll("\\d", "[0-9]"))}`;
    case "format":
      if (rule.value === "url") return `${column} ~* '^https?://.'`;
      return rule.value === "email" ? `${column} like '_%@_%'` : undefined;
    default:
      return undefined;
  }
}

const BOUNDS: Partial<Record<DataRule["name"], Comparison["kind"]>> = {
  min: "$gte",
  max: "$lte",
  exclusiveMin: "$gt",
  exclusiveMax: "$lt",
};

/** SQL that every value which the rule accepts passes, or nothing where that cannot be promised. */
export function ruleSql(rule: DataRule, column: SqlColumn): string | undefined {
  const { sql, type } = column;
  if (rule.name === "minItems" || rule.name === "maxItems") {
    const sign = rule.name === "minItems" ? ">=" : "<=";
    return type.isArray && !rule.each ? `cardinality(${sql}) ${sign} ${rule.value}` : undefined;
  }
  if (type.isArray || rule.withoutCheck) return undefined;
  if (rule.name === "choices" && ["text", "integer", "decimal", "double"].includes(type.family))
    return `${sql} in (${rule.value.map(literal).join(", ")})`;
  const kind = BOUNDS[rule.name];
  if (!kind) return type.family === "text" ? textCondition(rule, sql) : undefined;
  return type.scale && conditionSql({ kind, field: "", value: rule.value }, () => column);
}
