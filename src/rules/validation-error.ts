import { MAX_ISSUES, type FieldErrors, type Issue } from "./issue.js";
import { renderMessage } from "./messages/render.js";

const adopted = new WeakSet<object>();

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

  /** An error of MikroORM's or the database's that has been given issues counts as one too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this === ValidationError && adopted.has(value as object)) return true;
    return Function.prototype[Symbol.hasInstance].call(this, value);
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

/** Makes an error a `ValidationError` too, with the issues of `source`. It keeps its class, name and message. */
export function adoptError(error: Error, source: ValidationError): Error {
  const cause: unknown = Object.create(
    Object.getPrototypeOf(error) as object,
    Object.getOwnPropertyDescriptors(error),
  );
  adopted.add(error);
  return Object.defineProperties(error, {
    cause: { value: cause, configurable: true, writable: true },
    issues: { value: source.issues },
    truncated: { value: source.truncated },
    fields: { get: () => source.fields },
    fieldsIn: { value: (language: string | undefined) => source.fieldsIn(language) },
  });
}
