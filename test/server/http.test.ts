import { getIntrospectionQuery } from "graphql";
import { auditServer } from "graphql-http";
import { describe, expect, test } from "vitest";
import { Client, eventInput, op, startApi } from "../support/api.js";
import { outcome, tally, times } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi({ CORS_ORIGINS: "https://app.example.org" });
const { stranger, server } = api;
const JSON_TYPE = { "content-type": "application/json" };

test("the graphql-http audit passes, but for the SHOULDs and MAYs that docs/api.md explains", async () => {
  const failed = (await auditServer({ url: server.url })).filter(({ status }) => status !== "ok");
  expect(failed.map(({ name }) => name).sort()).toEqual([
    "MAY accept application/x-www-form-urlencoded formatted GET requests",
    "MAY allow URL-encoded JSON string {variables} parameter in GETs when accepting application/graphql-response+json",
    "MAY allow URL-encoded JSON string {variables} parameter in GETs when accepting application/json",
    "SHOULD use 200 status code on document parsing failure when accepting application/json",
    "SHOULD use 200 status code on document validation failure when accepting application/json",
    "SHOULD use a status code of 200 on variable coercion failure when accepting application/json",
  ]);
});

describe("limits", () => {
  const nest = (open: string, close: string, depth: number, core = "") =>
    open.repeat(depth) + core + close.repeat(depth);
  const doubling = times(
    30,
    (index) => `fragment F${index} on Query { a${index}: me { id } ...F${index + 1} ...F${index + 1} }`,
  ).join(" ");

  test.each<[string, string, object?]>([
    ["tokens", `{ events(filter: { tags: [${'"a" '.repeat(15_000)}] }) { nodes { id } } }`],
    ["depth", `{ me { ${nest("registrations(first: 1) { nodes { event {", "} } }", 7, "id")} } }`],
    ["depth", nest("{ a ", "}", 4900)],
    ["nameLength", `{ ${"a".repeat(101)}: __typename }`],
    [
      "cost",
      `{ events(first: 100) { nodes { ${times(100, (index) => `a${index}: description`).join(" ")} } } }`,
    ],
    [
      "cost",
      `query ($s: String!) { ${times(100, (index) => `a${index}: event(slug: $s) { id }`).join(" ")} }`,
      { s: "s".repeat(1_000_000) },
    ],
    ["aliases", `{ ${times(101, (index) => `a${index}: __typename`).join(" ")} }`],
    [
      "mutationFields",
      `mutation { ...F } fragment F on Mutation { ${times(21, (index) => `a${index}: signOut`).join(" ")} }`,
    ],
    ["repeats", `{ ${"__typename ".repeat(4000)} }`],
    ["repeats", `{ __typename } ${doubling} fragment F30 on Query { __typename }`],
    ["selections", `{ ${times(5001, (index) => `f${index}`).join(" ")} }`],
    [
      "cost",
      "query ($n: Int!) { events(first: $n) { nodes { registrations(first: $n) { nodes { event { reviews { nodes { id } } } } } } } }",
      { n: 100 },
    ],
    [
      "variableDepth",
      "query ($f: EventFilter) { events(filter: $f) { nodes { id } } }",
      { f: JSON.parse(nest("[", "]", 1000)) as unknown },
    ],
    ["variableDepth", `{ event(slug: ${nest("[", "]", 40)}) { id } }`],
  ])("%s (case %#)", async (limit, query, variables) => {
    const { status, errors } = await stranger.send(query, variables);
    expect([status, errors?.[0]?.extensions]).toMatchObject([400, { code: "LIMIT_EXCEEDED", limit }]);
  });

  test("bodyBytes", async () => {
    const { status, errors } = await stranger.send("{ __typename }", { text: "x".repeat(20 * 1024 * 1024) });
    expect([status, errors?.[0]?.extensions]).toMatchObject([
      413,
      { code: "LIMIT_EXCEEDED", limit: "bodyBytes" },
    ]);
  });

  test("a flood of items or of unknown fields gets a short, keyed answer", async () => {
    const user = await api.user();
    const attendees = times(50_000, () => ({ name: "a", email: "a@b.org" }));
    expect(await user.try(op.RegisterDocument, { input: { eventId: "1", attendees } })).toEqual({
      "input.attendees": "TOO_MANY max=100",
    });
    const input = Object.fromEntries(times(50_000, (index) => [`k${index}`, 1]));
    expect((await user.send(op.RegisterDocument, { input })).errors).toMatchObject([
      { extensions: { truncated: true } },
    ]);
  });

  test("what real users bring is within them", async () => {
    const user = await api.user();
    const inputs = times(100, () => eventInput({ description: "😀".repeat(5000), tags: times(10, String) }));
    expect(await user.try(op.CreateEventsDocument, { inputs })).toBe("ok");
    expect(
      await user.try(
        "{ events(first: 100) { nodes { id registrations(first: 100) { nodes { id diet attendee { name email } } } } } }",
      ),
    ).toBe("ok");
    expect(
      await stranger.try(getIntrospectionQuery({ inputValueDeprecation: true, schemaDescription: true })),
    ).toBe("ok");
  });
});

