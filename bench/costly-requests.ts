import { LIMITS } from "#dist/server/limits/limits.js";

/** A request that grows with `size`, until it meets `limit`. */
export interface CostlyRequest {
  readonly name: string;
  readonly limit: keyof typeof LIMITS;
  /** A size that is past the limit. */
  readonly tooLarge: number;
  readonly signedIn?: boolean;
  readonly body: (size: number) => { query: string; variables?: object; operationName?: string };
}

const list = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
const repeat = (count: number, make: (index: number) => string): string => list(count, make).join(" ");
const aliases = (count: number, field: string): string => repeat(count, (index) => `a${index}: ${field}`);
const keys = (count: number, prefix = ""): object =>
  Object.fromEntries(list(count, (index) => [`${prefix}k${index}`, 1]));

const FILTER = "query ($f: EventFilter) { events(filter: $f) { nodes { id } } }";
const filtered = (f: unknown) => ({ query: FILTER, variables: { f } });
const ofEvents = (selection: string) => ({ query: `{ events(first: 100) { nodes { ${selection} } } }` });
const BODY = { limit: "bodyBytes", tooLarge: LIMITS.bodyBytes } as const;
const COST = { limit: "cost", tooLarge: 100 } as const;

const longAlias = (index: number): string => `a${index}`.padEnd(LIMITS.nameLength, "x");

const eventInput = (index: number): object => ({
  slug: `new-${index}`,
  title: "Event",
  description: "d".repeat(1500),
  startsAt: "2100-01-01T00:00:00Z",
  endsAt: "2100-01-02T00:00:00Z",
  capacity: 1,
  tags: list(10, (tag) => `new-${index}-${tag}`),
});

