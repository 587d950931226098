import { toCheck } from "../../rules/checks.js";
import { roundDecimal } from "../../rules/decimal.js";
import { isReplacedFormat } from "../../rules/formats.js";
import type { Params } from "../../rules/issue.js";
import { positionOf } from "../../rules/order.js";
import {
  innerType,
  type CodeRule,
  type DataRule,
  type RuleValues,
  type Scalar,
  type Target,
  type TypeSpec,
  type ValueRule,
} from "../../rules/spec.js";
import { flagsOf, hasHiddenCharacter } from "../../rules/text.js";
import { fitsKind } from "./mistakes.js";
import { asData } from "./store.js";

/** One use of one of class-validator's own decorators. */
export interface BuiltInUse {
  /** class-validator's name for it, such as `isEmail`. */
  readonly name: string;
  readonly constraints: readonly unknown[];
  /** The type that it judges: the item's, with `each`. */
  readonly type: TypeSpec;
  /** Whether it is for each item of a list. */
  readonly each: boolean;
  /** Whether the field has `@IsOptional`. */
  readonly optional: boolean;
  /** Whether the field has `@ValidateIf`. */
  readonly conditional: boolean;
  readonly validate: (value: unknown) => boolean;
}

type Translation = (use: BuiltInUse) => ValueRule[];

function data(name: keyof RuleValues, value: unknown): DataRule[] {
  return value === undefined ? [] : [{ name, value } as DataRule];
}

function coded(code: string, target: Target, test: CodeRule["test"], params?: Params): CodeRule[] {
  return [{ name: "code", code, params, target, stage: "content", test }];
}

const as =
  (name: keyof RuleValues): Translation =>
  ({ constraints }) =>
    data(name, asData(constraints[0]));

const withCode =
  (code: string, target: Target): Translation =>
  ({ validate }) =>
    coded(code, target, validate);

/** A check of the type, which the schema or the column has already made if it has one of these kinds. */
const ofKind =
  (...kinds: TypeSpec["kind"][]): Translation =>
  ({ type, validate }) =>
    kinds.includes(type.kind) ? [] : coded("INVALID_TYPE", "any", validate);

function format({ name, validate }: BuiltInUse, label?: string, target: Target = "text"): CodeRule[] {
  const words = name.replace(/^is/i, "").replace(/([a-z\d])([A-Z])/g, "$1-$2");
  const params = { format: label ?? words.toLowerCase() };
  return [{ name: "code", code: "INVALID_FORMAT", params, target, stage: "format", test: validate }];
}

/** A format of addresses, in which a character that nobody can see must not hide. */
function address(use: BuiltInUse, label?: string): CodeRule[] {
  const validate = (value: unknown): boolean => use.validate(value) && !hasHiddenCharacter(value as string);
  return format({ ...use, validate }, label);
}

const isScalar = (value: unknown): value is Scalar => ["string", "number", "boolean"].includes(typeof value);

/** A rule for scalars compares a date or an object as a whole. */
function scalarOrWhole({ type }: BuiltInUse): Target {
  return ["DateTime", "Object"].includes(innerType(type).kind) ? "any" : "scalar";
}

function choices(use: BuiltInUse, values: unknown): ValueRule[] {
  const all = values as unknown[];
  const listed = all.filter((value) => value != null);
  const fitting = listed.filter((value) => fitsKind(value, innerType(use.type)));
  // The list itself where it will do, since a program may add to it later.
  if (listed.length > 0 && listed.every(isScalar))
    return data("choices", fitting.length === all.length ? all : fitting.length > 0 ? fitting : listed);
  return coded("INVALID_CHOICE", scalarOrWhole(use), use.validate, { choices: listed.map(String) });
}

const isRuledOut: Translation = (use) => coded("NOT_ALLOWED", scalarOrWhole(use), use.validate);

const MAX_COUNT = 2 ** 31 - 1;

/** A limit on a length as the whole number that it comes to. One that nothing can reach is none. */
function count(name: "minLength" | "maxLength" | "minItems" | "maxItems", limit: unknown): DataRule[] {
  if (limit == null) return [];
  if (name.startsWith("min")) return data(name, Math.max(0, Math.ceil(Number(limit))));
  return Number(limit) > MAX_COUNT ? [] : data(name, Math.floor(Number(limit)));
}

const counted =
  (name: Parameters<typeof count>[0]): Translation =>
  ({ constraints }) =>
    count(name, constraints[0]);

