import { getIntrospectionQuery } from "graphql";
import { auditServer } from "graphql-http";
import { request } from "node:http";
import { describe, expect, test } from "vitest";
import { at, Client, eventInput, op, startApi } from "../support/api.js";
import { connect, untilBlocked } from "../support/database.js";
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
  const aliases = (count: number, field: string) => times(count, (index) => `a${index}: ${field}`).join(" ");
  const doubling = times(
    30,
    (index) => `fragment F${index} on Query { a${index}: me { id } ...F${index + 1} ...F${index + 1} }`,
  ).join(" ");

  test.each<[string, string, object?]>([
    ["values", "{ __typename }", { list: times(100_000, () => 1) }],
    ["keys", "{ __typename }", Object.fromEntries(times(2001, (index) => [`k${index}`, 1]))],
    ["queryLength", `{ event(slug: "${"s".repeat(1_000_000)}") { id } }`],
    ["lines", `{ events(first: """${"\r".repeat(50_000)}""") { nodes { id } } }`],
    ["operations", times(201, (index) => `query Q${index} { __typename }`).join(" ")],
    [
      "cost",
      `{ events(first: 20) { nodes { ${aliases(100, "reviews(first: 100) { pageInfo { hasNextPage } }")} } } }`,
    ],
    ["cost", `{ events(first: 100) { nodes { ${aliases(100, "invites(first: 0) { __typename }")} } } }`],
    [
      "cost",
      `{ __schema { ${aliases(50, "types { fields { ...F } }")} } } fragment F on __Field { ${aliases(50, "name")} }`,
    ],
    // The literal is refused before anything runs, but the other arguments are still judged.
    [
      "cost",
      `query ($s: String!) { ${aliases(99, "event(slug: $s) { id }")} event(slug: 1) { id } }`,
      { s: "s".repeat(1_000_000) },
    ],
    ["cost", `{ ${aliases(25, 'events(first: 1, filter: { text: "a" }) { __typename }')} }`],
    ["cost", `{ me { ${aliases(25, "events(first: 1) { __typename }")} } }`],
    ["cost", `{ me { registrations(first: 100) { edges { node { ${aliases(50, "position")} } } } } }`],
    ["tokens", `{ events(filter: { tags: [${'"a" '.repeat(15_000)}] }) { nodes { id } } }`],
    ["depth", `{ me { ${nest("registrations(first: 1) { nodes { event {", "} } }", 7, "id")} } }`],
    ["depth", nest("{ a ", "}", 4900)],
    ["nameLength", `{ ${"a".repeat(101)}: __typename }`],
    ["cost", `{ events(first: 100) { nodes { ${aliases(100, "description")} } } }`],
    [
      "cost",
      `query ($s: String!) { ${aliases(100, "event(slug: $s) { id }")} }`,
      { s: "s".repeat(1_000_000) },
    ],
    ["aliases", `{ ${aliases(101, "__typename")} }`],
    ["mutationFields", `mutation { ...F } fragment F on Mutation { ${aliases(21, "signOut")} }`],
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
    const attendees = times(30_000, () => ({ name: "a", email: "a@b.org" }));
    expect(await user.try(op.RegisterDocument, { input: { eventId: "1", attendees } })).toEqual({
      "input.attendees": "TOO_MANY max=100",
    });
    const input = Object.fromEntries(times(2000, (index) => [`k${index}`, 1]));
    expect((await user.send(op.RegisterDocument, { input })).errors).toMatchObject([
      { extensions: { truncated: true } },
    ]);
  });

  test("the limits hold for a GET, and count nothing inside a string", async () => {
    const search = new URLSearchParams({ query: "{ __typename }", variables: `{"a":${nest("[", "]", 33)}}` });
    const response = await fetch(`${server.url}?${search.toString()}`, { headers: JSON_TYPE });
    expect(await response.json()).toMatchObject({ errors: [{ extensions: { limit: "variableDepth" } }] });
    const within = { a: JSON.parse(nest("[", "]", 32)) as unknown, text: '\\"[{,:'.repeat(100_000) };
    expect(await stranger.try("{ __typename }", within)).toBe("ok");
  });

  test("a reply has at most 100 errors below its root fields, and at most 16 MiB", async () => {
    const user = await api.user();
    const fields = { description: `a${"\u0001".repeat(4999)}`, tags: ["large"], startsAt: at(1) };
    const inputs = times(100, () => eventInput(fields));
    await user.get(op.CreateEventsDocument, { inputs });
    const ofEvents = (selection: string) =>
      `events(first: 100, filter: { tags: "large" }) { nodes { ${selection} } }`;

    const { errors = [] } = await stranger.send(
      `{ ${ofEvents(aliases(10, "invites(first: 1) { __typename }"))} last: event(slug: "${"s".repeat(1001)}") { id } }`,
    );
    expect(errors.map(({ extensions }) => extensions.limit ?? extensions.code).sort()).toEqual([
      "BAD_USER_INPUT",
      ...times(100, () => "UNAUTHENTICATED"),
      "errors",
    ]);
    expect(await stranger.try(`{ ${ofEvents(aliases(5, "description"))} }`)).toBe("ok");
    expect(await stranger.send(`{ ${ofEvents(aliases(6, "description"))} }`)).toMatchObject({
      data: null,
      errors: [{ extensions: { code: "LIMIT_EXCEEDED", limit: "replyBytes", max: 16 * 1024 * 1024 } }],
    });
  });

  test("an address runs one of the costliest requests at a time, and small ones pass those that wait", async () => {
    const gate = await connect(api.databaseUrl);
    await gate.query("begin; lock table event_listing");
    const costly =
      "{ events(first: 100) { nodes { reviews(first: 100) { nodes { id score createdAt authorName } } } } }";
    const replies = Promise.all(times(12, () => stranger.send(costly)));
    await untilBlocked(api.databaseUrl);
    expect(await stranger.try('{ event(slug: "none") { id } }')).toBe("ok");
    expect(
      await api.sql("select from pg_locks where not granted and relation = 'event_listing'::regclass"),
    ).toHaveLength(1);
    await gate.end();
    expect(tally(await replies)).toEqual({ ok: 12 });
  });

  test("long queries that all differ do not fill a small heap", async () => {
    const small = await startServer({
      DATABASE_URL: api.databaseUrl,
      NODE_OPTIONS: "--max-old-space-size=160",
    });
    for (let index = 0; index < 100; index++) {
      const query = `{ event(slug: "a-slug-of-some-length-${index}") { id } } # é€${" ".repeat(990_000)}`;
      expect(await new Client(small.url).try(query)).toBe("ok");
    }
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

test.each([
  "subscription { x }",
  "subscription { __typename }",
  "{ ...F } fragment F on Query { ...F }",
  "{ ...constructor __type(name: {}) { name } __schema { nothing { name } } }",
])("%s is a 400", async (query) => {
  const { status, errors } = await stranger.send(query);
  expect([status, errors?.[0]?.extensions.code]).toEqual([400, "GRAPHQL_VALIDATION_FAILED"]);
});

test("a Host that is no host is a 400", async () => {
  const status = await new Promise((resolve) => {
    request(server.url, { method: "POST", headers: { ...JSON_TYPE, host: "a b" } }, (response) => {
      resolve(response.resume().statusCode);
    }).end('{"query":"{ __typename }"}');
  });
  expect(status).toBe(400);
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

describe("one client", async () => {
  const settings = { DATABASE_URL: api.databaseUrl, TRUSTED_PROXIES: "127.0.0.1, 10.0.0.0/8" };
  const [limited, unlimited] = await Promise.all([
    startServer({ ...settings, RATE_LIMIT: "2" }),
    startServer(settings),
  ]);

  test.each([
    ["a /64", ["2001:db8:0:1::1", "2001:DB8:0:1:ffff::2", "[2001:db8:0:1::3]:5000"], "2001:db8:0:2::1"],
    ["every port", ["192.0.2.1:5000", "192.0.2.1:5001", "::ffff:192.0.2.1"], "::ffff:192.0.2.2"],
    [
      "whoever is behind proxies that give their ports",
      ["192.0.2.3:1, 10.0.0.1:1", "192.0.2.9, 192.0.2.3, 10.0.0.2:2", "192.0.2.3"],
      "192.0.2.4, 10.0.0.1:1",
    ],
    ["whatever is no address", ["unknown", "_hidden", "192.0.2.300"], "192.0.2.5"],
  ])("is %s, for the rate limit", async (_, same, another) => {
    const outcomes: unknown[] = [];
    for (const address of [...same, another])
      outcomes.push(
        outcome(await new Client(limited.url).send("{ __typename }", {}, { "x-forwarded-for": address })),
      );
    expect(outcomes).toEqual(["ok", "ok", "RATE_LIMITED", "ok"]);
  });

  test("is the same for failed sign-ins", async () => {
    const input = { email: "nobody@example.org", password: "wrong" };
    const signIn = (address: string) =>
      new Client(unlimited.url).send(op.SignInDocument, { input }, { "x-forwarded-for": address });
    await Promise.all(times(10, (index) => signIn(`[2001:db8::${index}]:${5000 + index}`)));
    expect([outcome(await signIn("2001:db8::ff")), outcome(await signIn("2001:db8:1::1"))]).toEqual([
      "RATE_LIMITED",
      "UNAUTHENTICATED",
    ]);
  });
});

test("at the trace level, a request that HTTP refuses leaves none of its bytes in the log", async () => {
  const traced = await startServer({ DATABASE_URL: api.databaseUrl, LOG_LEVEL: "trace" });
  const headers = { authorization: "Bearer fcs_secret" };
  expect((await fetch(`${traced.url}?query=${"secret".repeat(4000)}`, { headers })).status).toBe(431);
  const entry = await traced.printed(/.*HPE_HEADER_OVERFLOW.*\n/);
  expect((JSON.parse(entry) as { err: object }).err).toEqual({
    type: "Error",
    message: "Parse Error: Header overflow",
    code: "HPE_HEADER_OVERFLOW",
    stack: expect.any(Array) as unknown,
  });
  expect(traced.output()).not.toContain("secret");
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
