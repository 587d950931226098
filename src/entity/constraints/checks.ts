import { JsonType } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { assertionsOf } from "../../input/declare/assert.js";
import type { Class, DeclaredObject } from "../../input/declare/store.js";
import { toCheck } from "../../rules/checks.js";
import { comparisonsIn, parseCondition, type Comparison } from "../../rules/condition.js";
import type { Problem } from "../../rules/issue.js";
import { assertionProblem, orderProblem } from "../../rules/assertions.js";
import { scaleOf } from "../../rules/order.js";
import {
  isPlainRule,
  type Assertion,
  type FieldSpec,
  type ObjectSpec,
  type RequiredIfSpec,
} from "../../rules/spec.js";
import { hasOwnType, typeOfColumn } from "../orm/column-values.js";
import {
  columnProps,
  isReference,
  ownsTable,
  pathOf,
  sharesTable,
  type Meta,
  type Prop,
} from "../orm/metadata.js";
import { classSql, columnsOf, identifier, literal } from "../orm/sql.js";
import { conditionSql, type SqlColumn } from "./condition-sql.js";
import {
  checkAtCommit,
  tableConstraint,
  type DatabaseObject,
  type Explain,
  type Table,
} from "./database-object.js";
import { isImplicit } from "./field-spec.js";
import { ruleSql } from "./rule-sql.js";
import { skipsCheck } from "./without-check.js";

interface Column extends SqlColumn {
  readonly prop: Prop;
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
  if (hasOwnType(prop) || prop.formula) return undefined;
  const isCircular = isReference(prop) && prop.targetMeta !== undefined && leadsTo(prop.targetMeta, meta);
  return {
    prop,
    sql: identifier(prop.fieldNames[0] ?? ""),
    type: typeOfColumn(prop),
    isLate: isCircular || Boolean(prop.unique),
  };
}

function holdsSql({ is }: RequiredIfSpec, sql: string, { type }: Column): string {
  if (is !== undefined) return type.isArray ? `${literal(is)} = any(${sql})` : `${sql} = ${literal(is)}`;
  if (type.isArray) return `cardinality(${sql}) > 0`;
  // The rule takes blank text for no value. Text with a visible ASCII character is surely not blank.
  return type.family === "text" ? `${sql} ~ '[!-~]'` : `${sql} is not null`;
}

interface Derived {
  readonly rule: string;
  /** Takes what goes before a column's name. */
  readonly condition: (row: string) => string;
  readonly problem: Problem;
  /** Whether a row may break it between two statements of one flush. */
  readonly isLate?: boolean;
}

type Columns = (name: string) => Column | undefined;

const inRow =
  (row: string, columnNamed: Columns) =>
  (name: string): SqlColumn => {
    const { sql, type } = columnNamed(name) as Column;
    return { sql: row + sql, type };
  };

const isJson = ({ prop }: Column): boolean => prop.customType instanceof JsonType;

function deriveFromField(name: string, field: FieldSpec, spec: ObjectSpec, columnNamed: Columns): Derived[] {
  const column = columnNamed(name);
  if (!column || isJson(column)) return [];
  const { rules = [], after, orEqual, requiredIf } = field;
  const own = (field.when ? [] : rules).filter(isPlainRule).filter((rule) => !isImplicit(rule));
  const derived = own.flatMap((rule): Derived[] => {
    const sql = ruleSql(rule, column);
    return sql === undefined
      ? []
      : [{ rule: rule.name, condition: () => sql, problem: toCheck(rule).problem }];
  });
  const earlier = after === undefined ? undefined : columnNamed(after);
  if (earlier && column.type.scale && column.type.scale === earlier.type.scale && !column.type.isArray) {
    const test: Comparison = { kind: orEqual ? "$gte" : "$gt", field: name, other: after };
    derived.push({
      rule: "after",
      condition: (row) => conditionSql(test, inRow(row, columnNamed)),
      problem: orderProblem(field, spec),
      isLate: column.isLate || earlier.isLate,
    });
  }
  const other = requiredIf && columnNamed(requiredIf.field);
  if (requiredIf && other && !isJson(other)) {
    derived.push({
      rule: "required",
      condition: (row) =>
        `${row}${column.sql} is not null or (${holdsSql(requiredIf, row + other.sql, other)}) is not true`,
      problem: { code: "REQUIRED" },
      isLate: column.isLate || other.isLate,
    });
  }
  return derived;
}

