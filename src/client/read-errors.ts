import { parsePath, withoutItem, type FieldError, type FieldErrors } from "../rules/issue.js";
import { isRecord } from "../rules/leaf-types.js";
import { renderMessage } from "../rules/messages/render.js";

export interface ReadOptions {
  /** The argument that the form fills in. It is taken off each path. The default is `input`, and "" is for a form of all the arguments. */
  readonly argument?: string;
  /** The root field or alias to read, when the document has several. */
  readonly rootField?: string;
  /** The top-level fields that the form shows. Errors of any other are the form's. */
  readonly fields?: readonly string[];
  /** Puts the error of a list's item on the list, for lists that have one control. */
  readonly foldItems?: boolean;
  /** The language of `NETWORK_ERROR`'s message. The server's own come in that of the request. */
  readonly language?: string;
}

export interface FormErrors {
  /** By dotted path, without the argument's name. */
  readonly fields: FieldErrors;
  /** Everything that belongs to no field of the form. */
  readonly form: FieldError[];
  /** The seconds to wait before trying again, if the server has said. */
  readonly retryAfter?: number;
}

type Values = Record<string, unknown>;

interface Extensions {
  readonly code?: string;
  readonly fields?: FieldErrors;
  readonly retryAfter?: number;
}

function parseBody(text: unknown): unknown {
  try {
    return typeof text === "string" ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Each client keeps the reply somewhere else, and somewhere else again when the status was 400. */
function graphQLErrorsOf(failure: unknown, depth = 0): Values[] {
  if (Array.isArray(failure))
    return failure
      .filter(isRecord)
      .filter(({ message, extensions }) => typeof message === "string" || isRecord(extensions));
  if (!isRecord(failure) || depth > 5) return [];
  const { errors, graphQLErrors, error, networkError, result, response, source, res, bodyText } = failure;
  for (const place of [
    errors,
    graphQLErrors,
    error,
    networkError,
    result,
    response,
    source,
    res,
    parseBody(bodyText),
  ]) {
    const found = graphQLErrorsOf(place, depth + 1);
    if (found.length > 0) return found;
  }
  return [];
}

function isSuccess(source: unknown): boolean {
  if (!isRecord(source) || source instanceof Error) return false;
  return isRecord(source.data) && !source.error && [source.errors ?? []].flat().length === 0;
}

/**
 * Reads a failure for a form. It takes an error or a result of Apollo Client, urql or Relay, or a plain response body.
 * Whatever is neither a successful reply nor has GraphQL's errors is the form's `NETWORK_ERROR`.
 */
export function readErrors(source: unknown, options: ReadOptions = {}): FormErrors {
  const { argument = "input", rootField, fields: shown, foldItems, language } = options;
  const prefix = argument && `${argument}.`;
  const fields = new Map<string, FieldError[]>();
  const form: FieldError[] = [];
  const all = graphQLErrorsOf(source);
  const own = all.filter(
    ({ path }) => rootField === undefined || !Array.isArray(path) || path[0] === rootField,
  );
  // Another root field's error may have taken this one's result with it.
  const errors: Values[] =
    own.length === 0 && isRecord(source) && source.data === null
      ? all.map(({ message }) => ({ message }))
      : own;
  let retryAfter: number | undefined;
  for (const { message, extensions } of errors) {
    const {
      code = "INTERNAL_SERVER_ERROR",
      fields: keyed,
      retryAfter: seconds,
    } = (extensions ?? {}) as Extensions;
    const entries = Object.entries(keyed ?? {}).filter(
      ([, list]) => Array.isArray(list) && isRecord(list[0]),
    );
    retryAfter ??= seconds;
    if (entries.length === 0)
      form.push({
        code,
        message: String(message),
        params: seconds === undefined ? {} : { retryAfter: seconds },
      });
    for (const [key, list] of entries) {
      const whole = key.startsWith(prefix) ? key.slice(prefix.length) : "";
      const name = foldItems ? withoutItem(parsePath(whole)).join(".") : whole;
      // A field that the server does not know is no place for the user to look.
      const isShown =
        name !== "" &&
        shown?.includes(name.split(".")[0] ?? "") !== false &&
        list[0]?.code !== "UNKNOWN_FIELD";
      if (isShown) fields.set(name, [...(fields.get(name) ?? []), ...list]);
      else form.push(...list);
    }
  }
  if (all.length === 0 && !isSuccess(source)) {
    const code = "NETWORK_ERROR";
    form.push({ code, message: renderMessage({ code }, language), params: {} });
  }
  return { fields: Object.fromEntries(fields), form, ...(retryAfter !== undefined && { retryAfter }) };
}
