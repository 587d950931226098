import SchemaBuilder from "@pothos/core";
import DirectivePlugin from "@pothos/plugin-directives";
import { enforceConstraints, ValidationError } from "fullclean";
import { graphql, GraphQLInt, GraphQLObjectType, GraphQLSchema } from "graphql";
import { createYoga } from "graphql-yoga";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { clientOf } from "../support/generated.js";
import { outcome, post } from "../support/http.js";

test("a Pothos schema's directives are enforced, and their issues pass Yoga's masking", async () => {
  const builder = new SchemaBuilder<{ Directives: Record<string, { locations: never; args: object }> }>({
    plugins: [DirectivePlugin],
  });
  const Name = builder.inputType("Name", {
    fields: (t) => ({
      text: t.string({
        extensions: { directives: { normalize: { trim: true }, constraint: { pattern: "^\\p{Letter}+$" } } },
      }),
    }),
  });
  builder.queryType({
    fields: (t) => ({
      greet: t.string({
        args: {
          name: t.arg({ type: Name }),
          times: t.arg.int({ directives: [{ name: "constraint", args: { min: 1 } }] as never }),
        },
        resolve: (_, { name }) => {
          if (name?.text === "Root") throw new ValidationError([{ path: ["name", "text"], code: "TAKEN" }]);
          return name?.text;
        },
      }),
    }),
  });
  const schema = enforceConstraints(builder.toSchema());
  expect(await clientOf(schema, "QueryGreetArgs")({ times: 0 })).toEqual(["times TOO_SMALL"]);
  const yoga = createYoga({ schema, logging: false });
  const server = createServer(yoga.requestListener).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const send = (query: string) =>
    post(`http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`, query);

  expect((await send('{ greet(name: { text: " Жанна " }) }')).data).toEqual({ greet: "Жанна" });
  expect([
    outcome(await send('{ greet(name: { text: "1" }, times: 0) }')),
    outcome(await send('{ greet(name: { text: "Root" }) }')),
  ]).toEqual([
    { "name.text": "INVALID_FORMAT pattern=^\\p{Letter}+$", times: "TOO_SMALL min=1" },
    { "name.text": "TAKEN" },
  ]);
});

test("directives that are only in extensions are enforced, and a misspelt one stops the build", async () => {
  const schemaWith = (constraint: object) => {
    const fields = {
      f: { type: GraphQLInt, args: { n: { type: GraphQLInt, extensions: { directives: { constraint } } } } },
    };
    return enforceConstraints(new GraphQLSchema({ query: new GraphQLObjectType({ name: "Query", fields }) }));
  };
  const { errors: [error] = [] } = await graphql({ schema: schemaWith({ max: 1 }), source: "{ f(n: 2) }" });
  expect(error?.extensions.fields).toMatchObject({ n: [{ code: "TOO_LARGE" }] });
  expect((error?.originalError as typeof error)?.originalError).toBeInstanceOf(ValidationError);
  expect(() => schemaWith({ mx: 1 })).toThrow('Query.f(n:): @constraint has no argument "mx"');
});
