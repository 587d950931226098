import { ApolloServer, type ApolloServerPlugin } from "@apollo/server";
import * as disabled from "@apollo/server/plugin/disabled";
import { fastifyApolloHandler } from "@as-integrations/fastify";
import type { FastifyBaseLogger, FastifyRequest, RouteHandlerMethod } from "fastify";
import type { DocumentNode, GraphQLSchema } from "graphql";
import { LRUCache } from "lru-cache";
import { validationPlugin } from "../apollo/index.js";
import type { Context } from "../api/shared/context.js";
import { assertCost } from "./limits/cost.js";
import { assertDocumentLimits, assertVariableDepth } from "./limits/size.js";

// The size is in characters, of a query or of a parsed one's JSON. Anybody can send new queries.
const CACHE = { max: 500, maxSize: 2_000_000 };

const costLimit: ApolloServerPlugin<Context> = {
  requestDidStart: () =>
    Promise.resolve({
      didResolveOperation: ({ schema, document, operation, request }) => {
        if (operation) assertCost(schema, document, operation, request.variables);
        return Promise.resolve();
      },
    }),
};

function documentStore(): NonNullable<ConstructorParameters<typeof ApolloServer>[0]["documentStore"]> {
  const documents = new LRUCache<string, DocumentNode>({
    ...CACHE,
    sizeCalculation: (document) => JSON.stringify(document).length,
  });
  return {
    get: (key) => Promise.resolve(documents.get(key)),
    set: (key, document) => Promise.resolve(void documents.set(key, document)),
    delete: (key) => Promise.resolve(documents.delete(key)),
  };
}

/** The query and variables of a POST or a GET, as far as they can be read. Apollo reports what cannot. */
function sentOperation({ method, body, query: search }: FastifyRequest): {
  query?: unknown;
  variables?: unknown;
} {
  if (method === "POST") return body ?? {};
  const { query, variables } = search as Record<string, unknown>;
  try {
    return { query, variables: typeof variables === "string" ? JSON.parse(variables) : undefined };
  } catch {
    return { query };
  }
}

/** Starts Apollo Server, and gives the handler of `/graphql`. */
export async function graphqlHandler(
  schema: GraphQLSchema,
  logger: FastifyBaseLogger,
  contextOf: (request: FastifyRequest) => Context,
): Promise<RouteHandlerMethod> {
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
    documentStore: documentStore(),
    plugins: [
      validationPlugin(),
      costLimit,
      disabled.ApolloServerPluginLandingPageDisabled(),
      disabled.ApolloServerPluginUsageReportingDisabled(),
      disabled.ApolloServerPluginSchemaReportingDisabled(),
      // It wraps every resolver, for hints that nothing here gives.
      disabled.ApolloServerPluginCacheControlDisabled(),
    ],
  });
  await apollo.start();
  const handle = fastifyApolloHandler(apollo, { context: (request) => Promise.resolve(contextOf(request)) });
  const measured = new LRUCache<string, true>({ ...CACHE, sizeCalculation: (_, query) => query.length + 1 });
  return function (request, reply) {
    const { query, variables } = sentOperation(request);
    if (typeof query === "string" && !measured.get(query)) {
      assertDocumentLimits(query);
      measured.set(query, true);
    }
    assertVariableDepth(variables);
    return (handle as RouteHandlerMethod).call(this, request, reply.header("cache-control", "no-store"));
  };
}
