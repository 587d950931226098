import { isMultipleOf } from "./decimal.js";
import { formatTest } from "./formats.js";
import type { Params, Problem } from "./issue.js";
import type { DataRule, FieldScope, RuleValues, Stage, Target, ValueRule } from "./spec.js";
import { codePoints, isBlank } from "./text.js";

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

function number(code: string, params: Params, test: (value: number) => boolean): Definition {
  const stage = "content";
  return { target: "number", stage, code, params, test: (value) => typeof value === "number" && test(value) };
}

function size(code: string, params: Params, test: (length: number) => boolean): Definition {
  const stage = "size";
  return { target: "list", stage, code, params, test: (value) => Array.isArray(value) && test(value.length) };
}

// Rules see no null or absent value, so the plan handles these two itself.
const presence = (): Definition => ({ target: "any", stage: "blank", code: "REQUIRED", test: () => true });

const DEFINITIONS: { [Name in keyof RuleValues]: (value: RuleValues[Name]) => Definition } = {
  required: presence,
  notNull: presence,
  notBlank: () => text("blank", "BLANK", {}, (value) => !isBlank(value)),
  // A code point is one or two UTF-16 units, so most lengths are settled without counting.
  minLength: (min) =>
    text("size", "TOO_SHORT", { min }, (value) => value.length >= 2 * min || codePoints(value) >= min),
  maxLength: (max) =>
    text("size", "TOO_LONG", { max }, (value) => value.length <= max || codePoints(value) <= max),
  format: (format) => text("format", "INVALID_FORMAT", { format }, formatTest(format)),
  startsWith: (start) => part("starts-with", start, (value) => value.startsWith(start)),
  endsWith: (end) => part("ends-with", end, (value) => value.endsWith(end)),
  contains: (seed) => part("contains", seed, (value) => value.includes(seed)),
  notContains: (seed) => part("not-contains", seed, (value) => !value.includes(seed)),
  pattern: (pattern) => {
    const expression = new RegExp(pattern);
    return text("content", "INVALID_FORMAT", { pattern }, (value) => expression.test(value));
  },
  min: (min) => number("TOO_SMALL", { min }, (value) => value >= min),
  max: (max) => number("TOO_LARGE", { max }, (value) => value <= max),
  exclusiveMin: (min) => number("TOO_SMALL", { min, exclusive: true }, (value) => value > min),
  exclusiveMax: (max) => number("TOO_LARGE", { max, exclusive: true }, (value) => value < max),
  multipleOf: (multipleOf) =>
    number("INVALID_FORMAT", { format: "multiple-of", multipleOf }, (value) =>
      isMultipleOf(value, multipleOf),
    ),
  choices: (choices) => {
    const allowed = new Set<unknown>(choices);
    const test = (value: unknown): boolean => allowed.has(value);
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

/** Equal values give equal keys. Dates and objects count by content. */
function identityOf(value: unknown): unknown {
  return typeof value === "object" && value !== null ? `\0${JSON.stringify(value)}` : value;
}

export const RULE_NAMES = Object.keys(DEFINITIONS) as readonly (keyof RuleValues)[];

export const STAGES: readonly Stage[] = ["blank", "size", "format", "content", "custom", "async"];

function define(rule: DataRule): Definition {
  if (!Object.hasOwn(DEFINITIONS, rule.name)) throw new Error(`unknown rule "${rule.name}"`);
  return (DEFINITIONS[rule.name] as (value: unknown) => Definition)(rule.value);
}

/** Throws when the rule cannot work, as with an unknown format or a bad pattern. */
export function toCheck(rule: ValueRule): Check {
  const definition: Definition =
    rule.name === "code" ? { target: "any", stage: "custom", ...rule } : define(rule);
  const message = typeof rule.message === "string" ? rule.message : undefined;
  return {
    rule,
    target: definition.target,
    stage: STAGES.indexOf(definition.stage),
    problem: { code: rule.code ?? definition.code, params: rule.params ?? definition.params, message },
    test: definition.test,
    typedTest: definition.typedTest ?? (definition.test as (value: unknown) => unknown),
    identify: definition.identify,
  };
}
