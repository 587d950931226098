import { getNamedType, isEnumType, type GraphQLInputType } from "graphql";
import { toCheck } from "../../rules/checks.js";
import { mapValues } from "../../rules/condition.js";
import { isReplacedFormat } from "../../rules/formats.js";
import { assertionProblem, readsOf } from "../../rules/assertions.js";
import { scaleOf } from "../../rules/order.js";
import {
  isPlainRule,
  type Assertion,
  type DataRule,
  type FieldSpec,
  type ValueRule,
} from "../../rules/spec.js";
import type { DeclaredField, DeclaredObject } from "../declare/store.js";

/** The part of a field's rules that directives say exactly, and the codes of the rest. */
export interface PublishedField extends Pick<
  DeclaredField,
  "normalize" | "requiredIf" | "after" | "orEqual" | "createOnly" | "label"
> {
  readonly rules: readonly (DataRule & { readonly message?: string })[];
  readonly serverOnly: readonly string[];
}

/** Whether users' code decides what the field's rules see, or whether they hold. */
function isOpaque(field: FieldSpec | undefined): boolean {
  return field?.when !== undefined || (field?.normalizers ?? []).some(({ keepsVerdicts }) => !keepsVerdicts);
}

/** A list's own rule, moved down to its items by `each`, is something that no directive can say. */
function isOnItems(rule: ValueRule): boolean {
  return rule.each === true && ["list", "any"].includes(toCheck(rule).target);
}

/** Tells clients that a format with a built-in name is the server's own. */
export const OWN_FORMAT = "OWN_FORMAT";

export function publishable(field: DeclaredField, { fields }: DeclaredObject): PublishedField {
  const serverOnly = [...(field.serverChecks ?? []), ...(field.normalizers?.length ? ["NORMALIZER"] : [])];
  const rules: PublishedField["rules"][number][] = [];
  for (const rule of field.rules ?? []) {
    if (rule.name === "code" && rule.isUnlisted) continue;
    const exact =
      isPlainRule(rule) &&
      !isOpaque(field) &&
      !isOnItems(rule) &&
      !(rule.name.startsWith("exclusive") && typeof rule.value === "string") &&
      (!rule.params || rule.name === "choices");
    // A directive has room for one rule of each name.
    if (exact && !rules.some(({ name }) => name === rule.name)) rules.push(rule);
    else serverOnly.push(toCheck(rule).problem.code);
    if (rule.name === "format" && isReplacedFormat(rule.value)) serverOnly.push(OWN_FORMAT);
  }
  const exactWith = (other: string | undefined, code: string): boolean => {
    const exact = other === undefined || (!isOpaque(field) && !isOpaque(fields[other]));
    if (!exact) serverOnly.push(code);
    return exact;
  };
  if (field.requiredIf?.whenSent) serverOnly.push("REQUIRED");
  const requiredIf =
    !field.requiredIf?.whenSent && exactWith(field.requiredIf?.field, "REQUIRED")
      ? field.requiredIf
      : undefined;
  const after = exactWith(field.after, "OUT_OF_ORDER") ? field.after : undefined;
  // Without the condition that drops it, a client would judge a value that the server ignores.
  if (field.requiredIf?.elseDrop && !requiredIf) {
    serverOnly.push(...rules.splice(0).map((rule) => toCheck(rule).problem.code));
  }
  const { normalize, createOnly, orEqual, label } = field;
  return {
    normalize,
    createOnly,
    label,
    requiredIf,
    after,
    orEqual,
    rules,
    serverOnly: [...new Set(serverOnly)],
  };
}

/** The rules across an object's fields that directives say exactly, and the codes or names of the rest. */
export interface PublishedObject {
  /** With enums' values by name. */
  readonly assertions: readonly Assertion[];
  readonly oneOf: boolean;
  readonly serverOnly: readonly string[];
}

export function publishableObject(
  object: DeclaredObject,
  typeOf: (field: string) => GraphQLInputType | undefined,
): PublishedObject {
  const isExact = (name: string): boolean => {
    const field = object.fields[name] as DeclaredField;
    const { rules, requiredIf } = publishable(field, object);
    // A client must know whether the value is dropped, and whether it is plain text.
    const isKept = requiredIf !== undefined || !field.requiredIf?.elseDrop;
    return !isOpaque(field) && isKept && scaleOf({ type: field.type, rules }) === scaleOf(field);
  };
  const sent = (value: unknown, name: string): unknown => {
    const type = getNamedType(typeOf(name));
    return isEnumType(type) ? type.serialize(value) : value;
  };
  const assertions: Assertion[] = [];
  const serverOnly = [...(object.serverChecks ?? [])];
  for (const assertion of object.assertions ?? []) {
    const condition = mapValues(assertion.condition, sent);
    if (!assertion.whenSent && readsOf(assertion).every(isExact))
      assertions.push({ ...assertion, condition });
    else serverOnly.push(assertionProblem(assertion).code);
  }
  return { assertions, oneOf: object.oneOf === true, serverOnly: [...new Set(serverOnly)] };
}