/** `isExempt` is SQL for the rows that the assertion is not about. */
function deriveFromAssertion(
  assertion: Assertion,
  { fields }: DeclaredObject,
  columnNamed: Columns,
  isExempt: (row: string) => string[],
): Derived[] {
  const test = parseCondition(assertion.condition);
  const reads = comparisonsIn(test).flatMap(({ field, other, value }) =>
    [field, other ?? field].map((name) => ({ name, column: columnNamed(name), isNullTest: value === null })),
  );
  // PostgreSQL must compare as the rule does, which it would not for a number in a text column.
  const agrees = ({ name, column, isNullTest }: (typeof reads)[number]): boolean => {
    if (!column || isNullTest) return column !== undefined;
    const { type, prop } = column;
    if (prop.items?.length || isReference(prop)) return !type.isArray;
    return type.family !== "other" && !isJson(column) && scaleOf(fields[name] as FieldSpec) === type.scale;
  };
  if (!reads.every(agrees)) return [];
  const condition = (row: string): string =>
    [...isExempt(row), `(${conditionSql(test, inRow(row, columnNamed))}) is true`].join(" or ");
  const problem = assertionProblem(assertion);
  return [{ rule: problem.code, condition, problem, isLate: reads.some(({ column }) => column?.isLate) }];
}

function checkOf(
  table: Table,
  path: readonly string[],
  { rule, condition, problem, isLate }: Derived,
): DatabaseObject {
  const label = [...path, rule].join("_");
  const explain: Explain = (evidence) => ({ ...problem, path, entity: evidence.suspect(table.meta) });
  return isLate
    ? checkAtCommit(table, { label, condition, explain })
    : tableConstraint(table, { label, definition: `check (${condition("")})`, explain });
}

/** The rules of an entity, or of an embeddable that is flattened into its columns. */
interface Part {
  readonly spec: DeclaredObject;
  readonly props: Readonly<Record<string, Prop | undefined>>;
  readonly path: readonly string[];
  readonly isExempt: (row: string) => string[];
}

function columnsIn(meta: Meta, { spec, props }: Part): Columns {
  return (name) =>
    props[name]?.embeddable || skipsCheck(spec.prototype, name) ? undefined : columnFor(meta, props[name]);
}

function assertionChecks(table: Table, part: Part, assertions: readonly Assertion[]): DatabaseObject[] {
  return assertions.flatMap((assertion) =>
    deriveFromAssertion(assertion, part.spec, columnsIn(table.meta, part), part.isExempt).map((derived) =>
      checkOf(table, [...part.path, ...[assertion.at ?? []].flat()], derived),
    ),
  );
}

function partChecks(table: Table, part: Part): DatabaseObject[] {
  const { meta } = table;
  const { spec, props, path } = part;
  const ofFields = Object.entries(spec.fields).flatMap(([name, field]) => {
    const prop = props[name];
    const at = [...path, name];
    if (field.type.kind !== "Object")
      return deriveFromField(name, field, spec, columnsIn(meta, part)).map((derived) =>
        checkOf(table, at, derived),
      );
    if (!prop || prop.object || field.when || skipsCheck(spec.prototype, name)) return [];
    const inside = columnProps(meta).filter((column) =>
      at.every((key, depth) => pathOf(meta, column.name)[depth] === key),
    );
    // The database fills in a default even where there is no embeddable.
    const telling = columnsOf(inside.filter((column) => column.default == null));
    const isAbsent = (row: string): string[] =>
      telling.length > 0
        ? [`num_nonnulls(${telling.map((column) => row + column).join(", ")}) = 0`]
        : ["true"];
    const isExempt = prop.nullable ? isAbsent : part.isExempt;
    return partChecks(table, { spec: field.type.spec(), props: prop.embeddedProps, path: at, isExempt });
  });
  return [...ofFields, ...assertionChecks(table, part, spec.assertions ?? [])];
}

/** One CHECK for each field rule and assertion that SQL can express, so that a violation names its rule. */
export function checksOf(em: EntityManager, table: Table, spec: DeclaredObject): DatabaseObject[] {
  const { meta } = table;
  const part = { spec, props: meta.properties, path: [] };
  if (ownsTable(meta)) return partChecks(table, { ...part, isExempt: () => [] });
  // A subclass shares its table with rows that its rules are not for, and has its root's checks already.
  const own = spec.assertions?.slice(assertionsOf(meta.root.class as Class).length) ?? [];
  return assertionChecks(table, { ...part, isExempt: (row) => [`not (${classSql(em, meta, row)})`] }, own);
}
