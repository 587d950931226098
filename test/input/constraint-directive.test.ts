import { makeExecutableSchema } from "@graphql-tools/schema";
import fc from "fast-check";
import { addFormat, constraintTypeDefs, enforceConstraints } from "fullclean";
import { buildSchema, parse, subscribe } from "graphql";
import { validateQuery } from "graphql-constraint-directive";
import { expect, test } from "vitest";
import { SEED } from "../support/arbitrary.js";
import { outcome } from "../support/http.js";
import { serve } from "../support/layer.js";
import { fieldsFrom } from "../support/plans.js";

/** Whether we and the npm package accept a value, under the same SDL. */
function judges(type: string, constraint: string) {
  const schema = buildSchema(
    `${constraintTypeDefs} input In { v: ${type} @constraint(${constraint}) } type Query { f(in: In): Int }`,
  );
  const ours = enforceConstraints(schema);
  const query = "query ($in: In) { f(in: $in) }";
  return async (v: unknown) => ({
    ours: Object.keys(await fieldsFrom(ours, query, { in: { v } })).length === 0,
    theirs:
      (validateQuery as unknown as (...args: unknown[]) => unknown[])(schema, parse(query), { in: { v } })
        .length === 0,
  });
}

const text = (maxLength: number, minLength = 0) =>
  fc.string({ unit: fc.constantFrom("a", "b", "1", "é", "😀"), minLength, maxLength });
const between = (min: number, max: number) => fc.integer({ min, max });
const TEXT_RULES = {
  minLength: between(0, 2), maxLength: between(2, 5), startsWith: text(1, 1), endsWith: text(1, 1), contains: text(2, 1),
  notContains: text(2, 1), pattern: fc.constantFrom("^[ab]*$", "\\d", "^.{2}"),
}; // prettier-ignore
const NUMBER_RULES = {
  min: between(-3, 0),
  max: between(1, 6),
  exclusiveMin: between(-3, 0),
  exclusiveMax: between(1, 6),
};
const LIST_RULES = { minItems: between(0, 2), maxItems: between(2, 3) };
const FORMATTED = [
  "a@b.org",
  "a@b",
  "1.2.3.4",
  "1.2.3",
  "::1",
  "::g",
  "YQ==",
  "YQ=",
  "https://a.org/b",
  "2020-02-29T10:00:00Z",
  "no way",
];

test.each<[string, Record<string, fc.Arbitrary<unknown>>, fc.Arbitrary<unknown>]>([
  ["String", TEXT_RULES, fc.option(text(6))],
  ["ID", TEXT_RULES, text(6)],
  ["Int", { ...NUMBER_RULES, multipleOf: between(1, 3) }, fc.option(between(0, 8))],
  ["Float", NUMBER_RULES, between(-16, 28).map((value) => value / 4)],
  ["[String!]", { ...TEXT_RULES, ...LIST_RULES }, fc.array(text(4), { maxLength: 4 })],
  ["[Int!]", { ...NUMBER_RULES, ...LIST_RULES }, fc.array(between(-4, 7), { maxLength: 4 })],
  [
    "String",
    { format: fc.constantFrom("email", "ipv4", "ipv6", "byte", "uuid", "date-time") },
    fc.constantFrom(...FORMATTED),
  ],
])("on %s, the verdicts are graphql-constraint-directive's (case %#)", async (type, rules, values) => {
  const constraints = fc.subarray(Object.entries(rules), {
    minLength: 1,
    maxLength: Math.min(3, Object.keys(rules).length),
  });
  const verdicts = new Set<boolean>();
  const agree = async (limits: object, sample: unknown[]) => {
    const judge = judges(
      type,
      Object.entries(limits)
        .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
        .join(", "),
    );
    for (const value of sample) {
      const { ours, theirs } = await judge(value);
      expect({ value, valid: ours }).toEqual({ value, valid: theirs });
      verdicts.add(ours);
    }
  };
  const limits = constraints.chain((chosen) => fc.record(Object.fromEntries(chosen)));
  await fc.assert(fc.asyncProperty(limits, fc.array(values, { minLength: 10, maxLength: 10 }), agree), {
    seed: SEED,
    numRuns: 30,
  });
  expect(verdicts.size).toBe(2);
});

test.each<[string, string, unknown, boolean]>([
  ["[Int]", "minItems: 1", undefined, true],
  ["String", "maxLength: 0", "a", false],
  ["[Int]", "maxItems: 0", [1], false],
  ["String", "maxLength: 1", "❤️", false],
  ["Int", "multipleOf: 2", -3, false],
  ["Float", "multipleOf: 0.01", 1234.56, true],
  ["String", 'format: "date"', "2020-01-01T10:00", false],
  ["String", 'format: "date-time"', "2021-02-30T10:00:00Z", false],
  ["String", 'format: "uri"', "example.org", false],
  ["String", 'format: "uri"', "urn:isbn:0451450523", true],
  ["String", 'format: "ipv6"', "fe80::1%eth0", false],
  ["String", 'format: "email"', "a\u200b@example.org", false],
  ["String", 'format: "uuid"', "00000000-0000-0000-0000-000000000001", true],
])("deliberately, %s @constraint(%s) on %j is %s", async (type, constraint, value, valid) => {
  expect(await judges(type, constraint)(value)).toEqual({ ours: valid, theirs: !valid });
});

test("a schema-first server gets normalised arguments, its own formats and its own messages", async () => {
  addFormat("shout", (value) => value.endsWith("!"));
  const typeDefs = /* GraphQL */ `
    enum Tone {
      LOW
      HIGH
    }
    interface Greeter {
      greet(name: String! @constraint(minLength: 2)): String
    }
    type Host implements Greeter {
      greet(name: String!): String
    }
    type Query {
      host: Greeter
      echo(
        text: String! @normalize(trim: true) @constraint(format: "shout", errorMessage: "Louder.")
        tone: Tone @choices(values: ["HIGH"]) @report(rule: "choices", code: "TOO_QUIET")
      ): String
    }
  `;
  const resolvers = {
    Tone: { LOW: 0, HIGH: 1 },
    Query: { echo: (_: unknown, args: object) => JSON.stringify(args), host: () => ({ __typename: "Host" }) },
  };
  const send = await serve(
    enforceConstraints(makeExecutableSchema({ typeDefs: [constraintTypeDefs, typeDefs], resolvers })),
  );
  expect((await send(`{ echo(text: " hi! ", tone: HIGH) }`)).data).toEqual({
    echo: '{"text":"hi!","tone":1}',
  });
  expect((await send(`{ echo(text: "hi", tone: LOW) }`)).errors?.[0]?.extensions.fields).toEqual({
    text: [{ code: "INVALID_FORMAT", message: "Louder.", params: { format: "shout" } }],
    tone: [{ code: "TOO_QUIET", message: "This value is not valid.", params: { choices: ["HIGH"] } }],
  });
  expect(outcome(await send(`{ host { greet(name: "a") } }`))).toEqual({ name: "TOO_SHORT min=2" });
});

test("a subscription is refused before it starts", async () => {
  const schema = buildSchema(
    `${constraintTypeDefs} type Query { a: Int } type Subscription { tick(n: Int @constraint(min: 1)): Int }`,
  );
  const result = await subscribe({
    schema: enforceConstraints(schema),
    document: parse("subscription { tick(n: 0) }"),
  });
  expect(result).toMatchObject({ errors: [{ extensions: { fields: { n: [{ code: "TOO_SMALL" }] } } }] });
});
