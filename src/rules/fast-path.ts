import { isPlainEmail } from "./addresses.js";
import { STAGES, toCheck, type Check } from "./checks.js";
import { placesOf } from "./fixed-pattern.js";
import { copyOf } from "./identity.js";
import { isStorableJson, parserOf } from "./leaf-types.js";
import { compileNormalizer } from "./normalizers.js";
import {
  innerType,
  type FieldSpec,
  type LeafType,
  type ListType,
  type ObjectSpec,
  type TypeSpec,
} from "./spec.js";
import { flagsOf, isBasicText, isStorable } from "./text.js";
import { isLate, placeChecks, type PlacedCheck } from "./value-plan.js";

// Writes a function for each object that gives a valid value's normal form, and `undefined` for anything else. It never
// refuses: the closures of plan.ts judge whatever it leaves. Of a declaration, only field names are written into the
// code, as JSON, and finite numbers. All else is passed in as a constant.

export type FastPath = (value: unknown) => Record<string, unknown> | undefined;

const GIVE_UP = "return undefined;";

/** Anchored at both ends, and made only of letters, digits and what groups and repeats them. What matches is ASCII. */
const ASCII_PATTERN = /^\^(?:[\w[\]{},+*?():-]|\\[dw])*\$$/;

const COMPARISONS: Readonly<Record<string, string | undefined>> = {
  min: ">=",
  max: "<=",
  exclusiveMin: ">",
  exclusiveMax: "<",
  minLength: ">=",
  maxLength: "<=",
  minItems: ">=",
  maxItems: "<=",
};

const TYPE_TESTS: Partial<Record<LeafType["kind"], (value: string) => string>> = {
  String: (value) => `typeof ${value} === "string"`,
  ID: (value) => `typeof ${value} === "string"`,
  Int: (value) => `typeof ${value} === "number" && (${value} | 0) === ${value}`,
  Float: (value) => `typeof ${value} === "number" && ${value} - ${value} === 0`,
  Boolean: (value) => `typeof ${value} === "boolean"`,
};

const isSize = ({ stage }: Check): boolean => STAGES[stage] === "size";

function isStorableValue(value: unknown): boolean {
  return typeof value === "string"
    ? isStorable(value)
    : typeof value !== "object" || isStorableJson(value as object);
}

function hasNoRepeat(items: readonly unknown[], identify: NonNullable<Check["identify"]>): boolean {
  const identities = items
    .map((item) => (item == null ? undefined : identify(item)))
    .filter((identity) => identity != null);
  return new Set(identities).size === identities.length;
}

/** Whether each field can be judged by itself, with no code of the user's, in this object and in all inside it. */
function isSimple(root: ObjectSpec): boolean {
  const reached = new Set([root]);
  for (const { fields, assertions = [], rules = [], computed = {}, oneOf } of reached) {
    if (oneOf === true || assertions.length + rules.length + Object.keys(computed).length > 0) return false;
    for (const [name, field] of Object.entries(fields)) {
      const { when, requiredIf, after, column, normalizers = [], type } = field;
      if ((when ?? requiredIf ?? after ?? column ?? normalizers[0]) !== undefined || name in Object.prototype)
        return false;
      if (placeChecks(field, toCheck).some(isLate)) return false;
      const inner = innerType(type);
      if (inner.kind === "Object") reached.add(inner.spec());
    }
  }
  return true;
}

/** The code for one object. In it, `v0` is a field's value, `v1` an item of that, and so on. */
class Writer {
  readonly constants: unknown[] = [];

  constructor(
    private readonly raw: boolean,
    private readonly pathOf: (spec: ObjectSpec) => FastPath,
  ) {}

