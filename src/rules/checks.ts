import { isEmail } from "./addresses.js";
import { isMultipleOf } from "./decimal.js";
import { compareValues, positionOf } from "./order.js";
import { formatTest } from "./formats.js";
import { identityOf } from "./identity.js";
import type { Params, Problem } from "./issue.js";
import type { ColumnSpec, DataRule, FieldScope, RuleValues, Stage, Target, ValueRule } from "./spec.js";
import { codePoints, flagsOf, isBlank } from "./text.js";

/** A rule made ready to run. */
export interface Check {
  readonly rule: ValueRule;
  readonly target: Target;
  readonly stage: number;
  readonly problem: Problem;
  readonly test: (value: unknown, scope: FieldScope) => unknown;
  /** The test without its look at the type, for a value that is known to have the right one. */
  readonly typedTest: (value: never) => unknown;
  readonly identify: ((item: unknown) => unknown) | undefined;
}

interface Definition {
  target: Target;
  stage: Stage;
  code: string;
  params?: Params | undefined;
  test: Check["test"];
  typedTest?: Check["typedTest"];
  identify?: Check["identify"];
}

function text(stage: Stage, code: string, params: Params, test: (text: string) => boolean): Definition {
  return {
    target: "text",
    stage,
    code,
    params,
    typedTest: test,
    test: (value) => typeof value === "string" && test(value),
  };
}

function part(format: string, value: string, test: (text: string) => boolean): Definition {
  return text("content", "INVALID_FORMAT", { format, text: value }, test);
}

function bound(side: "min" | "max", exclusive: boolean, limit: number | string): Definition {
  const sign = side === "min" ? 1 : -1;
  const scale = positionOf(limit)?.scale ?? "number";
  const format = scale === "time" ? scale : String(limit).length > 10 ? "date-time" : "date";
  return {
    target: scale === "number" ? "number" : "date",
    stage: "content",
    code: side === "min" ? "TOO_SMALL" : "TOO_LARGE",
    params: { ...(scale !== "number" && { format }), [side]: limit, ...(exclusive && { exclusive }) },
    test: (value) => {
      const order = sign * compareValues(value, limit);
      return exclusive ? order > 0 : order >= 0;
    },
  };
}

function size(code: string, params: Params, test: (length: number) => boolean): Definition {
  const stage = "size";
  return { target: "list", stage, code, params, test: (value) => Array.isArray(value) && test(value.length) };
}

// Rules see no null or absent value, so the plan handles these two itself.
const presence = (): Definition => ({ target: "any", stage: "blank", code: "REQUIRED", test: () => true });

type Definitions = { readonly [Name in keyof RuleValues]?: (value: RuleValues[Name]) => Definition };

const LIGHT: Definitions = {
  required: presence,
  notNull: presence,
  notBlank: () => text("blank", "BLANK", {}, (value) => !isBlank(value)),
  // A code point is one or two UTF-16 units, so most lengths are settled without counting.
  minLength: (min) =>
    text("size", "TOO_SHORT", { min }, (value) => value.length >= 2 * min || codePoints(value) >= min),
  maxLength: (max) =>
    text("size", "TOO_LONG", { max }, (value) => value.length <= max || codePoints(value) <= max),
  format: (format) => text("format", "INVALID_FORMAT", { format }, isEmail),
  pattern: (pattern) => {
    const expression = new RegExp(pattern, flagsOf(pattern));
    return text("content", "INVALID_FORMAT", { pattern }, (value) => expression.test(value));
  },
  choices: (choices) => {
    const test = (value: unknown): boolean => choices.includes(value as string);
    return { target: "scalar", stage: "content", code: "INVALID_CHOICE", params: { choices }, test };
  },
  minItems: (min) => size("TOO_FEW", { min }, (length) => length >= min),
  maxItems: (max) => size("TOO_MANY", { max }, (length) => length <= max),
  uniqueItems: (by) => ({
    target: "list",
    stage: "content",
    code: "DUPLICATE",
    test: () => true,
    identify: (item) => identityOf(by === true ? item : (item as Record<string, unknown>)[by]),
  }),
};

