import { MAX_ISSUES, type FieldErrors, type Issue } from "./issue.js";
import { renderMessage } from "./messages/render.js";

/** Thrown by `validate()` and `flush()`. A resolver may throw one too, with paths that start at an argument. */
export class ValidationError extends Error {
  override readonly name = "ValidationError";
  /** At most 100 issues. */
  readonly issues: readonly Issue[];
  /** Whether there were more issues than `issues` lists. */
  readonly truncated: boolean;

  constructor(issues: readonly Issue[], options?: ErrorOptions) {
    const listed = issues.slice(0, MAX_ISSUES);
    super(listed.map(({ path, code }) => `${path.join(".")} ${code}`.trim()).join(", "), options);
    this.issues = listed;
    this.truncated = issues.length > MAX_ISSUES;
  }

  /** The issues by dotted path, in English. */
  get fields(): FieldErrors {
    return this.fieldsIn("en");
  }

  /** The issues by dotted path, in a language tag's or an `Accept-Language` header's language. */
  fieldsIn(language: string | undefined): FieldErrors {
    const fields = new Map<string, FieldErrors[string]>();
    for (const issue of this.issues) {
      const key = issue.path.join(".");
      const error = { code: issue.code, message: renderMessage(issue, language), params: issue.params ?? {} };
      fields.set(key, [...(fields.get(key) ?? []), error]);
    }
    return Object.fromEntries(fields);
  }
}
