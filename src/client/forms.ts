import type { FieldError } from "../rules/issue.js";
import type { FormErrors } from "./read-errors.js";

const textOf = (errors: readonly FieldError[]): string => errors.map(({ message }) => message).join(" ");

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

/** The errors as a TanStack Form validator returns them, with paths such as `attendees[1].email`. */
export function toTanStackErrors({
  fields,
  form,
}: FormErrors): { form?: string; fields: Record<string, string> } | undefined {
  const entries = Object.entries(fields).map(
    ([name, errors]) => [name.replace(/(?:^|\.)(\d+)(?=\.|$)/g, "[$1]"), textOf(errors)] as const,
  );
  if (entries.length === 0 && form.length === 0) return undefined;
  return { ...(form.length > 0 && { form: textOf(form) }), fields: Object.fromEntries(entries) };
}