/** What the light validator goes without. It knows no format but `email`. */
const HEAVY: Definitions = {
  format: (format) => text("format", "INVALID_FORMAT", { format }, formatTest(format)),
  startsWith: (start) => part("starts-with", start, (value) => value.startsWith(start)),
  endsWith: (end) => part("ends-with", end, (value) => value.endsWith(end)),
  contains: (seed) => part("contains", seed, (value) => value.includes(seed)),
  notContains: (seed) => part("not-contains", seed, (value) => !value.includes(seed)),
  min: (limit) => bound("min", false, limit),
  max: (limit) => bound("max", false, limit),
  exclusiveMin: (limit) => bound("min", true, limit),
  exclusiveMax: (limit) => bound("max", true, limit),
  multipleOf: (multipleOf) => ({
    target: "number",
    stage: "content",
    code: "INVALID_FORMAT",
    params: { format: "multiple-of", multipleOf },
    test: (value) => positionOf(value)?.scale === "number" && isMultipleOf(value as string, multipleOf),
  }),
};

/** In the order in which they are published, and run within a stage. */
export const RULE_NAMES: readonly (keyof RuleValues)[] = [
  "required",
  "notNull",
  "notBlank",
  "minLength",
  "maxLength",
  "format",
  "startsWith",
  "endsWith",
  "contains",
  "notContains",
  "pattern",
  "min",
  "max",
  "exclusiveMin",
  "exclusiveMax",
  "multipleOf",
  "choices",
  "minItems",
  "maxItems",
  "uniqueItems",
];

export const STAGES: readonly Stage[] = ["blank", "size", "format", "content", "column", "custom", "async"];

function define({ name, value }: DataRule, among: Definitions): Definition {
  if (!Object.hasOwn(among, name)) throw new Error(`unknown rule "${name}"`);
  return (among[name] as (value: unknown) => Definition)(value);
}

export const BOUNDS: readonly string[] = ["min", "max", "exclusiveMin", "exclusiveMax"];

/** Bounds and choices judge what the column will hold. Other rules may be there to refuse what it would round. */
function testInColumn(rule: ValueRule, { target, test }: Definition, column?: ColumnSpec): Check["test"] {
  if (!column?.scale) return test;
  const stored = (value: unknown): unknown => column.asStored(value) ?? value;
  if (rule.name === "choices")
    return (value) => rule.value.some((choice) => compareValues(stored(value), choice) === 0);
  return target === "date" || BOUNDS.includes(rule.name)
    ? (value, scope) => test(stored(value), scope)
    : test;
}

/** Throws when the rule cannot work, as with an unknown format or a bad pattern. */
export function toCheck(rule: ValueRule, column?: ColumnSpec): Check {
  const definition: Definition =
    rule.name === "code"
      ? { target: "any", stage: "custom", ...rule }
      : define(rule, rule.name in HEAVY ? HEAVY : LIGHT);
  return checkOf(rule, definition, testInColumn(rule, definition, column));
}

/** The same for the commonest rules of text, and those of lists and choices. */
export function toLightCheck(rule: ValueRule): Check {
  const definition = define(rule as DataRule, LIGHT);
  return checkOf(rule, definition, definition.test);
}

export function isLightRule(rule: ValueRule): boolean {
  return rule.name === "format" ? rule.value === "email" : rule.name in LIGHT;
}

function checkOf(rule: ValueRule, definition: Definition, test: Check["test"]): Check {
  const message = typeof rule.message === "string" ? rule.message : undefined;
  return {
    rule,
    target: definition.target,
    stage: STAGES.indexOf(definition.stage),
    problem: { code: rule.code ?? definition.code, params: rule.params ?? definition.params, message },
    test,
    typedTest: definition.typedTest ?? (test as (value: unknown) => unknown),
    identify: definition.identify,
  };
}
