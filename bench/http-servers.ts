import type { Context } from "#dist/api/shared/context.js";
import { graphqlHandler } from "#dist/server/graphql-route.js";
import type { ApolloServerPlugin } from "@apollo/server";
import { makeExecutableSchema } from "@graphql-tools/schema";
import { buildValidatedSchema } from "fullclean";
import { constraintDirectiveTypeDefs } from "graphql-constraint-directive";
import { createRequire } from "node:module";
import { pino } from "pino";
import { buildSchemaSync } from "type-graphql";
import { listen, listenWithApollo } from "./peer-server.js";
import { BatchResolver, MAX_RECORDS, ROLES, type Batch } from "./records.js";

const typeDefs = /* GraphQL */ `
  input Place {
    city: String! @constraint(minLength: 1, maxLength: 100)
    zip: String! @constraint(pattern: "^[0-9]{5}$")
  }
  input Person {
    name: String! @constraint(minLength: 1, maxLength: 100)
    email: String! @constraint(format: "email")
    age: Int! @constraint(min: 0, max: 150)
    role: String! @constraint(pattern: "^(${ROLES.join("|")})$")
    address: Place!
  }
  input Batch { people: [Person!]! @constraint(maxItems: ${MAX_RECORDS}) }
  type Query { ready: Boolean }
  type Mutation { submit(input: Batch!): Int }
`;

const SERVERS: Record<string, () => Promise<void>> = {
  // The product's own route, with its limits.
  Fullclean: async () =>
    listen(
      await graphqlHandler(
        buildValidatedSchema({ resolvers: [BatchResolver] }),
        pino({ level: "warn" }),
        () => ({}) as Context,
      ),
    ),
  stock: () => listenWithApollo(buildSchemaSync({ resolvers: [BatchResolver], validate: true })),
  "graphql-constraint-directive": () => {
    const resolvers = {
      Mutation: { submit: (_: unknown, { input }: { input: Batch }) => input.people.length },
    };
    const { createApollo4QueryValidationPlugin } = createRequire(import.meta.url)(
      "graphql-constraint-directive/apollo4",
    ) as {
      createApollo4QueryValidationPlugin: () => ApolloServerPlugin;
    };
    const schema = makeExecutableSchema({ typeDefs: [constraintDirectiveTypeDefs, typeDefs], resolvers });
    return listenWithApollo(schema, { plugins: [createApollo4QueryValidationPlugin()] });
  },
  "JSON echo": () =>
    listen(({ body }) => ({
      data: { submit: (body as { variables: { input: Batch } }).variables.input.people.length },
    })),
};

await SERVERS[process.argv[2] ?? ""]?.();