  object({ fields }: ObjectSpec): string {
    const steps = Object.entries(fields).map(([name, field]) => {
      const key = JSON.stringify(name);
      const hasDefault = this.raw && field.defaultValue !== undefined;
      return `{
        const before = sent[${key}];
        let v0 = before;
        if (v0 !== undefined) present++; ${hasDefault ? `else v0 = ${this.constant(copyOf)}(${this.constant(field.defaultValue)});` : ""}
        ${this.value(field, placeChecks(field, toCheck), field.type, 0)}
        if (v0 !== before) { if (values === sent) values = { ...sent }; values[${key}] = v0; }
      }`;
    });
    return `
      if (typeof sent !== "object" || sent === null || Array.isArray(sent)) ${GIVE_UP}
      let values = sent, present = 0;
      ${steps.join("")}
      ${this.raw ? `for (const key in sent) present--; if (present !== 0 || sent.constructor !== Object) ${GIVE_UP}` : ""}
      ${this.raw ? `if (values !== sent && Object.getPrototypeOf(sent) !== Object.prototype) ${GIVE_UP}` : ""}
      return values;`;
  }

  private constant(value: unknown): string {
    const index = this.constants.findIndex((known) => Object.is(known, value));
    return `c${index < 0 ? this.constants.push(value) - 1 : index}`;
  }

  private value(field: FieldSpec, all: readonly PlacedCheck[], type: TypeSpec, depth: number): string {
    const value = `v${depth}`;
    const here = all.filter((check) => check.depth === depth);
    const has = (name: string): boolean => here.some(({ rule }) => rule.name === name);
    const isRequired = type.nonNull === true || has("required");
    const onNothing = isRequired ? GIVE_UP : has("notNull") ? `if (${value} === null) ${GIVE_UP}` : "";
    const checks = here.filter(({ rule }) => rule.name !== "required" && rule.name !== "notNull");
    let onValue: string;
    if (type.kind === "List")
      onValue =
        this.list(field, all, type, depth) +
        this.checks(
          checks.filter((check) => !isSize(check)),
          value,
          "list",
        );
    else if (type.kind !== "Object") onValue = this.leaf(field, checks, type, value, onNothing);
    else
      onValue = `${value} = ${this.constant(this.pathOf(type.spec()))}(${value}); if (${value} === undefined) ${GIVE_UP}${this.checks(checks, value)}`;
    return `if (${value} === undefined || ${value} === null) { ${onNothing} } else { ${onValue} }`;
  }

  private list(field: FieldSpec, all: readonly PlacedCheck[], type: ListType, depth: number): string {
    const [list, item] = [`v${depth}`, `v${depth + 1}`];
    const sizes = all.filter((check) => check.depth === depth && isSize(check));
    return `
      if (!Array.isArray(${list})) ${GIVE_UP}
      ${this.checks(sizes, list, "list")}
      for (let index = 0, items = ${list}; index < items.length; index++) {
        const given = items[index];
        let ${item} = given;
        if (${item} === undefined) ${GIVE_UP}
        ${this.value(field, all, type.of, depth + 1)}
        if (${item} !== given) { if (${list} === items) ${list} = [...items]; ${list}[index] = ${item}; }
      }`;
  }

  private leaf(
    field: FieldSpec,
    checks: readonly Check[],
    type: LeafType,
    value: string,
    onNothing: string,
  ): string {
    const typeTest = type.parse ? undefined : TYPE_TESTS[type.kind]?.(value);
    const normalize = compileNormalizer(field);
    const call = (action: unknown): string => `${this.constant(action)}(${value})`;
    const unlessNull = (rest: string): string => `if (${value} === null) { ${onNothing} } else { ${rest} }`;
    const isText = typeTest !== undefined && (type.kind === "String" || type.kind === "ID");
    if (isText) {
      const { remove, trim, lowerCase, ...others } = field.normalize ?? {};
      // Only a removal can make text storable, so any other is judged in its normal form.
      const isFit = remove ? `${typeTest} && ${call(isStorable)}` : typeTest;
      const isInline = !remove && Object.keys(others).length === 0;
      const normalized = isInline
        ? `${value}${trim ? ".trim()" : ""}${lowerCase ? ".toLowerCase()" : ""}`
        : call(normalize);
      return `if (!(${isFit})) ${GIVE_UP} ${value} = ${normalized}; ${unlessNull(this.text(checks, value))}`;
    }
    const judged = this.checks(checks, value, typeTest && type.kind !== "Boolean" ? "number" : undefined);
    const normalized = normalize ? `${value} = ${call(normalize)}; ${unlessNull(judged)}` : judged;
    if (typeTest) return `if (!(${typeTest})) ${GIVE_UP}${normalized}`;
    const isParsed = this.raw || type.kind === "DateTime";
    const parsed = isParsed
      ? `${value} = ${call(parserOf(this.raw ? type : { kind: type.kind }))}; if (${value} === undefined) ${GIVE_UP}`
      : "";
    return parsed + unlessNull(`if (!${call(isStorableValue)}) ${GIVE_UP}${normalized}`);
  }

