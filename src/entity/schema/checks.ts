import type { DeclaredObject } from "../../input/declare/store.js";
import { toCheck } from "../../rules/checks.js";
import type { Issue, Problem } from "../../rules/issue.js";
import { isPlainRule, type DataRule, type FieldSpec, type RequiredIfSpec } from "../../rules/spec.js";
import { isImplicit } from "../field-spec.js";
import type { Meta, Prop } from "../metadata.js";
import { columnTypeOf, identifier, literal } from "../sql.js";
import { tableConstraint, type DatabaseObject } from "./database-object.js";

// Letters, digits, harmless punctuation, escaped punctuation, groups, plain classes and small counts. These mean
// the same to JavaScript and to PostgreSQL, as `.`, `\s`, `\b`, negated classes and look-arounds do not.
const PORTABLE_PATTERN =
  /^(?!\*)(?:[\w @#%&=,:;/<>~!'"^$|*+?)-]|\((?:\?:|(?!\?))|\\[d.+*?^$|(){}[\]/-]|\[(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w @.+])+-?\]|\{\d\d?(?:,\d?\d?)?\})*$/;

const TEXT = /^(?:text|varchar|character varying)(?:\(\d+\))?$/;
const EXACT_NUMBER = /^(?:smallint|int|integer|bigint|double precision)$/;
// These round what they store, which can carry a value onto a bound but not over a whole one.
const ROUNDED_NUMBER = /^(?:real|numeric|decimal)(?:\([\d, ]+\))?$/;
const INSTANT = /^timestamptz(?:\([3-6]\))?$/;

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

const COMPARISONS: Partial<Record<DataRule["name"], string>> = {
  min: ">=",
  max: "<=",
  exclusiveMin: ">",
  exclusiveMax: "<",
  minItems: ">=",
  maxItems: "<=",
};

/** SQL that every value which the rule accepts passes, or nothing where that cannot be promised. */
function conditionOf(rule: DataRule, column: string, type: string): string | undefined {
  const comparison = COMPARISONS[rule.name];
  if (rule.name === "minItems" || rule.name === "maxItems") {
    return type.endsWith("[]") && !rule.each
      ? `cardinality(${column}) ${String(comparison)} ${rule.value}`
      : undefined;
  }
  if (rule.name === "choices" && (TEXT.test(type) || EXACT_NUMBER.test(type))) {
    return `${column} in (${rule.value.map(literal).join(", ")})`;
  }
  if (!comparison) return TEXT.test(type) ? textCondition(rule, column) : undefined;
  const survivesRounding =
    comparison.endsWith("=") && Number.isInteger(rule.value) && Math.abs(Number(rule.value)) < 2 ** 24;
  const exact = EXACT_NUMBER.test(type) || (ROUNDED_NUMBER.test(type) && survivesRounding);
  return exact ? `${column} ${comparison} ${literal(rule.value)}` : undefined;
}

interface Column {
  readonly sql: string;
  readonly type: string;
}

function columnFor(prop: Prop | undefined): Column | undefined {
  const names = prop?.fieldNames;
  const type = prop ? columnTypeOf(prop) : "";
  // A custom type may store anything for a value. Those of arrays and decimals are MikroORM's own.
  const transparent =
    !prop?.customType || type.endsWith("[]") || ROUNDED_NUMBER.test(type) || EXACT_NUMBER.test(type);
  if (names?.length !== 1 || prop?.persist === false || !transparent) return undefined;
  return { sql: identifier(names[0] ?? ""), type };
}

function holdsSql({ is }: RequiredIfSpec, { sql, type }: Column): string {
  if (is !== undefined)
    return type.endsWith("[]") ? `${literal(is)} = any(${sql})` : `${sql} = ${literal(is)}`;
  if (type.endsWith("[]")) return `cardinality(${sql}) > 0`;
  // The rule takes blank text for no value. Text with a visible ASCII character is surely not blank.
  return TEXT.test(type) ? `${sql} ~ '[!-~]'` : `${sql} is not null`;
}

interface Derived {
  readonly rule: string;
  readonly condition: string | undefined;
  readonly problem: Problem;
}

function derive(field: FieldSpec, column: Column, sibling: (name: string) => Column | undefined): Derived[] {
  const { rules = [], after, requiredIf } = field;
  const own = (field.when ? [] : rules).filter(isPlainRule).filter((rule) => !isImplicit(rule));
  const derived: Derived[] = own.map((rule) => ({
    rule: rule.name,
    condition: conditionOf(rule, column.sql, column.type),
    problem: toCheck(rule).problem,
  }));
  const earlier = after === undefined ? undefined : sibling(after);
  if (after !== undefined && earlier) {
    const exact = [column, earlier].every(({ type }) => EXACT_NUMBER.test(type) || INSTANT.test(type));
    const rounded = column.type === earlier.type && !TEXT.test(column.type);
    const condition = exact || rounded ? `${column.sql} ${exact ? ">" : ">="} ${earlier.sql}` : undefined;
    derived.push({ rule: "after", condition, problem: { code: "OUT_OF_ORDER", params: { after } } });
  }
  const other = requiredIf && sibling(requiredIf.field);
  if (requiredIf && other && !other.type.startsWith("json")) {
    const condition = `${column.sql} is not null or (${holdsSql(requiredIf, other)}) is not true`;
    derived.push({ rule: "required", condition, problem: { code: "REQUIRED" } });
  }
  return derived;
}

/** One CHECK for each field rule that SQL can express, so that a violation names its rule. */
export function checksOf(
  meta: Meta,
  { fields }: DeclaredObject,
  props: Readonly<Record<string, Prop | undefined>>,
  path: readonly string[] = [],
): DatabaseObject[] {
  return Object.entries(fields).flatMap(([name, field]) => {
    const prop = props[name];
    const at = [...path, name];
    if (field.type.kind === "Object") {
      return prop && !prop.object && !field.when
        ? checksOf(meta, field.type.spec(), prop.embeddedProps, at)
        : [];
    }
    const column = prop?.embeddable ? undefined : columnFor(prop);
    if (!column) return [];
    return derive(field, column, (other) => columnFor(props[other])).flatMap(
      ({ rule, condition, problem }) => {
        if (condition === undefined) return [];
        const explain: DatabaseObject["explain"] = (_, ledger): Issue => ({
          ...problem,
          path: at,
          entity: ledger?.suspect(meta),
        });
        return tableConstraint(meta, {
          label: [...at, rule].join("_"),
          definition: `check (${condition})`,
          explain,
        });
      },
    );
  });
}
