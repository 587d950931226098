import { BOUNDS, toCheck } from "../../rules/checks.js";
import { comparisonsIn, parseCondition, type Comparison } from "../../rules/condition.js";
import { compileNormalizer } from "../../rules/normalizers.js";
import { compareValues, positionOf, scaleOf } from "../../rules/order.js";
import {
  innerType,
  type Assertion,
  type DataRule,
  type FieldSpec,
  type Target,
  type TypeSpec,
  type ValueRule,
} from "../../rules/spec.js";
import { isStorable } from "../../rules/text.js";
import { placeChecks } from "../../rules/value-plan.js";
import { objectOf, type DeclaredObject } from "./store.js";

class DeclarationError extends Error {
  override readonly name = "DeclarationError";
}

/** Runs `read`, and names the place in whatever it throws. */
export function declaredAt<T>(place: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    if (cause instanceof DeclarationError) throw cause;
    throw new DeclarationError(`${place}: ${(cause as Error).message}`, { cause });
  }
}

export function must(condition: unknown, mistake: string): asserts condition {
  if (!condition) throw new Error(mistake);
}

const KINDS: Record<Exclude<Target, "any">, readonly TypeSpec["kind"][]> = {
  text: ["String", "ID", "Any"],
  number: ["Int", "Float", "Any"],
  date: ["DateTime", "Any"],
  scalar: ["String", "ID", "Int", "Float", "Boolean", "Enum", "Any"],
  list: ["List", "Any"],
};

const COUNTS = ["minLength", "maxLength", "minItems", "maxItems"];
const OPPOSITES = [
  ["minLength", "maxLength"],
  ["minItems", "maxItems"],
  ["min", "max"],
  ["min", "exclusiveMax"],
  ["exclusiveMin", "max"],
  ["exclusiveMin", "exclusiveMax"],
] as const;

/** Whether no value can meet both bounds. */
export function contradict(one: ValueRule, other: ValueRule): boolean {
  if (one.name === "code" || other.name === "code" || [one, other].some(({ when, each }) => when ?? each))
    return false;
  const isPair = OPPOSITES.some(([low, high]) => one.name === low && other.name === high);
  const order = isPair ? compareValues(one.value, other.value) : -1;
  return (one.name + other.name).includes("exclusive") ? !(order < 0) : !(order <= 0);
}

function typeAt(type: TypeSpec, depth: number): TypeSpec {
  return depth > 0 && type.kind === "List" ? typeAt(type.of, depth - 1) : type;
}

export function fitsKind(value: unknown, { kind }: TypeSpec): boolean {
  if (kind === "Enum" || kind === "Any") return true;
  return typeof value === (KINDS.text.includes(kind) ? "string" : kind === "Boolean" ? "boolean" : "number");
}

const CURE = '; text that is one needs @Format("decimal"), "integer", "date", "date-time" or "time"';

/** Whether a rule for these values can judge the field. */
function takes(field: FieldSpec, target: Target, { kind }: TypeSpec): boolean {
  if (target === "any" || KINDS[target].includes(kind)) return true;
  const scale = kind === "List" ? undefined : scaleOf(field);
  return scale !== undefined && target === (scale === "number" ? "number" : "date");
}

function checkValue({ name, value }: DataRule, field: FieldSpec): void {
  const { type } = field;
  if (COUNTS.includes(name)) {
    must(
      typeof value === "number" && (value | 0) === value && value >= 0,
      `${name} must be a whole number, 0 or more`,
    );
  }
  if (BOUNDS.includes(name)) {
    const scale = positionOf(value)?.scale;
    must(scale, `${name} must be a finite number, a date or a time`);
    must(
      scale === (scaleOf(field) ?? scale),
      `${name} ${String(value)} is not the kind of value that the field has`,
    );
  }
  if (name === "multipleOf")
    must(Number.isFinite(value) && value > 0, "multipleOf must be a number, more than 0");
  if (name === "choices") {
    must(value.length > 0, "there are no choices");
    must(
      value.every((choice) => fitsKind(choice, innerType(type))),
      `a choice is not a ${innerType(type).kind}`,
    );
  }
  if (name === "uniqueItems" && value !== true) {
    must(Object.hasOwn(objectOf(type)?.fields ?? {}, value), `its items have no field "${value}"`);
  }
}

function checkRules(field: FieldSpec): void {
  const checks = placeChecks(field, toCheck);
  for (const { rule, target, depth } of checks) {
    const type = typeAt(field.type, depth);
    const cure = type.kind === "String" && ["number", "date"].includes(target) ? CURE : "";
    const label = rule.name === "code" ? String(rule.params?.format ?? rule.code) : rule.name;
    must(takes(field, target, type), `${label} is a rule for ${target} values, not for ${type.kind}${cure}`);
    if (rule.name !== "code") checkValue(rule, field);
  }
  const rules = checks.map(({ rule }) => rule as DataRule);
  for (const [low, high] of rules.flatMap((one) => rules.map((other) => [one, other] as const)))
    must(
      !contradict(low, high),
      `${low.name} ${String(low.value)} and ${high.name} ${String(high.value)} leave no valid value`,
    );
}

