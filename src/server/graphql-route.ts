import { ApolloServer } from "@apollo/server";
import * as disabled from "@apollo/server/plugin/disabled";
import { fastifyApolloHandler } from "@as-integrations/fastify";
import type { FastifyBaseLogger, FastifyRequest, RouteHandlerMethod } from "fastify";
import { getOperationAST, GraphQLError, type DocumentNode, type GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import { validationPlugin } from "../apollo/index.js";
import type { Context } from "../api/shared/context.js";
import { clientAddress } from "./client-address.js";
import { admission } from "./limits/admission.js";
import { costOf } from "./limits/cost.js";
import { LIMITS } from "./limits/limits.js";
import { errorLimit, stringifyWithinLimit } from "./limits/reply.js";
import { parseWithinLimits } from "./limits/size.js";
import { parseBody, sentRequest, type SentRequest } from "./sent-request.js";
import { translation } from "./translation.js";

/** A request of so many bytes can take as much memory, once it is parsed, as the largest. */
const LARGE_REQUEST = 128 * 1024;

/** Its size is in characters, of the keys and of the documents' JSON. Anybody can send new queries. */
function documentCache(): LRUCache<string, DocumentNode> {
  return new LRUCache({
    max: 500,
    maxSize: 2_000_000,
    sizeCalculation: (document, key) => key.length + JSON.stringify(document).length,
  });
}

async function startApollo(schema: GraphQLSchema, logger: FastifyBaseLogger): Promise<ApolloServer<Context>> {
  const validated = documentCache();
  const apollo = new ApolloServer<Context>({
    schema,
    logger,
    // The same in every environment, whatever NODE_ENV says.
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    persistedQueries: false,
    // graphql-js scans the whole query to find each error's line, which a long query with many errors makes quadratic.
    parseOptions: { noLocation: true },
    // It also prints the whole variable in each coercion error. One is enough: the plugin finds them all by itself.
    executionOptions: { maxCoercionErrors: 1 },
    stringifyResult: stringifyWithinLimit,
    documentStore: {
      get: (key) => Promise.resolve(validated.get(key)),
      // A copy, because the names in a parsed query are slices that keep all of its text in memory.
      set: (key, document) => Promise.resolve(void validated.set(key, structuredClone(document))),
      delete: (key) => Promise.resolve(validated.delete(key)),
    },
    plugins: [
      validationPlugin(),
      errorLimit,
      translation,
      disabled.ApolloServerPluginLandingPageDisabled(),
      disabled.ApolloServerPluginUsageReportingDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
      // It wraps every resolver, for hints that nothing here gives.
      disabled.ApolloServerPluginCacheControlDisabled(),
    ],
  });
  await apollo.start();
  return apollo;
}

/** Gives a function from a request to its cost, which throws for one that must not reach Apollo. */
function costMeter(schema: GraphQLSchema): (request: SentRequest) => number {
  const parsed = documentCache();
  return ({ query = "", operationName, variables }) => {
    const document = parsed.get(query) ?? parseWithinLimits(query);
    const operation = document && getOperationAST(document, operationName);
    // Apollo will say what is wrong, and run nothing.
    if (!operation) return 1;
    if (!parsed.has(query)) parsed.set(query, document);
    if (!schema.getRootType(operation.operation)) {
      const extensions = { code: "GRAPHQL_VALIDATION_FAILED" };
      throw new GraphQLError(`This API has no ${operation.operation}s.`, { extensions });
    }
    return costOf(schema, document, operation, variables);
  };
}

/** Starts Apollo Server, and gives the handler of `/graphql`. A body that comes as bytes is parsed in its turn. */
export async function graphqlHandler(
  schema: GraphQLSchema,
  logger: FastifyBaseLogger,
  contextOf: (request: FastifyRequest) => Context,
): Promise<RouteHandlerMethod> {
  const handle = fastifyApolloHandler(await startApollo(schema, logger), {
    context: (request) => Promise.resolve(contextOf(request)),
  }) as RouteHandlerMethod;
  const measure = costMeter(schema);
  const [bySize, byCost] = [admission(LARGE_REQUEST), admission(LIMITS.cost)];
  return function (request, reply) {
    const address = clientAddress(request);
    const bytes = Buffer.isBuffer(request.body) ? request.body : undefined;
    const size = Math.min(request.url.length + (bytes?.length ?? 0), LARGE_REQUEST);
    reply.header("cache-control", "no-store");
    return bySize(address, size, () => {
      if (bytes) request.body = parseBody(bytes);
      return byCost(address, measure(sentRequest(request)), () => handle.call(this, request, reply));
    });
  };
}
