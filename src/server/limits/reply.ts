import type { ApolloServerPlugin, GraphQLRequestListener } from "@apollo/server";
import { GraphQLError, type FormattedExecutionResult } from "graphql";
import { LIMITS } from "./limits.js";

const MAY_BE_ESCAPED = /["\\\p{Cc}]/u;

function pastLimit(limit: "errors" | "replyBytes", message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: "LIMIT_EXCEEDED", limit, max: LIMITS[limit] } });
}

/** Whether the value's JSON would be past the limit, give or take its numbers. It stops counting there. */
function isTooLarge(data: unknown): boolean {
  let bytes = 0;
  const overflows = (value: unknown): boolean => {
    if (typeof value === "string")
      bytes += Buffer.byteLength(MAY_BE_ESCAPED.test(value) ? JSON.stringify(value) : value);
    else if (Array.isArray(value)) return value.some(overflows);
    else if (typeof value === "object" && value !== null) {
      for (const key in value) {
        bytes += key.length + '"":"",'.length;
        if (overflows((value as Record<string, unknown>)[key])) return true;
      }
    }
    return bytes > LIMITS.replyBytes;
  };
  return overflows(data);
}

/** The reply's JSON. The cost limit cannot know how long the texts in it will be. */
export function stringifyWithinLimit(result: FormattedExecutionResult): string {
  if (!isTooLarge(result.data)) return `${JSON.stringify(result)}\n`;
  const message = `The reply is too large: at most ${LIMITS.replyBytes} bytes. Any mutations have run.`;
  return stringifyWithinLimit({
    errors: [...(result.errors ?? []), pastLimit("replyBytes", message)],
    data: null,
  });
}

const listener: GraphQLRequestListener<object> = {
  // Apollo goes on to format this very list, so what is cut here costs nothing more.
  didEncounterErrors: ({ errors }) => {
    let nested = 0;
    // A root field's error always stays: it is how a caller learns that a mutation failed.
    const kept = errors.filter(({ path = [] }) => path.length <= 1 || ++nested <= LIMITS.errors);
    if (kept.length < errors.length) {
      const message = `Only the first ${LIMITS.errors} errors below root fields are listed.`;
      (errors as GraphQLError[]).splice(0, errors.length, ...kept, pastLimit("errors", message));
    }
    return Promise.resolve();
  },
};

export const errorLimit: ApolloServerPlugin = { requestDidStart: () => Promise.resolve(listener) };