test.each<[string, RequestInit, number]>([
  ["broken JSON", { headers: JSON_TYPE, body: '{"password": "hunter2' }, 400],
  [
    "broken UTF-8",
    { headers: JSON_TYPE, body: Buffer.from('{"query":"{ event(slug: \\"\xff\\") { id } }"}', "latin1") },
    400,
  ],
  ["a batch", { headers: JSON_TYPE, body: '[{"query":"{ __typename }"}]' }, 400],
  ["null", { headers: JSON_TYPE, body: "null" }, 400],
  [
    "a text form, as a cross-site request can send",
    { headers: { "content-type": "text/plain" }, body: '{"query":"{ __typename }"}' },
    400,
  ],
  ["a URL-encoded form", { body: new URLSearchParams({ query: "{ __typename }" }) }, 415],
])("%s is refused in GraphQL's shape", async (_, init, status) => {
  const response = await fetch(server.url, { method: "POST", ...init });
  expect([response.status, await response.json()]).toMatchObject([
    status,
    { errors: [{ extensions: { code: "BAD_REQUEST" } }] },
  ]);
});

test("CORS follows CORS_ORIGINS", async () => {
  const allowed = async (origin: string) => {
    const headers = {
      origin,
      "access-control-request-method": "POST",
      "access-control-request-headers": "authorization",
    };
    return (await fetch(server.url, { method: "OPTIONS", headers })).headers.get(
      "access-control-allow-origin",
    );
  };
  expect([await allowed("https://app.example.org"), await allowed("https://other.example.org")]).toEqual([
    "https://app.example.org",
    null,
  ]);
});

test("RATE_LIMIT is per account or address, and only a trusted proxy names the address", async () => {
  const settings = { DATABASE_URL: api.databaseUrl, RATE_LIMIT: "3" };
  const [direct, proxied] = await Promise.all([
    startServer(settings),
    startServer({ ...settings, TRUSTED_PROXIES: "127.0.0.0/8" }),
  ]);
  const ask = (url: string, index: number) =>
    new Client(url, `fcs_${index}`.padEnd(47, "x")).send(
      "{ __typename }",
      {},
      { "x-forwarded-for": `192.0.2.${index}` },
    );
  const replies = await Promise.all(times(5, (index) => ask(direct.url, index)));
  expect(tally(replies)).toEqual({ ok: 3, RATE_LIMITED: 2 });
  expect(replies.filter(({ status, headers }) => status === 429 && headers.has("retry-after"))).toHaveLength(
    2,
  );
  expect(await (await api.user()).via(direct.url).try("{ __typename }")).toBe("ok");
  expect((await fetch(new URL("/readyz", direct.url))).status).toBe(200);
  expect(tally(await Promise.all(times(5, (index) => ask(proxied.url, index))))).toEqual({ ok: 5 });
});

test("three kinds of failure come in one reply, and the password is in neither it nor the log", async () => {
  const query =
    "mutation ($a: SignUpInput!, $b: UpdateProfileInput!) { signUp(input: $a) { token } updateProfile(input: $b) { id } }";
  const user = await api.user();
  const variables = { a: { name: "A", password: "hunter2" }, b: { phoneType: "FAX" } };
  const reply = await user.send(query, variables);
  expect(reply.errors?.map(({ extensions }) => Object.keys(extensions.fields ?? {}))).toEqual([
    ["input.email", "input.password"],
    ["input.phoneType"],
  ]);
  const search = new URLSearchParams({
    query: "query ($s: String!) { event(slug: $s) { id } }",
    variables: '{"s":"hunter2"}',
  });
  const last = await fetch(`${server.url}?${search.toString()}`, {
    headers: { "apollo-require-preflight": "1" },
  });
  expect(outcome(await user.send("{ me { id } }"))).toBe("ok");

  await server.printed(new RegExp(last.headers.get("x-request-id") ?? "no id"));
  expect(reply.text + server.output()).not.toMatch(/hunter2|fcs_/);
  const entries = server
    .output()
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as { requestId?: string });
  expect(entries.find(({ requestId }) => requestId === reply.headers.get("x-request-id"))).toMatchObject({
    route: "/graphql",
    status: 400,
  });
});
