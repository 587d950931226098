import { toCheck } from "../../rules/checks.js";
import { isPlainRule, type DataRule, type FieldSpec, type ValueRule } from "../../rules/spec.js";
import type { DeclaredField, DeclaredObject } from "../declare/store.js";

/** The part of a field's rules that directives say exactly, and the codes of the rest. */
export interface PublishedField extends Pick<
  DeclaredField,
  "normalize" | "requiredIf" | "after" | "createOnly"
> {
  readonly rules: readonly (DataRule & { readonly message?: string })[];
  readonly serverOnly: readonly string[];
}

/** Whether users' code decides what the field's rules see, or whether they hold. */
function isOpaque(field: FieldSpec | undefined): boolean {
  return field?.when !== undefined || (field?.normalizers ?? []).length > 0;
}

/** A list's own rule, moved down to its items by `each`, is something that no directive can say. */
function isOnItems(rule: ValueRule): boolean {
  return rule.each === true && ["list", "any"].includes(toCheck(rule).target);
}

export function publishable(field: DeclaredField, { fields }: DeclaredObject): PublishedField {
  const serverOnly = [...(field.serverChecks ?? []), ...(field.normalizers?.length ? ["NORMALIZER"] : [])];
  const rules: PublishedField["rules"][number][] = [];
  for (const rule of field.rules ?? []) {
    const exact =
      isPlainRule(rule) && !isOpaque(field) && !isOnItems(rule) && (!rule.params || rule.name === "choices");
    // A directive has room for one rule of each name.
    if (exact && !rules.some(({ name }) => name === rule.name)) rules.push(rule);
    else serverOnly.push(toCheck(rule).problem.code);
  }
  const exactWith = (other: string | undefined, code: string): boolean => {
    const exact = other === undefined || (!isOpaque(field) && !isOpaque(fields[other]));
    if (!exact) serverOnly.push(code);
    return exact;
  };
  const requiredIf = exactWith(field.requiredIf?.field, "REQUIRED") ? field.requiredIf : undefined;
  const after = exactWith(field.after, "OUT_OF_ORDER") ? field.after : undefined;
  // Without the condition that drops it, a client would judge a value that the server ignores.
  if (field.requiredIf?.elseDrop && !requiredIf) {
    serverOnly.push(...rules.splice(0).map((rule) => toCheck(rule).problem.code));
  }
  const { normalize, createOnly } = field;
  return { normalize, createOnly, requiredIf, after, rules, serverOnly: [...new Set(serverOnly)] };
}