const unless =
  (limitless: number, name: "min" | "max"): Translation =>
  (use) =>
    use.constraints[0] === limitless ? [] : as(name)(use);

function byteLength(code: string, bound: "min" | "max", limit: unknown): CodeRule[] {
  if (typeof limit !== "number") return [];
  const test = (value: unknown): boolean =>
    typeof value === "string" &&
    (bound === "min" ? Buffer.byteLength(value) >= limit : Buffer.byteLength(value) <= limit);
  return [
    { name: "code", code, params: { [bound]: limit, unit: "bytes" }, target: "text", stage: "size", test },
  ];
}

/** Text that is a number. Options only narrow that, unless they choose another decimal separator. */
const numberText =
  (name: string): Translation =>
  (use) => {
    const options = (use.constraints[0] ?? {}) as { locale?: string };
    if ((options.locale ?? "en-US") !== "en-US" || isReplacedFormat(name)) return format(use);
    const narrower =
      Object.keys(options).length > 0 ? coded("INVALID_FORMAT", "text", use.validate, { format: name }) : [];
    return [...data("format", name), ...narrower];
  };

// Any other date was most likely worked out from the clock at the start, and would be stale in a client.
const WRITTEN_OUT = /:(?:00\.000|59\.000|59\.999)Z$/;

const dateBound =
  (code: string, bound: "min" | "max"): Translation =>
  ({ constraints, validate, type }) => {
    const limit = constraints[0] as Date | (() => Date);
    const fixed = limit instanceof Date ? limit.toISOString() : "";
    // Even that may be today's midnight, which a CHECK would keep for good.
    if (WRITTEN_OUT.test(fixed) && positionOf(fixed) && innerType(type).kind !== "Any")
      return [{ name: bound, value: fixed, withoutCheck: true }];
    // A getter, because the limit may be a function of the time.
    const get = (): string => (limit instanceof Date ? limit : limit()).toISOString();
    const params = Object.defineProperty({ format: "date-time" }, bound, { get, enumerable: true });
    return coded(
      code,
      "date",
      (value) => validate(typeof value === "string" ? new Date(value) : value),
      params,
    );
  };

/**
 * `@ArrayUnique` records its identifier nowhere, and compares in quadratic time. It does pass the identifier to
 * the list's `map`, which is where this takes it from.
 */
function identifierOf({ validate }: BuiltInUse): ((item: unknown) => unknown) | undefined {
  let identifier: ((item: unknown) => unknown) | undefined;
  const map = (callback: typeof identifier): unknown[] => {
    identifier = callback;
    return [];
  };
  validate(Object.assign([], { map }));
  return identifier;
}

