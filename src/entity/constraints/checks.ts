import { types } from "@mikro-orm/core";
import type { DeclaredObject } from "../../input/declare/store.js";
import { toCheck } from "../../rules/checks.js";
import type { Problem } from "../../rules/issue.js";
import { isPlainRule, type DataRule, type FieldSpec, type RequiredIfSpec } from "../../rules/spec.js";
import { isReference, sharesTable, type Meta, type Prop } from "../orm/metadata.js";
import { columnTypeOf, identifier, literal } from "../orm/sql.js";
import {
  checkAtCommit,
  tableConstraint,
  type DatabaseObject,
  type Explain,
  type Table,
} from "./database-object.js";
import { isImplicit } from "./field-spec.js";
import { skipsCheck } from "./without-check.js";

// Letters, digits, harmless punctuation, escaped punctuation, groups, plain classes and small counts. These mean
// the same to JavaScript and to PostgreSQL, as `.`, `\s`, `\b`, negated classes and look-arounds do not.
const PORTABLE_PATTERN =
  /^(?!\*)(?:[\w @#%&=,:;/<>~!'"^$|*+?)-]|\((?:\?:|(?!\?))|\\[d.+*?^$|(){}[\]/-]|\[(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w @.+])+-?\]|\{\d\d?(?:,\d?\d?)?\})*$/;

const TEXT = /^(?:text|varchar|character varying)(?:\(\d+\))?$/;
const EXACT_NUMBER = /^(?:smallint|int|integer|bigint|double precision)$/;
// These round what they store, which can carry a value onto a bound but not over a whole one.
const ROUNDED_NUMBER = /^(?:real|numeric|decimal)(?:\([\d, ]+\))?$/;
const INSTANT = /^timestamptz(?:\([3-6]\))?$/;

/** Any other custom type may store anything for a value, such as cents for euros. */
const FAITHFUL_TYPES: unknown[] = [
  types.array,
  types.enumArray,
  types.bigint,
  types.decimal,
  types.double,
  types.float,
  types.integer,
  types.smallint,
];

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
  /** Whether MikroORM may write it in a later statement than the rest of its row. */
  readonly isLate: boolean;
}

/** Whether a chain of foreign keys leads from one table to the other. */
function leadsTo(from: Meta, to: Meta, seen = new Set<unknown>()): boolean {
  if (sharesTable(from, to)) return true;
  if (seen.has(from.root.class)) return false;
  seen.add(from.root.class);
  return (from.root.relations as Prop[]).some(
    (prop) => isReference(prop) && prop.targetMeta && leadsTo(prop.targetMeta, to, seen),
  );
}

function columnFor(meta: Meta, prop: Prop | undefined): Column | undefined {
  if (!prop || (prop.fieldNames as string[] | undefined)?.length !== 1 || prop.persist === false)
    return undefined;
  const type = columnTypeOf(prop);
  if (prop.customType && !FAITHFUL_TYPES.includes(prop.customType.constructor)) return undefined;
  const isCircular = isReference(prop) && prop.targetMeta !== undefined && leadsTo(prop.targetMeta, meta);
  return { sql: identifier(prop.fieldNames[0] ?? ""), type, isLate: isCircular || Boolean(prop.unique) };
}

function holdsSql({ is }: RequiredIfSpec, sql: string, type: string): string {
  if (is !== undefined)
    return type.endsWith("[]") ? `${literal(is)} = any(${sql})` : `${sql} = ${literal(is)}`;
  if (type.endsWith("[]")) return `cardinality(${sql}) > 0`;
  // The rule takes blank text for no value. Text with a visible ASCII character is surely not blank.
  return TEXT.test(type) ? `${sql} ~ '[!-~]'` : `${sql} is not null`;
}

interface Derived {
  readonly rule: string;
  /** Takes what goes before a column's name. */
  readonly condition: (row: string) => string;
  readonly problem: Problem;
  /** Whether a row may break it between two statements of one flush. */
  readonly isLate?: boolean;
}

function derive(field: FieldSpec, column: Column, sibling: (name: string) => Column | undefined): Derived[] {
  const { rules = [], after, requiredIf } = field;
  const own = (field.when ? [] : rules).filter(isPlainRule).filter((rule) => !isImplicit(rule));
  const derived = own.flatMap((rule): Derived[] => {
    const sql = conditionOf(rule, column.sql, column.type);
    return sql === undefined
      ? []
      : [{ rule: rule.name, condition: () => sql, problem: toCheck(rule).problem }];
  });
  const earlier = after === undefined ? undefined : sibling(after);
  if (after !== undefined && earlier) {
    const exact = [column, earlier].every(({ type }) => EXACT_NUMBER.test(type) || INSTANT.test(type));
    const rounded = column.type === earlier.type && !TEXT.test(column.type);
    if (exact || rounded) {
      derived.push({
        rule: "after",
        condition: (row) => `${row}${column.sql} ${exact ? ">" : ">="} ${row}${earlier.sql}`,
        problem: { code: "OUT_OF_ORDER", params: { after } },
        isLate: column.isLate || earlier.isLate,
      });
    }
  }
  const other = requiredIf && sibling(requiredIf.field);
  if (requiredIf && other && !other.type.startsWith("json")) {
    derived.push({
      rule: "required",
      condition: (row) =>
        `${row}${column.sql} is not null or (${holdsSql(requiredIf, row + other.sql, other.type)}) is not true`,
      problem: { code: "REQUIRED" },
      isLate: column.isLate || other.isLate,
    });
  }
  return derived;
}

/** One CHECK for each field rule that SQL can express, so that a violation names its rule. */
export function checksOf(
  table: Table,
  { fields, prototype }: DeclaredObject,
  props: Readonly<Record<string, Prop | undefined>>,
  path: readonly string[] = [],
): DatabaseObject[] {
  const { meta } = table;
  const columnNamed = (name: string): Column | undefined =>
    props[name]?.embeddable || skipsCheck(prototype, name) ? undefined : columnFor(meta, props[name]);
  return Object.entries(fields).flatMap(([name, field]) => {
    const prop = props[name];
    const at = [...path, name];
    if (field.type.kind === "Object") {
      const isChecked = prop && !prop.object && !field.when && !skipsCheck(prototype, name);
      return isChecked ? checksOf(table, field.type.spec(), prop.embeddedProps, at) : [];
    }
    const column = columnNamed(name);
    if (!column) return [];
    return derive(field, column, columnNamed).map(({ rule, condition, problem, isLate }) => {
      const label = [...at, rule].join("_");
      const explain: Explain = (evidence) => ({ ...problem, path: at, entity: evidence.suspect(meta) });
      return isLate
        ? checkAtCommit(table, { label, condition, explain })
        : tableConstraint(table, { label, definition: `check (${condition("")})`, explain });
    });
  });
}
