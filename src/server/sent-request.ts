import { GraphQLError } from "graphql";
import type { FastifyRequest } from "fastify";
import type { Variables } from "../apollo/sent-arguments.js";
import { assertJsonLimits } from "./limits/json.js";

export interface SentRequest {
  readonly query: string | undefined;
  readonly operationName: string | undefined;
  readonly variables: Variables;
}

const decoder = new TextDecoder("utf-8", { fatal: true });

export const NOT_JSON = "Send a JSON object in UTF-8, as application/json.";

function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Fastify's own parser refuses a key named `__proto__`, which should be an UNKNOWN_FIELD, and mends bad UTF-8 unasked. */
export function parseBody(bytes: Buffer): unknown {
  const text = orNothing(() => decoder.decode(bytes)) ?? "";
  assertJsonLimits(text);
  const body = orNothing((): unknown => JSON.parse(text));
  if (body === undefined) throw new GraphQLError(NOT_JSON, { extensions: { code: "BAD_REQUEST" } });
  return body;
}

/** As Apollo reads them. Fastify's reading of a query string differs where it is malformed. */
function parametersOf(url: string): Record<string, unknown> {
  const parameters = URL.parse(url, "http://localhost")?.searchParams ?? new URLSearchParams();
  const variables = parameters.get("variables") ?? "";
  assertJsonLimits(`{"variables":${variables}}`);
  return {
    query: parameters.get("query"),
    operationName: parameters.get("operationName"),
    variables: orNothing((): unknown => JSON.parse(variables)),
  };
}

/** What a POST or a GET asks for, as far as it can be read. Apollo reports what cannot. */
export function sentRequest({ method, body, url }: FastifyRequest): SentRequest {
  const { query, operationName, variables } =
    method === "POST" ? ((body ?? {}) as Record<string, unknown>) : parametersOf(url);
  return {
    query: typeof query === "string" ? query : undefined,
    operationName: typeof operationName === "string" ? operationName : undefined,
    variables: typeof variables === "object" ? { ...variables } : {},
  };
}