const TRANSLATIONS: Record<string, Translation> = {
  isDefined: ({ optional }) => (optional ? [] : data("required", true)),
  isNotEmpty: ({ type, optional, conditional }) => [
    ...(optional ? [] : data(conditional ? "required" : "notNull", true)),
    ...(type.kind === "String" || type.kind === "ID" ? data("notBlank", true) : []),
    ...(type.kind === "Any" ? coded("BLANK", "any", (value) => value !== "") : []),
  ],
  isEmpty: withCode("NOT_ALLOWED", "any"),
  isNotEmptyObject: withCode("BLANK", "any"),
  equals: (use) => choices(use, [use.constraints[0]]),
  isIn: (use) => choices(use, use.constraints[0]),
  // A numeric enum has its names among its values, and class-validator takes those too.
  isEnum: (use) =>
    choices(
      use,
      innerType(use.type).kind === "String"
        ? Object.values(use.constraints[0] as object)
        : use.constraints[1],
    ),
  notEquals: isRuledOut,
  isNotIn: isRuledOut,

  isString: ofKind("String", "ID"),
  isBoolean: ofKind("Boolean"),
  isDate: ofKind("DateTime"),
  isInt: ofKind("Int"),
  isArray: ofKind("List"),
  isObject: ofKind("Object"),
  isInstance: (use) => {
    const { type, validate } = use;
    if (type.kind !== "Object") return ofKind()(use);
    const test = (): boolean => validate(Object.create(type.spec().prototype ?? null));
    return coded("INVALID_TYPE", "any", test).map((rule) => ({ ...rule, isUnlisted: true }));
  },
  isNumber: (use) => {
    const { maxDecimalPlaces: max } = (use.constraints[0] ?? {}) as { maxDecimalPlaces?: number };
    if (max === undefined) return ofKind("Int", "Float")(use);
    const test = (value: unknown): boolean => typeof value === "number" && roundDecimal(value, max) === value;
    return coded("INVALID_FORMAT", "number", test, { format: "decimals", max });
  },

  isDecimal: numberText("decimal"),
  isNumberString: numberText("number-string"),
  min: unless(-Infinity, "min"),
  max: unless(Infinity, "max"),
  isPositive: () => data("exclusiveMin", 0),
  isNegative: () => data("exclusiveMax", 0),
  isDivisibleBy: ({ constraints }) => data("multipleOf", Math.abs(Number(constraints[0]))),
  minDate: dateBound("TOO_SMALL", "min"),
  maxDate: dateBound("TOO_LARGE", "max"),

  minLength: counted("minLength"),
  maxLength: counted("maxLength"),
  isLength: ({ constraints: [min, max] }) => [...count("minLength", min), ...count("maxLength", max)],
  isByteLength: ({ constraints: [min, max] }) => [
    ...byteLength("TOO_SHORT", "min", min),
    ...byteLength("TOO_LONG", "max", max),
  ],
  contains: as("contains"),
  notContains: as("notContains"),
  matches: ({ constraints }) => {
    const [pattern, modifiers] = constraints as [RegExp | string, string | undefined];
    const { source, flags } = typeof pattern === "string" ? new RegExp(pattern, modifiers) : pattern;
    // The directive has no place for flags. Those that keep state between calls change no verdict.
    const expression = new RegExp(source, flags.replace(/[gd]/g, ""));
    if (expression.flags === flagsOf(source)) return data("pattern", source);
    const test = (value: unknown): boolean => typeof value === "string" && value.search(expression) >= 0;
    return coded("INVALID_FORMAT", "text", test, { pattern: source });
  },
  isEmail: (use) =>
    Object.keys(use.constraints[0] ?? {}).length > 0 ? address(use) : data("format", "email"),
  isUrl: address,
  isFqdn: address,
  isUuid: (use) => (use.constraints[0] === undefined ? data("format", "uuid") : format(use)),
  isIp: (use) => (Number(use.constraints[0]) === 4 ? data("format", "ipv4") : format(use)),
  isLatitude: (use) => format(use, undefined, "scalar"),
  isLongitude: (use) => format(use, undefined, "scalar"),

  arrayMinSize: counted("minItems"),
  arrayMaxSize: counted("maxItems"),
  arrayNotEmpty: () => data("minItems", 1),
  arrayContains: ({ constraints, validate }) =>
    coded("MISSING_ITEM", "list", validate, { choices: (constraints[0] as unknown[]).map(String) }),
  arrayNotContains: withCode("NOT_ALLOWED", "list"),
  arrayUnique: (use) => {
    const identify = identifierOf(use);
    if (!identify) return data("uniqueItems", true);
    return coded("DUPLICATE", "list", () => true).map((rule) => ({ ...rule, identify }));
  },
};

function acceptsNull({ validate }: BuiltInUse): boolean {
  try {
    return validate(null);
  } catch {
    return false;
  }
}

function forKind(rule: ValueRule, kind: TypeSpec["kind"]): ValueRule {
  // Only the late stages see an object as an instance of its class.
  if (kind === "Object" && rule.name === "code") return { ...rule, stage: "custom" };
  if (kind !== "Enum") return rule;
  // It judges what an enum's name stands for, which clients do not know.
  const { target, problem, test } = toCheck(rule);
  if (target !== "text" && target !== "number") return rule;
  return {
    name: "code",
    code: problem.code,
    params: problem.params,
    target: "scalar",
    stage: "content",
    test,
  };
}

/** Our rules for one of class-validator's decorators. Those with no entry above are formats of text. */
export function translateBuiltIn(use: BuiltInUse): ValueRule[] {
  const translation = TRANSLATIONS[use.name];
  // Some throw on their options, such as an unknown locale. That should stop the build, not a request.
  if (!translation && innerType(use.type).kind === "String") use.validate("a");
  const rules = translation ? translation(use) : format(use);
  const nullItems = use.each && !use.type.nonNull && !acceptsNull(use) ? data("notNull", true) : [];
  return [
    ...rules.map((rule) => forKind(rule, innerType(use.type).kind)),
    ...(rules.some(({ name }) => name === "notNull" || name === "required") ? [] : nullItems).map((rule) => ({
      ...rule,
      withoutCheck: true,
    })),
  ];
}
