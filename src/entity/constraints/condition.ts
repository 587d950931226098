import { must } from "../../input/declare/mistakes.js";
import type { Scalar } from "../../rules/spec.js";
import { propOf, type Meta, type Row } from "../orm/metadata.js";
import { columnOf, literal } from "../orm/sql.js";

type Value = Scalar | null;

/** A test of a row that both the layer and PostgreSQL can make. Every entry must hold. */
export type Condition = Readonly<
  Record<string, Value | { readonly $ne: Value } | { readonly $in: readonly Value[] }>
>;

export interface CompiledCondition {
  readonly reads: readonly string[];
  readonly holds: (entity: Row) => boolean;
  readonly sql: (alias?: string) => string;
}

export function compileCondition(meta: Meta, condition: Condition = {}): CompiledCondition {
  const tests = Object.entries(condition).map(([name, test]) => {
    const isOperator = typeof test === "object" && test !== null;
    must(
      !isOperator || "$ne" in test || "$in" in test,
      `the condition on "${name}" must be a value, $ne or $in`,
    );
    const values: readonly unknown[] = isOperator ? ("$ne" in test ? [test.$ne] : test.$in) : [test];
    // A column with a default has no value until it is inserted.
    const initial = propOf(meta, name).default ?? null;
    return { name, column: columnOf(meta, name), values, initial, negated: isOperator && "$ne" in test };
  });
  const sqlOf = ({ column, values, negated }: (typeof tests)[number], alias: string): string => {
    const each = values.map(
      (value) => `${alias}${column} ${value === null ? "is null" : `= ${literal(value)}`}`,
    );
    return `(${each.join(" or ") || "false"})${negated ? " is not true" : ""}`;
  };
  return {
    reads: tests.map(({ name }) => name),
    holds: (entity) =>
      tests.every(
        ({ name, values, initial, negated }) =>
          values.includes(entity[name] === undefined ? initial : entity[name]) !== negated,
      ),
    sql: (alias = "") => tests.map((test) => sqlOf(test, alias)).join(" and ") || "true",
  };
}