function checkNormalizers(field: FieldSpec): void {
  if (!compileNormalizer(field)) return;
  const { kind } = innerType(field.type);
  const { round, ...text } = field.normalize ?? {};
  must(kind !== "Object", "a normaliser is for scalars, not for objects");
  for (const name of Object.keys(text))
    must(KINDS.text.includes(kind), `${name} is for text, not for ${kind}`);
  must(!(text.lowerCase && text.upperCase), "lowerCase and upperCase exclude each other");
  if (round === undefined) return;
  must(
    takes(field, "number", innerType(field.type)),
    `round is for numbers, not for ${kind}${kind === "String" ? CURE : ""}`,
  );
  must(Number.isInteger(round) && round >= 0, "round must be a whole number, 0 or more");
}

function checkSiblings(name: string, field: FieldSpec, { fields }: DeclaredObject): void {
  const sibling = (other: string): FieldSpec => {
    const found = other !== name && Object.hasOwn(fields, other) ? fields[other] : undefined;
    must(found, `its rule names "${other}", which is not another field`);
    return found;
  };
  const { requiredIf, after, type } = field;
  if (requiredIf) {
    const other = innerType(sibling(requiredIf.field).type);
    must(
      requiredIf.is === undefined || fitsKind(requiredIf.is, other),
      `${requiredIf.field} is never that value`,
    );
    must(!(requiredIf.elseDrop && type.nonNull), "elseDrop needs a field that may be null");
  }
  if (after === undefined) return;
  const kinds = [type.kind, sibling(after).type.kind];
  const [scale, otherScale] = [scaleOf(field), scaleOf(sibling(after))];
  if (scale && scale === otherScale && !kinds.includes("List")) return;
  const ordered = [KINDS.text, KINDS.number, KINDS.date].some((family) =>
    kinds.every((kind) => family.includes(kind)),
  );
  must(ordered, `a ${kinds.join(" cannot come after a ")}`);
}

/** What a field's values can be compared with. Nothing, if that is known only when there is a value. */
function familyOf(field: FieldSpec): string | undefined {
  const { kind } = field.type;
  if (kind === "List" || kind === "Object") return "null";
  if (field.column?.isKey) return "Enum";
  if (kind === "Any") return scaleOf(field) ?? (field.column?.isText ? "text" : undefined);
  return scaleOf(field) ?? (KINDS.text.includes(kind) ? "text" : kind);
}

function checkComparison({ kind, field, other, value }: Comparison, { fields }: DeclaredObject): void {
  const named = (name: string): FieldSpec => {
    must(Object.hasOwn(fields, name), `a condition reads "${name}", which is not a field`);
    return fields[name] as FieldSpec;
  };
  const family = familyOf(named(field));
  if (value === null) return;
  must(family !== "null", `"${field}" can only be compared with null`);
  must(kind === "$eq" || (family !== "Boolean" && family !== "Enum"), `"${field}" has no order, for ${kind}`);
  if (other !== undefined) {
    const families = [family, familyOf(named(other))];
    must(
      families.includes(undefined) || families[0] === families[1],
      `"${field}" cannot be compared with "${other}"`,
    );
    return;
  }
  const fits: Record<string, boolean | undefined> = {
    text: typeof value === "string" && isStorable(value),
    Boolean: typeof value === "boolean",
    Enum: true,
  };
  must(
    family === undefined || (fits[family] ?? positionOf(value)?.scale === family),
    `"${field}" is never ${JSON.stringify(value)}`,
  );
}

function checkAssertion({ condition, at }: Assertion, object: DeclaredObject): void {
  const comparisons = comparisonsIn(parseCondition(condition));
  must(comparisons.length > 0, "an @Assert must read a field");
  for (const comparison of comparisons) checkComparison(comparison, object);
  must(
    at === undefined || Object.hasOwn(object.fields, at),
    `an @Assert reports at "${String(at)}", which is not a field`,
  );
}

/** Throws on the first mistake in an object's declarations. `placeOf` names a field, or the object itself. */
export function assertNoMistakes(object: DeclaredObject, placeOf: (field?: string) => string): void {
  for (const [name, field] of Object.entries(object.fields)) {
    declaredAt(placeOf(name), () => {
      checkRules(field);
      checkNormalizers(field);
      checkSiblings(name, field, object);
    });
  }
  declaredAt(placeOf(), () => {
    for (const assertion of object.assertions ?? []) checkAssertion(assertion, object);
    for (const read of (object.rules ?? []).flatMap(({ reads }) => reads)) {
      must(Object.hasOwn(object.fields, read), `a rule reads "${read}", which is not a field`);
    }
  });
}
