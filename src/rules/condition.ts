import { isRecord } from "./leaf-types.js";
import type { Compare } from "./order.js";

/** Decimals, dates and times can be written as text. */
export type Value = string | number | boolean | bigint | Date | null;

export type Operand = Value | { readonly $field: string };

export interface Operators {
  readonly $eq?: Operand;
  readonly $ne?: Operand;
  readonly $in?: readonly Operand[];
  readonly $nin?: readonly Operand[];
  readonly $lt?: Operand;
  readonly $lte?: Operand;
  readonly $gt?: Operand;
  readonly $gte?: Operand;
  readonly $not?: Operators;
}

/**
 * A test of an object that is always true or false, and the same in JavaScript and SQL: null equals null, and an order
 * comparison with null is false. Every entry must hold.
 */
export interface Condition {
  readonly $and?: readonly Condition[];
  readonly $or?: readonly Condition[];
  readonly $not?: Condition;
  readonly [field: string]: Operand | Operators | Condition | readonly Condition[] | undefined;
}

const SIGNS = {
  $eq: (order: number) => order === 0,
  $lt: (order: number) => order < 0,
  $lte: (order: number) => order <= 0,
  $gt: (order: number) => order > 0,
  $gte: (order: number) => order >= 0,
};

export interface Comparison {
  readonly kind: keyof typeof SIGNS;
  readonly field: string;
  /** The field that it is compared with. Without one, it is compared with `value`. */
  readonly other?: string;
  readonly value?: unknown;
}

/** A condition, parsed. */
export type Test =
  | Comparison
  | { readonly kind: "$and" | "$or"; readonly parts: readonly Test[] }
  | { readonly kind: "$not"; readonly parts: readonly [Test] };

const isObject = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !(value instanceof Date);

function malformed(name: string): never {
  throw new Error(`the condition is malformed at "${name}"`);
}

function comparison(kind: Comparison["kind"], field: string, operand: unknown): Comparison {
  if (operand === undefined || Array.isArray(operand)) malformed(field);
  if (!isObject(operand)) return { kind, field, value: operand };
  const { $field: other, ...rest } = operand;
  return typeof other === "string" && Object.keys(rest).length === 0
    ? { kind, field, other }
    : malformed(field);
}

function parseTest(field: string, test: unknown): Test[] {
  const oneOf = (operands: unknown): Test => ({
    kind: "$or",
    parts: Array.isArray(operands) ? operands.map((one) => comparison("$eq", field, one)) : malformed(field),
  });
  if (!isObject(test) || "$field" in test) return [oneOf([test])];
  if (Object.keys(test).length === 0) malformed(field);
  return Object.entries(test).map(([operator, operand]): Test => {
    if (operator === "$eq" || operator === "$in") return oneOf(operator === "$in" ? operand : [operand]);
    if (operator === "$ne") return { kind: "$not", parts: [oneOf([operand])] };
    if (operator === "$nin") return { kind: "$not", parts: [oneOf(operand)] };
    if (operator === "$not")
      return { kind: "$not", parts: [{ kind: "$and", parts: parseTest(field, operand) }] };
    return Object.hasOwn(SIGNS, operator)
      ? comparison(operator as "$lt", field, operand)
      : malformed(operator);
  });
}

/** Throws if it is not a condition. */
export function parseCondition(condition: unknown, at = "its start"): Test {
  const parts = Object.entries(isObject(condition) ? condition : malformed(at)).flatMap(
    ([name, test]): Test[] => {
      if (name === "$not") return [{ kind: name, parts: [parseCondition(test, name)] }];
      if (name !== "$and" && name !== "$or") return parseTest(name, test);
      const list: unknown[] = Array.isArray(test) ? test : malformed(name);
      return [{ kind: name, parts: list.map((part) => parseCondition(part, name)) }];
    },
  );
  return { kind: "$and", parts };
}

export function comparisonsIn(test: Test): Comparison[] {
  return "parts" in test ? test.parts.flatMap(comparisonsIn) : [test];
}

export function fieldsIn(test: Test): string[] {
  return [...new Set(comparisonsIn(test).flatMap(({ field, other }) => [field, other ?? field]))];
}

/** `valueOf` gives null for no value. */
export function passes(
  test: Test,
  valueOf: (field: string) => unknown,
  comparisonOf: (field: string) => Compare,
): boolean {
  const holds = (part: Test): boolean => passes(part, valueOf, comparisonOf);
  if ("parts" in test) {
    if (test.kind === "$and") return test.parts.every(holds);
    return test.parts.some(holds) === (test.kind === "$or");
  }
  const { kind, field, other } = test;
  const [a, b] = [valueOf(field), other === undefined ? test.value : valueOf(other)];
  return a === null || b === null ? kind === "$eq" && a === b : SIGNS[kind](comparisonOf(field)(a, b));
}

/** The same condition with each value replaced, as it is for the field that it is compared with. */
export function mapValues(condition: Condition, change: (value: Value, field: string) => unknown): Condition {
  const visit = (part: unknown, field: string): unknown => {
    if (Array.isArray(part)) return part.map((item) => visit(item, field));
    if (!isObject(part)) return part === null ? null : change(part as Value, field);
    if ("$field" in part) return part;
    const entries = Object.entries(part).map(([key, item]) => [
      key,
      visit(item, key.startsWith("$") ? field : key),
    ]);
    return Object.fromEntries(entries);
  };
  return visit(condition, "") as Condition;
}

/** The same condition on fields of other names. */
export function renameFields(condition: Condition, nameOf: (field: string) => string): Condition {
  const visit = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(visit);
    if (!isObject(part)) return part;
    if (typeof part.$field === "string") return { $field: nameOf(part.$field) };
    return Object.fromEntries(
      Object.entries(part).map(([key, item]) => [key.startsWith("$") ? key : nameOf(key), visit(item)]),
    );
  };
  return visit(condition) as Condition;
}