  /** Most text is settled by one look at its characters, after which its length is its count of code points. */
  private text(checks: readonly Check[], value: string): string {
    const isEmail = (check: Check): boolean => check.rule.name === "format" && check.rule.value === "email";
    const isAscii = ({ rule }: Check): boolean => rule.name === "pattern" && ASCII_PATTERN.test(rule.value);
    if (checks.some(isAscii)) return this.checks(checks, value, "text");
    const general = `if (!${this.constant(isStorable)}(${value})) ${GIVE_UP}${this.checks(checks, value)}`;
    const quick = this.checks(
      checks.filter((check) => !isEmail(check)),
      value,
      "text",
    );
    return `if (${this.constant(checks.some(isEmail) ? isPlainEmail : isBasicText)}(${value})) { ${quick} } else { ${general} }`;
  }

  private pattern(pattern: string, value: string): string {
    const places = placesOf(pattern);
    if (!places) return `${this.constant(new RegExp(pattern, flagsOf(pattern)))}.test(${value})`;
    const tests = places.map(
      (table, index) => `${this.constant(table)}[${value}.charCodeAt(${index})] === 1`,
    );
    return [`${value}.length === ${places.length}`, ...tests].join(" && ");
  }

  /** `known` is what the value is known to be, and for text, that it has one unit for each code point. */
  private checks(checks: readonly Check[], value: string, known?: "text" | "number" | "list"): string {
    const tests = checks.map(({ rule, target, test, typedTest, identify }) => {
      if (identify)
        return known === "list"
          ? `${this.constant(hasNoRepeat)}(${value}, ${this.constant(identify)})`
          : "true";
      if (target !== known) return `${this.constant(test)}(${value})`;
      if (rule.name === "pattern") return this.pattern(rule.value, value);
      const comparison = COMPARISONS[rule.name];
      if (!comparison || rule.name === "code" || !Number.isFinite(rule.value))
        return `${this.constant(typedTest)}(${value})`;
      return `${value}${known === "number" ? "" : ".length"} ${comparison} ${String(rule.value)}`;
    });
    return tests.length > 0 ? `if (!(${tests.join(" && ")})) ${GIVE_UP}` : "";
  }
}

/** Gives each object's fast path, if it can have one. Where the runtime forbids making code, that leaves every value. */
export function fastPaths(raw: boolean): (spec: ObjectSpec) => FastPath | undefined {
  const paths = new Map<ObjectSpec, FastPath>();
  const pathOf = (spec: ObjectSpec): FastPath => {
    const known = paths.get(spec);
    if (known) return known;
    // What a recursive type gets for itself while it is being written.
    let path: FastPath = () => undefined;
    paths.set(spec, (value) => path(value));
    const writer = new Writer(raw, pathOf);
    const body = writer.object(spec);
    const names = writer.constants.map((_, index) => `c${index} = constants[${index}], `).join("");
    try {
      // eslint-disable-next-line @typescript-eslint/no-implied-eval -- See the top of the file.
      const make = new Function(
        "constants",
        `"use strict"; const ${names}path = (sent) => {${body}}; return path;`,
      );
      path = (make as (constants: unknown[]) => FastPath)(writer.constants);
    } catch (error) {
      if (!(error instanceof EvalError)) throw error;
    }
    paths.set(spec, path);
    return path;
  };
  return (spec) => (isSimple(spec) ? pathOf(spec) : undefined);
}
