import { parsePath, type FieldError } from "../rules/issue.js";
import type { ValidatorIssue } from "../rules/validator.js";
import type { FormErrors } from "./read-errors.js";

const textOf = (errors: readonly FieldError[]): string => errors.map(({ message }) => message).join(" ");

const withBrackets = (name: string): string => name.replace(/(?:^|\.)(\d+)(?=\.|$)/g, "[$1]");

/** Hands the errors to react-hook-form's `setError`. The form's own go to `root.server`, and each `type` is a code. */
export function setHookFormErrors(
  setError: (name: never, error: { type: string; message: string }) => void,
  { fields, form }: FormErrors,
): void {
  // Shortest first, because setting a list's error replaces those of its items.
  const entries = Object.entries({ ...fields, "root.server": form }).sort(([a], [b]) => a.length - b.length);
  for (const [name, errors] of entries) {
    if (errors[0]) setError(name as never, { type: errors[0].code, message: textOf(errors) });
  }
}

/** What is needed of TanStack's `formApi`. */
interface TanStackForm {
  getFieldInfo(name: never): { instance: unknown };
}

/**
 * The errors as TanStack Form has those of a validator: lists of issues, by paths such as `attendees[1].email`. It lets
 * nobody submit while a field has one, so with `formApi`, that of a field which is not mounted becomes the form's.
 */
export function toTanStackIssues(
  { fields, form }: FormErrors,
  formApi?: TanStackForm,
): Record<"form" | "fields", Record<string, ValidatorIssue[]>> | undefined {
  const byName = new Map<string, ValidatorIssue[]>();
  for (const [path, errors] of Object.entries({ "": form, ...fields })) {
    const isLost = path === "" || (formApi && !formApi.getFieldInfo(withBrackets(path) as never).instance);
    const name = isLost ? "" : withBrackets(path);
    for (const error of errors)
      byName.set(name, [...(byName.get(name) ?? []), { ...error, path: parsePath(path) }]);
  }
  if (byName.size === 0) return undefined;
  return {
    form: Object.fromEntries(byName),
    fields: Object.fromEntries([...byName].filter(([name]) => name !== "")),
  };
}

/** The same with one text for each field, and one for the form. */
export function toTanStackErrors({
  fields,
  form,
}: FormErrors): { form?: string; fields: Record<string, string> } | undefined {
  const entries = Object.entries(fields).map(
    ([name, errors]) => [withBrackets(name), textOf(errors)] as const,
  );
  if (entries.length === 0 && form.length === 0) return undefined;
  return { ...(form.length > 0 && { form: textOf(form) }), fields: Object.fromEntries(entries) };
}
