import { compileNormalizer } from "../../rules/normalizers.js";
import { innerType, type DataRule, type FieldSpec, type Target, type TypeSpec } from "../../rules/spec.js";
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
const NUMBERS = ["min", "max", "exclusiveMin", "exclusiveMax", "multipleOf"];
const BOUNDS = [
  ["minLength", "maxLength"],
  ["minItems", "maxItems"],
  ["min", "max"],
  ["min", "exclusiveMax"],
  ["exclusiveMin", "max"],
  ["exclusiveMin", "exclusiveMax"],
] as const;

function typeAt(type: TypeSpec, depth: number): TypeSpec {
  return depth > 0 && type.kind === "List" ? typeAt(type.of, depth - 1) : type;
}

function fitsKind(value: unknown, { kind }: TypeSpec): boolean {
  if (kind === "Enum" || kind === "Any") return true;
  return typeof value === (KINDS.text.includes(kind) ? "string" : kind === "Boolean" ? "boolean" : "number");
}

function checkValue({ name, value }: DataRule, type: TypeSpec): void {
  if (COUNTS.includes(name)) {
    must(
      typeof value === "number" && (value | 0) === value && value >= 0,
      `${name} must be a whole number, 0 or more`,
    );
  }
  if (NUMBERS.includes(name)) must(Number.isFinite(value), `${name} must be a finite number`);
  if (name === "multipleOf") must(value > 0, "multipleOf must be more than 0");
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
  const checks = placeChecks(field);
  for (const { rule, target, depth } of checks) {
    const { kind } = typeAt(field.type, depth);
    const label = rule.name === "code" ? String(rule.params?.format ?? rule.code) : rule.name;
    must(
      target === "any" || KINDS[target].includes(kind),
      `${label} is a rule for ${target} values, not for ${kind}`,
    );
    if (rule.name !== "code") checkValue(rule, field.type);
  }
  const bound = (name: string): number[] =>
    checks.flatMap(({ rule }) =>
      rule.name === name && !rule.when && !rule.each ? ((rule as DataRule).value as number) : [],
    );
  for (const [low, high] of BOUNDS) {
    const [min, max] = [Math.max(...bound(low)), Math.min(...bound(high))];
    const exclusive = `${low}${high}`.includes("exclusive");
    must(exclusive ? min < max : min <= max, `${low} ${min} and ${high} ${max} leave no valid value`);
  }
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
  must(KINDS.number.includes(kind), `round is for numbers, not for ${kind}`);
  must(Number.isInteger(round) && round >= 0, "round must be a whole number, 0 or more");
}

function checkSiblings(name: string, field: FieldSpec, { fields }: DeclaredObject): void {
  const sibling = (other: string): TypeSpec => {
    const found = other !== name && Object.hasOwn(fields, other) ? fields[other] : undefined;
    must(found, `its rule names "${other}", which is not another field`);
    return found.type;
  };
  const { requiredIf, after, type } = field;
  if (requiredIf) {
    const other = innerType(sibling(requiredIf.field));
    must(
      requiredIf.is === undefined || fitsKind(requiredIf.is, other),
      `${requiredIf.field} is never that value`,
    );
    must(!(requiredIf.elseDrop && type.nonNull), "elseDrop needs a field that may be null");
  }
  if (after === undefined) return;
  const kinds = [type.kind, sibling(after).kind];
  const ordered = [KINDS.text, KINDS.number, KINDS.date].some((family) =>
    kinds.every((kind) => family.includes(kind)),
  );
  must(ordered, `a ${kinds.join(" cannot come after a ")}`);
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
    for (const read of (object.rules ?? []).flatMap(({ reads }) => reads)) {
      must(Object.hasOwn(object.fields, read), `a rule reads "${read}", which is not a field`);
    }
  });
}
