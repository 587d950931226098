import type { GraphQLError, GraphQLFormattedError } from "graphql";
import { describeFailure, isOutage, type FailureLogger } from "../input/failures.js";
import { toGraphQLError } from "../input/graphql-error.js";
import { ValidationError } from "../rules/validation-error.js";

export interface MaskScope {
  readonly context: unknown;
  readonly logger: FailureLogger;
  readonly requestId: () => string;
  readonly isMutation: boolean;
}

function replacement(
  error: GraphQLError,
  message: string,
  extensions: Record<string, unknown>,
): GraphQLFormattedError {
  return { ...error.toJSON(), message, extensions };
}

/** What the caller sees in place of an error, or nothing if the error was meant for the caller as it is. */
export function mask(error: GraphQLError, scope: MaskScope): GraphQLFormattedError | undefined {
  const { originalError, path, nodes } = error;
  const { code } = error.extensions;
  if (code === "GRAPHQL_PARSE_FAILED") {
    // A syntax error quotes the token that it met, which may be a password.
    return replacement(error, error.message.replace(/ (String|BlockString|Int|Float) ".*/s, " $1."), {
      code,
    });
  }
  if (code !== undefined && code !== "INTERNAL_SERVER_ERROR") return undefined;
  if (originalError instanceof ValidationError) {
    return toGraphQLError(originalError, scope.context, { path, nodes }).toJSON();
  }
  const requestId = scope.requestId();
  scope.logger.error({
    msg: "request failed",
    requestId,
    path,
    error: describeFailure(originalError ?? error),
  });
  // Below a mutation's root field, the change is already committed, so sending it again is not safe.
  const committed = scope.isMutation && path !== undefined && path.length > 1;
  return isOutage(originalError) && !committed
    ? replacement(error, "The service is unavailable. Nothing was changed: try again.", {
        code: "SERVICE_UNAVAILABLE",
        requestId,
      })
    : replacement(error, "Internal server error.", { code: "INTERNAL_SERVER_ERROR", requestId });
}
