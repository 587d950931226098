import { ApolloClient, HttpLink, InMemoryCache } from "@apollo/client";
import { ApolloProvider, skipToken, useLazyQuery, useMutation, useQuery } from "@apollo/client/react";
import { Client as Urql, fetchExchange } from "@urql/core";
import { build } from "esbuild";
import { readErrors, setHookFormErrors, toTanStackErrors } from "fullclean/client";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { createElement } from "react";
import { renderToString } from "react-dom/server";
import { createFormControl } from "react-hook-form";
import { describe, expect, test } from "vitest";
import { NO_ID, op, person, startApi } from "../support/api.js";
import { summarize } from "../support/http.js";

const api = await startApi();
const user = await api.user();
const { url } = user;
const headers = { authorization: `Bearer ${user.token ?? ""}` };

const CLIENTS: Record<string, (input: never, uri?: string) => Promise<unknown>> = {
  "Apollo Client": (input, uri = url) =>
    new ApolloClient({ link: new HttpLink({ uri, headers }), cache: new InMemoryCache() })
      .mutate({ mutation: op.RegisterDocument, variables: { input } })
      .catch((error: unknown) => error),
  "Apollo Client, asking for plain JSON": (input, uri = url) =>
    new ApolloClient({
      link: new HttpLink({ uri, headers: { ...headers, accept: "application/json" } }),
      cache: new InMemoryCache(),
    }).mutate({ mutation: op.RegisterDocument, variables: { input }, errorPolicy: "all" }),
  urql: (input, uri = url) =>
    new Urql({ url: uri, exchanges: [fetchExchange], fetchOptions: { headers } })
      .mutation(op.RegisterDocument, { input })
      .toPromise(),
  "a plain response": (input, uri = url) =>
    user
      .via(uri)
      .send(op.RegisterDocument, { input })
      .then(
        ({ text }) => JSON.parse(text) as unknown,
        (error: unknown) => error,
      ),
};

describe.each(Object.entries(CLIENTS))("with %s", (_, send) => {
  test.each([
    ["a rule", "nope", "INVALID_FORMAT format=email"],
    ["a coercion failure, with status 400", 5, "INVALID_TYPE"],
  ])("%s is read", async (_name, email, expected) => {
    const { fields, form } = readErrors(
      await send({ eventId: NO_ID, attendees: [person(), { name: "B", email }] } as never),
    );
    expect([summarize(fields), form]).toEqual([{ "attendees.1.email": expected }, []]);
  });

  test("a field that the form does not show, and a server that is not there, are the form's", async () => {
    const input = { eventId: NO_ID, attendees: [person()] } as never;
    expect(readErrors(await send(input), { fields: ["attendees"] })).toMatchObject({
      fields: {},
      form: [{ code: "NOT_FOUND" }],
    });
    expect(
      readErrors(await send(input, new URL("/healthz", url).href.replace(/:\d+/, ":0"))).form,
    ).toMatchObject([{ code: "NETWORK_ERROR" }]);
  });
});

test("each form library gets its own kind of path", async () => {
  const reply = await user.send(`mutation {
    other: deleteVenue(id: "x")
    register(input: { eventId: "x", attendees: [{ name: "", email: "a@b.org", diet: [VEGAN, VEGAN] }] }) { id }
  }`);
  expect(toTanStackErrors(readErrors(reply))).toEqual({
    form: "This was not found.",
    fields: {
      "attendees[0].name": "This field cannot be blank.",
      "attendees[0].diet[1]": "This repeats an earlier entry.",
    },
  });
  expect(readErrors(reply, { rootField: "register" }).form).toEqual([]);
  expect(toTanStackErrors(readErrors({ data: {} }))).toBeUndefined();

  const { setError, getFieldState } = createFormControl();
  setHookFormErrors(setError, readErrors(reply));
  expect(["attendees.0.name", "root.server"].map((name) => getFieldState(name).error?.type)).toEqual([
    "BLANK",
    "NOT_FOUND",
  ]);
});

test.each(
  [
    { message: "Bad gateway" },
    "Bad gateway",
    "<html>",
    {},
    { data: null },
    { errors: [] },
    { errors: ["down"] },
    { data: {}, error: "x" },
    { data: undefined, errors: undefined },
    { data: null, error: undefined },
    { error: null, message: "Bad gateway" },
    { loading: false, error: new Error("Failed to fetch") },
    { status: "error", message: "down", data: {} },
    ["down"],
    "",
  ].map((row) => [row]),
)("%j is no successful reply", (source) => {
  expect(readErrors(source).form).toEqual([
    { code: "NETWORK_ERROR", message: "The server cannot be reached. Try again in a moment.", params: {} },
  ]);
});

