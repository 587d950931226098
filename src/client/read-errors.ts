import { isWithin } from "../rules/controls.js";
import { parsePath, withoutItem, type FieldError, type FieldErrors } from "../rules/issue.js";
import { isRecord } from "../rules/leaf-types.js";
import { renderMessage } from "../rules/messages/render.js";

export interface ReadOptions {
  /** The argument that the form fills in. It is taken off each path. The default is `input`, and "" is for a form of all the arguments. */
  readonly argument?: string;
  /** The root field or alias to read, when the document has several. */
  readonly rootField?: string;
  /** The fields that the form shows, as dotted paths. Errors of any other are the form's. */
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
  readonly retryAfter?: number | string;
}

function parseBody(text: unknown): unknown {
  try {
    return typeof text === "string" ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** A response of axios has the whole reply as its `data`. */
function bodyOf(response: unknown): unknown {
  return isRecord(response) &&
    typeof response.status === "number" &&
    "config" in response &&
    "data" in response
    ? response.data
    : response;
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
    bodyOf(response),
    source,
    res,
    parseBody(bodyText),
  ]) {
    const found = graphQLErrorsOf(place, depth + 1);
    if (found.length > 0) return found;
  }
  return [];
}

/** Whether it is a reply, or a client's result, in which no root field has a value. */
function hasNoData(source: unknown): boolean {
  return isRecord(source) && ("data" in source || "errors" in source) && !isRecord(source.data);
}

function isSuccess(source: unknown): boolean {
  if (!isRecord(source) || source instanceof Error) return false;
  if (!isRecord(source.data) || source.error || [source.errors ?? []].flat().length > 0) return false;
  // Some gateways wrap their own failures, as a message beside empty data.
  return source.message === undefined || Object.keys(source.data).length > 0;
}

/** Whether it says that nothing has failed: an error that is missing, an empty list of them, or a hook's state before any reply. */
function isNoFailure(given: unknown): boolean {
  if (Array.isArray(given)) return given.length === 0;
  if (!isRecord(given)) return given === undefined || given === null || given === false;
  if (given instanceof Error || given.error) return false;
  if (typeof given.loading === "boolean") return given.data == null;
  if (given.data !== undefined) return false;
  // JSON has no undefined, so no body of a proxy's passes for one of these.
  const isMissing = (key: string): boolean => key in given && given[key] === undefined;
  return "data" in given ? "error" in given : isMissing("error") || isMissing("errors");
}

/**
 * Reads a failure for a form. It takes an error or a result of Apollo Client, urql or Relay, or a plain response body.
 * A missing error gives no errors. Any other thing with neither data nor GraphQL's errors is the form's `NETWORK_ERROR`.
 */
export function readErrors(given: unknown, options: ReadOptions = {}): FormErrors {
  const source = bodyOf(given);
  const { argument = "input", rootField, fields: shown, foldItems, language } = options;
  const prefix = argument && `${argument}.`;
  const fields = new Map<string, FieldError[]>();
  const form: FieldError[] = [];
  const all = graphQLErrorsOf(source);
  const own = all.filter(
    ({ path }) => rootField === undefined || !Array.isArray(path) || path[0] === rootField,
  );
  // Another root field's error may have kept this one from running, or taken its result with it.
  const isOthers = own.length === 0 && hasNoData(source);
  let retryAfter: number | undefined;
  for (const { message, extensions } of isOthers ? all : own) {
    const {
      code = "INTERNAL_SERVER_ERROR",
      fields: keyed,
      retryAfter: wait,
    } = (extensions ?? {}) as Extensions;
    const seconds = Number(wait ?? NaN) >= 0 ? Number(wait) : undefined;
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
        name !== "" && !isOthers && (!shown || isWithin(name, shown)) && list[0]?.code !== "UNKNOWN_FIELD";
      if (isShown) fields.set(name, [...(fields.get(name) ?? []), ...list]);
      else form.push(...list);
    }
  }
  if (all.length === 0 && !isSuccess(source) && !isNoFailure(given)) {
    const code = "NETWORK_ERROR";
    form.push({ code, message: renderMessage({ code }, language), params: {} });
  }
  return { fields: Object.fromEntries(fields), form, ...(retryAfter !== undefined && { retryAfter }) };
}
