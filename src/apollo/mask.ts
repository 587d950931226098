import { GraphQLError, Kind, type GraphQLErrorOptions } from "graphql";
import { isOutage } from "../input/failures.js";
import { toGraphQLError } from "../input/graphql-error.js";
import { ValidationError } from "../rules/validation-error.js";

export interface MaskScope {
  readonly context: unknown;
  readonly requestId: () => string;
  readonly isMutation: boolean;
}

/** The same error in other words, and without the stack, which has the old ones. `formatError` still gets its cause. */
export function reworded(
  error: GraphQLError,
  message: string,
  extensions: GraphQLErrorOptions["extensions"],
): GraphQLError {
  const { nodes, source, positions, path, originalError } = error;
  const { http } = error.extensions;
  const options = {
    nodes,
    source,
    positions,
    path,
    originalError,
    extensions: { ...extensions, ...(http !== undefined && { http }) },
  };
  return Object.assign(new GraphQLError(message, options), { stack: undefined });
}

/** Apollo and graphql-js refuse some requests with no code: a wrong hash, or a kind of operation that the schema lacks. */
function isRefusal({ extensions, nodes, path, originalError }: GraphQLError): boolean {
  if (path !== undefined || originalError !== undefined) return false;
  const { status = 500 } = (extensions.http ?? {}) as { status?: number };
  return status < 500 || nodes?.[0]?.kind === Kind.OPERATION_DEFINITION;
}

/** Whether the error was not meant for the caller. */
export function isFailure(error: GraphQLError): boolean {
  const { code = "INTERNAL_SERVER_ERROR" } = error.extensions;
  return (
    code === "INTERNAL_SERVER_ERROR" && !(error.originalError instanceof ValidationError) && !isRefusal(error)
  );
}

/** What the caller may see of an error. */
export function mask(error: GraphQLError, scope: MaskScope): GraphQLError {
  const { originalError, path, nodes } = error;
  const { code } = error.extensions;
  // A syntax error quotes the token that it met, which may be a password.
  if (code === "GRAPHQL_PARSE_FAILED")
    return reworded(error, error.message.replace(/ (String|BlockString|Int|Float) ".*/s, " $1."), { code });
  if (!isFailure(error)) {
    const isBare = originalError instanceof ValidationError && code === undefined;
    return isBare
      ? Object.assign(toGraphQLError(originalError, scope.context, { path, nodes }), { stack: undefined })
      : error;
  }
  const requestId = scope.requestId();
  // Below a mutation's root field, the change is already committed, so sending it again is not safe.
  const committed = scope.isMutation && path !== undefined && path.length > 1;
  return isOutage(originalError) && !committed
    ? reworded(error, "The service is unavailable. Nothing was changed: try again.", {
        code: "SERVICE_UNAVAILABLE",
        requestId,
      })
    : reworded(error, "Internal server error.", { code: "INTERNAL_SERVER_ERROR", requestId });
}
