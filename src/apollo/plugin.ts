import type {
  ApolloServerPlugin,
  BaseContext,
  GraphQLRequestContext,
  GraphQLRequestListener,
} from "@apollo/server";
import { getOperationAST, OperationTypeNode, type GraphQLError } from "graphql";
import { randomUUID } from "node:crypto";
import { assertDryRunPlacement } from "../input/dry-run.js";
import { describeFailure, type FailureLogger } from "../input/failures.js";
import {
  inputErrors,
  isArgumentError,
  isVariableError,
  literalErrors,
  withoutValue,
} from "./input-errors.js";
import { isFailure, mask, reworded, type MaskScope } from "./mask.js";
import { fragmentsOf, type Request } from "./selected-fields.js";
import { sentVariables } from "./sent-arguments.js";

/** What the layer reads from your GraphQL context. All of it is optional. */
export interface ValidationContext {
  /** The messages' language. The plugin sets it from the header, unless you have. */
  acceptLanguage?: string | undefined;
  /** Given to the caller with a masked error, and logged with it. A random one is made if there is none. */
  requestId?: string | undefined;
  /** Takes masked errors and failed after-commit hooks. */
  logger?: FailureLogger | undefined;
}

type Exchange = GraphQLRequestContext<ValidationContext>;

function requestOf({ schema, document, request }: Exchange): Request | undefined {
  const operation = document && getOperationAST(document, request.operationName);
  if (!document || !operation) return undefined;
  const variableValues = sentVariables(operation, request.variables ?? {});
  return { schema, operation, fragments: fragmentsOf(document), variableValues };
}

/** The errors of a request that GraphQL refused for its values, before anything ran. */
async function refusalErrors(
  exchange: Exchange,
  errors: readonly GraphQLError[],
): Promise<GraphQLError[] | undefined> {
  const { schema, document, contextValue } = exchange;
  if (!document) return undefined;
  const invalidDocument = errors[0]?.extensions.code === "GRAPHQL_VALIDATION_FAILED";
  const refused = invalidDocument ? literalErrors(schema, document, errors) : errors.filter(isVariableError);
  const [first] = refused;
  if (!first) return undefined;
  // Any other means that the document is at fault. A long list of variables' errors ends with one that has no node.
  const others = errors.filter((error) => !refused.includes(error) && (invalidDocument || error.nodes));
  if (others.length > 0) return others;
  const request = requestOf(exchange);
  const keyed = request ? await inputErrors(request, contextValue) : [];
  // Apollo takes the status from the errors.
  const { http } = first.extensions;
  return (keyed.length > 0 ? keyed : [withoutValue(first)]).map((error) => {
    if (http !== undefined) Object.assign(error.extensions, { http });
    return Object.assign(error, { stack: undefined });
  });
}

/** Gives the keyed error for one of graphql-js's own. A field under a list fails alike for each item, and is judged once. */
function argumentErrors(exchange: Exchange): (error: GraphQLError) => Promise<GraphQLError> {
  const byPlace = new Map<string | undefined, Promise<GraphQLError[]>>();
  const judge = async (place: string | undefined): Promise<GraphQLError[]> => {
    const request = requestOf(exchange);
    return request ? inputErrors(request, exchange.contextValue, ({ path }) => path.join(".") === place) : [];
  };
  return async (error) => {
    const place = error.path?.filter((key) => typeof key === "string").join(".");
    const found = byPlace.get(place) ?? judge(place);
    byPlace.set(place, found);
    const [keyed] = await found;
    return keyed ?? withoutValue(error);
  };
}

/** The request's errors, with keyed ones in the place of graphql-js's refusals of values. */
async function keyedErrors(exchange: Exchange, errors: readonly GraphQLError[]): Promise<GraphQLError[]> {
  const argumentError = argumentErrors(exchange);
  const keyed = async (error: GraphQLError): Promise<GraphQLError> => {
    if (!isArgumentError(error)) return error;
    const found = await argumentError(error);
    return Object.assign(reworded(found, found.message, found.extensions), { path: error.path });
  };
  return (await refusalErrors(exchange, errors)) ?? Promise.all(errors.map(keyed));
}

const FAILURE_CODES: readonly unknown[] = [undefined, "INTERNAL_SERVER_ERROR", "SERVICE_UNAVAILABLE"];

function listener(): GraphQLRequestListener<ValidationContext> {
  let errors: readonly GraphQLError[] = [];
  return {
    didResolveOperation: ({ schema, operation, document }) => {
      if (operation) assertDryRunPlacement({ schema, operation, fragments: fragmentsOf(document) });
      return Promise.resolve();
    },
    // Apollo hands this very list to `formatError` next, which so has the last word. Other plugins keep a copy of it.
    didEncounterErrors: async (exchange) => {
      // The other plugins' turn comes first.
      await Promise.resolve();
      const toFormat = exchange.errors as GraphQLError[];
      Object.assign(exchange, { errors: [...toFormat] });
      const scope: MaskScope = {
        context: exchange.contextValue,
        requestId: () => (exchange.contextValue.requestId ??= randomUUID()),
        isMutation: exchange.operation?.operation === OperationTypeNode.MUTATION,
      };
      errors = await keyedErrors(exchange, toFormat);
      toFormat.length = 0;
      for (const error of errors) toFormat.push(mask(error, scope));
    },
    willSendResponse: ({ response: { body }, contextValue, logger }) => {
      const sent = body.kind === "single" ? body.singleResult.errors : undefined;
      for (const [index, error] of errors.entries()) {
        // One to which `formatError` has given a code was expected.
        if (!isFailure(error) || !FAILURE_CODES.includes(sent?.[index]?.extensions?.code)) continue;
        const { requestId, logger: own = logger } = contextValue;
        own.error({
          msg: "request failed",
          requestId,
          path: error.path,
          error: describeFailure(error.originalError ?? error),
        });
      }
      return Promise.resolve();
    },
  };
}

/**
 * Gives values that GraphQL cannot coerce the same keyed errors as rules, reads `Accept-Language`, refuses a
 * misplaced `@dryRun`, and masks and logs every error that has no `extensions.code`.
 */
export function validationPlugin<Context extends BaseContext>(): ApolloServerPlugin<Context> {
  const plugin: ApolloServerPlugin<ValidationContext> = {
    requestDidStart: ({ request, contextValue }) => {
      contextValue.acceptLanguage ??= request.http?.headers.get("accept-language");
      return Promise.resolve(listener());
    },
  };
  return plugin;
}