export const COSTLY_REQUESTS: readonly CostlyRequest[] = [
  {
    name: "a tag of combining marks",
    ...BODY,
    body: (n) => filtered({ tags: ["\u0323\u0301".repeat(n >> 2)] }),
  },
  { name: "one long unknown key", ...BODY, body: (n) => filtered({ ["k".repeat(n)]: 1 }) },
  {
    name: "a literal of escapes for an Int",
    limit: "queryLength",
    tooLarge: LIMITS.queryLength,
    body: (n) => ({ query: `{ events(first: "${"\\n".repeat(n)}") { nodes { id } } }` }),
  },
  {
    name: "objects of unknown keys",
    limit: "values",
    tooLarge: 51,
    body: (n) => filtered({ tags: list(n, (index) => keys(LIMITS.keys - 1, String(index))) }),
  },
  {
    name: "a list of tags",
    limit: "values",
    tooLarge: LIMITS.values,
    body: (n) => filtered({ tags: list(n, (index) => String(index).padEnd(18, "é")) }),
  },
  {
    name: "undeclared variables",
    limit: "keys",
    tooLarge: 2001,
    body: (n) => ({ query: FILTER, variables: keys(n) }),
  },
  {
    name: "nested lists",
    limit: "variableDepth",
    tooLarge: 40,
    body: (n) => filtered({ tags: list(2500, (): unknown => JSON.parse("[".repeat(n) + "]".repeat(n))) }),
  },
  {
    name: "a block string for an Int",
    limit: "lines",
    tooLarge: LIMITS.lines,
    body: (n) => ({ query: `{ events(first: """${` ${"x".repeat(17)}\n`.repeat(n)}""") { nodes { id } } }` }),
  },
  {
    name: "literals of the wrong type",
    limit: "tokens",
    tooLarge: LIMITS.tokens,
    body: (n) => ({ query: `{ events(filter: { tags: [${"1 ".repeat(n)}] }) { nodes { id } } }` }),
  },
  {
    name: "operations that share a fragment of variables",
    limit: "operations",
    tooLarge: 201,
    body: (n) => ({
      operationName: "Q0",
      query: `${repeat(n, (index) => `query Q${index}($a: String!) { ...F }`)}
        fragment F on Query { events(filter: { tags: [${"$a ".repeat(6000)}] }) { nodes { id } } }`,
    }),
  },
  {
    name: "unknown fields with long names",
    limit: "nameLength",
    tooLarge: 101,
    body: (n) => ({ query: `{ ${repeat(4999, (index) => `f${index}`.padEnd(n, "x"))} }` }),
  },
  {
    name: "registrations of events of registrations",
    limit: "depth",
    tooLarge: 7,
    signedIn: true,
    body: (n) => ({
      query: `{ me { ${"registrations(first: 3) { nodes { event { ".repeat(n)} id ${"} } } ".repeat(n)} } }`,
    }),
  },
  {
    name: "searches for 100 tags",
    limit: "aliases",
    tooLarge: 101,
    signedIn: true,
    body: (n) => ({
      query: `query ($f: EventFilter) { ${aliases(n, "events(first: 100, filter: $f) { nodes { id } }")} }`,
      variables: { f: { tags: list(100, (index) => `tag${index}`) } },
    }),
  },
  {
    name: "fragments of repeated fields",
    limit: "selections",
    tooLarge: 100,
    body: (n) => ({
      query: `{ ${aliases(n, 'event(slug: "") { ...F }')} } fragment F on Event { ${"venue { id } ".repeat(49)} }`,
    }),
  },
  {
    name: "one field with long arguments",
    limit: "repeats",
    tooLarge: 51,
    body: (n) => ({ query: `{ ${`event(slug: "${"s".repeat(19_000)}") { id } `.repeat(n)} }` }),
  },
  {
    name: "dry runs of 100 events with 10 new tags each",
    limit: "mutationFields",
    tooLarge: 21,
    signedIn: true,
    body: (n) => ({
      query: `mutation ($i: [CreateEventInput!]!) { ${aliases(n, "createEvents(inputs: $i) @dryRun { id }")} }`,
      variables: { i: list(100, eventInput) },
    }),
  },
  {
    name: "pages of which nothing is selected",
    ...COST,
    body: (n) => ofEvents(aliases(n, "reviews(first: 100) { pageInfo { hasNextPage } }")),
  },
  {
    name: "pages of one row",
    ...COST,
    body: (n) => ofEvents(aliases(n, "reviews(first: 1) { nodes { authorName } }")),
  },
  {
    name: "pages of events with their venues",
    ...COST,
    body: (n) => ({ query: `{ ${aliases(n, "events(first: 100) { nodes { venue { id } } }")} }` }),
  },
  {
    name: "guest lists",
    ...COST,
    signedIn: true,
    body: (n) =>
      ofEvents(
        `registrations(first: ${n}) { nodes { id name diet createdAt event { id } attendee { email } } }`,
      ),
  },
  {
    name: "dates under long aliases",
    ...COST,
    body: (n) =>
      ofEvents(
        `reviews(first: ${n}) { nodes { ${repeat(99, (index) => `${longAlias(index)}: createdAt`)} } }`,
      ),
  },
  {
    name: "introspection",
    ...COST,
    body: (n) => ({
      query: `{ __schema { ${aliases(n, "types { fields { type { ...T ofType { ...T } } } }")} } }
        fragment T on __Type { name kind fields { name description args { name defaultValue } } }`,
    }),
  },
  { name: "refused fields", ...COST, body: (n) => ofEvents(aliases(n, "invites(first: 0) { __typename }")) },
  {
    name: "null for a directive's condition",
    ...COST,
    body: (n) => ({
      query: `query ($b: Boolean = true) ${ofEvents(aliases(n, "venue { id @include(if: $b) }")).query}`,
      variables: { b: null },
    }),
  },
  {
    name: "a refused list for many fields",
    ...COST,
    body: (n) => ({
      query: `query ($f: EventFilter) { ${aliases(n, "events(filter: $f) { __typename }")} }`,
      variables: { f: { tags: list(100, () => "\u0323\u0301".repeat(2000)), from: 1 } },
    }),
  },
  {
    name: "descriptions of control characters",
    limit: "replyBytes",
    tooLarge: 19,
    body: (n) => ofEvents(aliases(n, "description")),
  },
];