test.each(
  [
    undefined,
    null,
    false,
    [],
    { error: undefined },
    { errors: undefined },
    { data: undefined, error: null },
    { fetching: true, stale: false, data: undefined, error: undefined },
    { called: false, loading: false },
    { data: null, error: null, loading: true },
  ].map((row) => [row]),
)("%j says that nothing has failed", (source) => {
  expect(readErrors(source)).toEqual({ fields: {}, form: [] });
});

test("Apollo's hooks have no errors before a reply, whole or by their error", () => {
  const client = new ApolloClient({ link: new HttpLink({ uri: url }), cache: new InMemoryCache() });
  const states: { error?: unknown }[] = [];
  function Form() {
    states.push(
      useMutation(op.RegisterDocument)[1],
      useQuery(op.MeDocument, { ssr: false }),
      useQuery(op.MeDocument, skipToken),
      useLazyQuery(op.MeDocument)[1],
    );
    return null;
  }
  renderToString(createElement(ApolloProvider, { client, children: createElement(Form) }));
  expect(states.flatMap((state) => [readErrors(state), readErrors(state.error)])).toEqual(
    Array(8).fill({ fields: {}, form: [] }),
  );
});

test("Relay's errors are read, retryAfter is kept, and an item's error can be its list's", () => {
  const twice = [{ code: "DUPLICATE", message: "Twice.", params: {} }];
  const errors = [
    { message: "Wait.", extensions: { code: "RATE_LIMITED", retryAfter: 30 } },
    { message: "", extensions: { fields: { "input.tags.1": twice } } },
  ];
  for (const source of [errors, Object.assign(new Error("No data returned"), { source: { errors } })]) {
    expect(readErrors(source, { foldItems: true })).toEqual({
      fields: { tags: twice },
      form: [{ code: "RATE_LIMITED", message: "Wait.", params: { retryAfter: 30 } }],
      retryAfter: 30,
    });
  }
  const lost = { data: null, errors: [{ message: "No.", path: ["other"] }] };
  expect(readErrors(lost, { rootField: "mine" }).form).toMatchObject([{ message: "No." }]);
});

test("a root field fails with another that keeps the request from running", async () => {
  const reply = await user.send(
    `mutation { mine: deleteVenue(id: "x") other: createApiKey(input: { name: 5 }) { __typename } }`,
  );
  expect(readErrors(JSON.parse(reply.text), { rootField: "mine" })).toMatchObject({
    fields: {},
    form: [{ code: "INVALID_TYPE" }],
  });
});

test("a response of axios is read by its body, and seconds may come as text", () => {
  const response = (data: unknown) => ({ status: 200, config: {}, data });
  const errors = [{ message: "Wait.", extensions: { code: "RATE_LIMITED", retryAfter: "5" } }];
  expect(readErrors(response({ errors })).retryAfter).toBe(5);
  expect(readErrors(response({ message: "Bad gateway" })).form).toMatchObject([{ code: "NETWORK_ERROR" }]);
  expect(readErrors(response(null)).form).toMatchObject([{ code: "NETWORK_ERROR" }]);
  expect(readErrors(response({ data: {} })).form).toEqual([]);
});

test("generated code shows the invisible characters that a field drops as escapes", () => {
  const generated = readFileSync("schema/generated/validators.ts", "utf8");
  expect(generated).toContain(String.raw`\u202e`);
  expect(generated).not.toMatch(/\p{Cf}/u);
});

const VALIDATOR = 'export { RegisterInputValidator } from "./schema/generated/validators.ts";';

function bundle(contents: string) {
  return build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    metafile: true,
  });
}

test("a validator with every helper for forms and a second language bundles to at most 15 kB", async () => {
  const helpers = "readErrors, setHookFormErrors, toTanStackIssues, latestOnly, addMessages, de";
  const { outputFiles } = await bundle(`${VALIDATOR} export { ${helpers} } from "fullclean/client";`);
  expect(gzipSync(outputFiles[0]?.text ?? "").length).toBeLessThanOrEqual(15_000);
});

test("the registration validator bundles to at most 12 kB gzipped, with nothing of the server's", async () => {
  const { outputFiles, metafile } = await bundle(VALIDATOR);
  const code = outputFiles[0]?.text ?? "";
  expect(gzipSync(code).length).toBeLessThanOrEqual(12_000);
  expect(
    Object.keys(metafile.inputs).filter(
      (path) => !/^(<stdin>|schema\/generated|dist\/src\/(rules|client))/.test(path),
    ),
  ).toEqual([]);
  expect(code).not.toContain("Geben Sie");

  const bundled = (await import(
    `data:text/javascript,${encodeURIComponent(code)}`
  )) as typeof import("../../schema/generated/validators.js");
  expect(
    bundled.RegisterInputValidator["~standard"].validate({
      eventId: "1",
      attendees: [{ name: "A", email: "é@x" }],
    }),
  ).toMatchObject({
    issues: [{ path: ["attendees", 0, "email"], message: "Enter a valid email address." }],
  });
});
