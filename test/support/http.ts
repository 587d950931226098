import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import type { FieldErrors } from "fullclean";
import { print } from "graphql";

export interface Reply<Data = Record<string, unknown>> {
  status: number;
  headers: Headers;
  text: string;
  data?: Data | null;
  errors?: {
    message: string;
    path?: unknown[];
    extensions: { code: string; fields?: FieldErrors; [key: string]: unknown };
  }[];
}

/** Variables are not held to their types, because many tests send bad ones. */
export async function post<Data = Record<string, unknown>>(
  url: string,
  document: string | TypedDocumentNode<Data, never>,
  variables?: unknown,
  headers: Record<string, string> = {},
): Promise<Reply<Data>> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify({ query: typeof document === "string" ? document : print(document), variables }),
  });
  const text = await response.text();
  return { ...(JSON.parse(text) as object), status: response.status, headers: response.headers, text };
}

/** All of `fields` in short: `{ "input.name": "TOO_LONG max=100" }`, with several errors joined by "; ". */
export function summarize(fields: FieldErrors) {
  const line = ({ code, params }: FieldErrors[string][number]) =>
    [code, ...Object.entries(params).map(([name, value]) => `${name}=${String(value)}`)].join(" ");
  return Object.fromEntries(
    Object.entries(fields).map(([key, errors]) => [key, errors.map(line).join("; ")]),
  );
}

/** "ok", or the fields of the reply's one error, or that error's code. */
export function outcome({ errors, text }: Reply<unknown>) {
  if (!errors) return "ok";
  const [error] = errors;
  if (!error || errors.length > 1) throw new Error(`Expected one error: ${text}`);
  return error.extensions.fields ? summarize(error.extensions.fields) : error.extensions.code;
}

/** How often each outcome came, keyed by its JSON. */
export function tally(replies: Reply<unknown>[]) {
  const counts: Record<string, number> = {};
  for (const result of replies.map(outcome)) {
    const key =
      typeof result === "string"
        ? result
        : Object.entries(result)
            .map((entry) => entry.join(": "))
            .join(", ");
    counts[key] = (counts[key] ?? 0) + 1;
  }
  return counts;
}

/** The one root field's value, of a reply that must have no error. */
export function value<Data>({ data, errors, text }: Reply<Data>) {
  const [result] = Object.values(data ?? {});
  if (errors ?? result == null) throw new Error(`Expected a value: ${text}`);
  return result as NonNullable<Data[Exclude<keyof Data, "__typename">]>;
}

export const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
