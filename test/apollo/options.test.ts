import { ApolloServer, type ApolloServerOptions, type BaseContext } from "@apollo/server";
import { unwrapResolverError } from "@apollo/server/errors";
import { startStandaloneServer } from "@apollo/server/standalone";
import { constraintTypeDefs, enforceConstraints, type EnforceOptions } from "fullclean";
import { validationPlugin } from "fullclean/apollo";
import { buildSchema, GraphQLError, Kind, type ValidationRule } from "graphql";
import { afterAll, expect, test } from "vitest";
import { outcome, post } from "../support/http.js";

const SDL = `${constraintTypeDefs}
  scalar Sku
  enum Size { SMALL }
  input By @oneOf { id: ID name: String @normalize(emptyToNull: true) }
  type Query { book: String bug: String take(n: Int @constraint(min: 1), size: Size, skus: [Sku], by: By): String }`;

const servers: ApolloServer[] = [];
afterAll(() => Promise.all(servers.map((server) => server.stop())));

async function serve(options: Partial<ApolloServerOptions<BaseContext>> = {}, enforcing?: EnforceOptions) {
  const plain = buildSchema(SDL);
  const parseValue = (sku: unknown) => {
    if (sku === "good") return sku;
    throw new GraphQLError("A SKU has 8 digits.", { extensions: { code: "BAD_SKU", digits: 8 } });
  };
  // As a literal it is written without quotes.
  Object.assign(plain.getType("Sku") ?? {}, {
    parseValue,
    parseLiteral: (node: { kind: Kind }) => parseValue(node.kind === Kind.INT && "good"),
  });
  const rootValue = {
    book: () => Promise.reject(new RangeError("sold out")),
    bug: () => Promise.reject(new Error("a detail")),
  };
  const server = new ApolloServer({
    ...options,
    schema: enforceConstraints(plain, enforcing),
    rootValue,
    plugins: [validationPlugin(), ...(options.plugins ?? [])],
    stopOnTerminationSignals: false,
  } as ApolloServerOptions<BaseContext>);
  servers.push(server);
  const logged: object[] = [];
  const context = () => Promise.resolve({ logger: { error: (entry: object) => logged.push(entry) } });
  const { url } = await startStandaloneServer(server, { listen: { port: 0, host: "127.0.0.1" }, context });
  return Object.assign((query: string, variables?: object) => post(url, query, variables), { url, logged });
}

test("formatError has the last word on every error, and gets its cause", async () => {
  const send = await serve({
    formatError: (formatted, error) =>
      unwrapResolverError(error) instanceof RangeError
        ? { message: "Sold out", extensions: { code: "SOLD_OUT" } }
        : { message: `Seen: ${formatted.message}`, extensions: { code: formatted.extensions?.code } },
  });
  const replies = [
    await send("{ book bug }"),
    await send('{ take(n: "x") }'),
    await send('{ nope take(n: "x") }'),
    await send("{ take(n: 0) }"),
  ];
  expect(
    replies.flatMap(({ errors = [] }) => errors.map(({ message, extensions }) => [message, extensions])),
  ).toEqual([
    ["Sold out", { code: "SOLD_OUT" }],
    ["Seen: Internal server error.", { code: "INTERNAL_SERVER_ERROR" }],
    ["Seen: 1 field is invalid.", { code: "BAD_USER_INPUT" }],
    ['Seen: Cannot query field "nope" on type "Query".', { code: "GRAPHQL_VALIDATION_FAILED" }],
    ["Seen: 1 field is invalid.", { code: "BAD_USER_INPUT" }],
  ]);
  expect(send.logged).toMatchObject([{ error: { message: "a detail" } }]);
});

test("other plugins see the errors as they were", async () => {
  const seen: unknown[] = [];
  const note = ({ errors }: { errors?: readonly Error[] }) =>
    Promise.resolve(void seen.push(errors?.[0]?.message));
  const send = await serve({
    plugins: [
      { requestDidStart: () => Promise.resolve({ didEncounterErrors: note, willSendResponse: note }) },
    ],
  });
  expect([(await send("{ bug }")).text.includes("a detail"), seen]).toEqual([
    false,
    ["a detail", "a detail"],
  ]);
});

test("Apollo's own refusals pass, and are not logged", async () => {
  const send = await serve();
  const response = await fetch(send.url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({
      query: "{ book }",
      extensions: { persistedQuery: { version: 1, sha256Hash: "abc" } },
    }),
  });
  expect([response.status, await response.text()]).toEqual([
    400,
    expect.stringContaining("sha does not match"),
  ]);
  expect([(await send("mutation { book }")).errors?.[0]?.message, send.logged]).toEqual([
    expect.stringContaining("mutation"),
    [],
  ]);
});

test.each<[string, object?]>([
  ["query ($s: [Sku]) { take(n: 0, skus: $s) }", { s: ["good", "hunter2"] }],
  ['{ take(n: 0, skus: [1, "hunter2"]) }'],
])("a scalar's code and message pass, with the keyed issues: %s", async (query, variables) => {
  const reply = await (await serve())(query, variables);
  expect(reply.errors).toMatchObject([
    { message: "A SKU has 8 digits.", extensions: { code: "BAD_SKU", digits: 8 } },
  ]);
  expect([outcome(reply), reply.text.includes("hunter2")]).toEqual([
    { n: "TOO_SMALL min=1", "skus.1": "BAD_SKU" },
    false,
  ]);
});

test("errors are known whatever options do to their words and their number", async () => {
  const send = await serve({
    hideSchemaDetailsFromClientErrors: true,
    validationOptions: { maxErrors: 1 },
    status400ForVariableCoercionErrors: false,
  });
  expect(outcome(await send('{ take(size: SMAL, n: "x") }'))).toEqual({
    n: "INVALID_TYPE",
    size: "INVALID_CHOICE choices=SMALL",
  });
  const reply = await send("query ($n: Int) { take(n: $n) }", { n: "x" });
  expect([reply.status, outcome(reply)]).toEqual([200, { n: "INVALID_TYPE" }]);
});

test("a validation rule of the program's own is heard beside a wrong literal", async () => {
  const tooDeep: ValidationRule = (context) => ({
    OperationDefinition: () => {
      context.reportError(new GraphQLError("Too complex."));
    },
  });
  const { errors } = await (await serve({ validationRules: [tooDeep] }))('{ take(n: "x") }');
  expect(errors?.map(({ message }) => message)).toEqual(["Too complex."]);
});

test("@oneOf is keyed, and holds after the normalisers", async () => {
  const send = await serve();
  const replies = [
    await send('{ take(by: { id: 1, name: "a" }) }'),
    await send("query ($by: By) { take(by: $by) }", { by: {} }),
    await send('{ take(by: { name: "" }) }'),
  ];
  expect(replies.map(outcome)).toEqual([
    { by: "ONE_OF choices=id,name" },
    { by: "ONE_OF choices=id,name" },
    { "by.name": "REQUIRED" },
  ]);
});

test("a server's own fieldResolver can serve fields with arguments", async () => {
  const fieldResolver = () => "own";
  expect((await (await serve({ fieldResolver }, { fieldResolver }))("{ take(n: 1) book }")).data).toEqual({
    take: "own",
    book: "own",
  });
});
