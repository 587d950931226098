import type {
  ApolloServerPlugin,
  BaseContext,
  GraphQLRequestContext,
  GraphQLRequestListener,
} from "@apollo/server";
import { getOperationAST, OperationTypeNode, type GraphQLError, type GraphQLFormattedError } from "graphql";
import { randomUUID } from "node:crypto";
import { assertDryRunPlacement } from "../input/dry-run.js";
import type { FailureLogger } from "../input/failures.js";
import {
  inputErrors,
  isArgumentError,
  isVariableError,
  literalErrors,
  withoutValue,
} from "./input-errors.js";
import { mask, type MaskScope } from "./mask.js";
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
  // graphql-js ends a long list with an error that has no place. Any other means that the document is at fault.
  const others = errors.filter((error) => error.nodes !== undefined && !refused.includes(error));
  if (others.length > 0) return others;
  const request = requestOf(exchange);
  const keyed = request ? await inputErrors(request, contextValue) : [];
  return keyed.length > 0 ? keyed : [withoutValue(first)];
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

async function rewriteErrors(
  exchange: Exchange,
  formatted: readonly GraphQLFormattedError[],
): Promise<GraphQLFormattedError[]> {
  const { errors = [], contextValue: context } = exchange;
  const scope: MaskScope = {
    context,
    logger: context.logger ?? exchange.logger,
    requestId: () => (context.requestId ??= randomUUID()),
    isMutation: exchange.operation?.operation === OperationTypeNode.MUTATION,
  };
  const present = (error: GraphQLError): GraphQLFormattedError => {
    const extensions = Object.entries(error.extensions).filter(([key]) => key !== "http");
    return mask(error, scope) ?? { ...error.toJSON(), extensions: Object.fromEntries(extensions) };
  };
  const refusal = await refusalErrors(exchange, errors);
  if (refusal) {
    exchange.response.http.status = 400;
    return refusal.map(present);
  }
  const argumentError = argumentErrors(exchange);
  return Promise.all(
    errors.map(async (error, index) =>
      isArgumentError(error)
        ? { ...present(await argumentError(error)), path: error.path }
        : (mask(error, scope) ?? formatted[index] ?? present(error)),
    ),
  );
}

const listener: GraphQLRequestListener<ValidationContext> = {
  didResolveOperation: ({ schema, operation, document }) => {
    if (operation) assertDryRunPlacement({ schema, operation, fragments: fragmentsOf(document) });
    return Promise.resolve();
  },
  willSendResponse: async (exchange) => {
    const { body } = exchange.response;
    const result = body.kind === "single" ? body.singleResult : undefined;
    if (result?.errors && exchange.errors) result.errors = await rewriteErrors(exchange, result.errors);
  },
};

/**
 * Gives values that GraphQL cannot coerce the same keyed errors as rules, reads `Accept-Language`, refuses a
 * misplaced `@dryRun`, and masks and logs every error that has no `extensions.code`.
 */
export function validationPlugin<Context extends BaseContext>(): ApolloServerPlugin<Context> {
  const plugin: ApolloServerPlugin<ValidationContext> = {
    requestDidStart: ({ request, contextValue }) => {
      contextValue.acceptLanguage ??= request.http?.headers.get("accept-language");
      return Promise.resolve(listener);
    },
  };
  return plugin;
}
