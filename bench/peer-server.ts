import { ApolloServer, type ApolloServerPlugin } from "@apollo/server";
import { fastifyApolloHandler } from "@as-integrations/fastify";
import Fastify, { type FastifyRequest, type RouteHandlerMethod } from "fastify";
import type { GraphQLSchema } from "graphql";

export async function listen(handler: RouteHandlerMethod): Promise<void> {
  const app = Fastify().post("/graphql", handler);
  console.log(`${await app.listen({ host: "127.0.0.1", port: 0 })}/graphql`);
}

/** Apollo Server as its documentation sets it up on Fastify. */
export async function listenWithApollo(
  schema: GraphQLSchema,
  {
    plugins = [],
    context = () => Promise.resolve({}),
  }: { plugins?: ApolloServerPlugin[]; context?: (request: FastifyRequest) => Promise<object> } = {},
): Promise<void> {
  const apollo = new ApolloServer({ schema, plugins, stopOnTerminationSignals: false });
  await apollo.start();
  await listen(fastifyApolloHandler(apollo, { context }) as RouteHandlerMethod);
}
