import type { FieldError, FieldErrors } from "../rules/issue.js";
import { isRecord } from "../rules/leaf-types.js";

export interface ReadOptions {
  /** The argument that the form fills in. It is taken off each path. The default is `input`. */
  readonly argument?: string;
  /** The root field or alias to read, when the document has several. */
  readonly rootField?: string;
  /** The top-level fields that the form shows. Errors of any other are the form's. */
  readonly fields?: readonly string[];
}

export interface FormErrors {
  /** By dotted path, without the argument's name. */
  readonly fields: FieldErrors;
  /** Everything that belongs to no field of the form. */
  readonly form: FieldError[];
}

function parseBody(text: unknown): unknown {
  try {
    return typeof text === "string" ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Each client keeps GraphQL's errors somewhere else, and somewhere else again when the status was 400. */
function graphQLErrorsOf(source: unknown): unknown[] {
  if (Array.isArray(source)) return source;
  if (!isRecord(source)) return [];
  const { errors, graphQLErrors, error, networkError, result, response, bodyText } = source;
  for (const place of [errors, graphQLErrors, error, networkError, result, response, parseBody(bodyText)]) {
    const found = graphQLErrorsOf(place);
    if (found.length > 0) return found;
  }
  return [];
}

/**
 * Reads a failure for a form. It takes an error or a result of Apollo Client or urql, or a plain response body.
 * A failure with no reply from the server is the form-level `NETWORK_ERROR`.
 */
export function readErrors(
  source: unknown,
  { argument = "input", rootField, fields: shown }: ReadOptions = {},
): FormErrors {
  const fields = new Map<string, FieldError[]>();
  const form: FieldError[] = [];
  const errors = graphQLErrorsOf(source).filter(isRecord);
  for (const { message, path, extensions } of errors) {
    if (rootField !== undefined && Array.isArray(path) && path[0] !== rootField) continue;
    const { code = "INTERNAL_SERVER_ERROR", fields: keyed } = (extensions ?? {}) as {
      code?: string;
      fields?: FieldErrors;
    };
    if (!keyed) form.push({ code, message: String(message), params: {} });
    for (const [key, list] of Object.entries(keyed ?? {})) {
      const name = key.startsWith(`${argument}.`) ? key.slice(argument.length + 1) : "";
      // A field that the server does not know is no place for the user to look.
      const isShown =
        name !== "" &&
        shown?.includes(name.split(".")[0] ?? "") !== false &&
        list[0]?.code !== "UNKNOWN_FIELD";
      if (isShown) fields.set(name, [...(fields.get(name) ?? []), ...list]);
      else form.push(...list);
    }
  }
  const failure = isRecord(source) && !(source instanceof Error) ? source.error : source;
  if (errors.length === 0 && failure instanceof Error)
    form.push({ code: "NETWORK_ERROR", message: failure.message, params: {} });
  return { fields: Object.fromEntries(fields), form };
}
