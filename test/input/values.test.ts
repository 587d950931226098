import * as cv from "class-validator";
import {
  addFormat,
  After,
  Assert,
  Bounds,
  constraintTypeDefs,
  enforceConstraints,
  Format,
  Normalize,
  printValidatedSchema,
  Round,
} from "fullclean";
import { buildSchema } from "graphql";
import { GraphQLBigInt } from "graphql-scalars";
import { Args, ArgsType, Field, InputType, Int, Query, Resolver } from "type-graphql";
import { expect, test } from "vitest";
import { clientOf, generatedFor } from "../support/generated.js";
import { accepted, codesOf, inputSchema, serve } from "../support/layer.js";
import { fieldsFrom, oneField } from "../support/plans.js";

const text = () => Field(() => String, { nullable: true });

@InputType()
@Assert(
  { $or: [{ sale: null }, { sale: { $lt: { $field: "price" } } }] },
  { at: "sale", code: "NO_DISCOUNT" },
)
class Offer {
  @text() @cv.IsDecimal() @Round(2) @cv.IsPositive() @cv.Max(1000) price?: string;
  @text() @cv.IsNumberString() @cv.IsDivisibleBy(0.05) sale?: string;
  @text() @Format("decimal") @After("price") ceiling?: string;
  @text() @Format("integer") @Bounds({ max: 2n ** 53n, code: "TOO_LONG_A_SERIAL" }) serial?: string;
  @Field(() => GraphQLBigInt, { nullable: true }) @cv.Min(0) big?: bigint;
  @text() @Format("date") @cv.MinDate(new Date("2030-01-01")) firstDay?: string;
  @text() @Format("date") @After("firstDay", { orEqual: true }) lastDay?: string;
  @text() @Format("time") @Bounds({ min: "08:00", max: "18:00" }) opens?: string;
  @text() @Format("time") @After("opens") closes?: string;
  @Field(() => Date, { nullable: true }) @cv.MaxDate(new Date("2040-01-01")) at?: Date;
}

const schema = inputSchema(Offer);
const inBrowser = clientOf(schema, "Offer");

test.each<[object, string[]]>([
  [{ price: "19.99", sale: "9.95", ceiling: "100" }, []],
  [{ price: "1000.004" }, []],
  [{ price: "1000.005" }, ["price TOO_LARGE"]],
  [{ price: "0.004" }, ["price TOO_SMALL"]],
  [{ price: "12,50", sale: "20" }, ["price INVALID_FORMAT"]],
  [{ price: "1e2" }, ["price INVALID_FORMAT"]],
  [{ price: "9".repeat(100_000) }, ["price INVALID_FORMAT"]],
  [{ price: "9", sale: "10" }, ["sale NO_DISCOUNT"]],
  [{ sale: "10" }, ["sale NO_DISCOUNT"]],
  [{ price: "9", sale: "0.07" }, ["sale INVALID_FORMAT"]],
  [{ price: "9", ceiling: "9.000" }, ["ceiling OUT_OF_ORDER"]],
  [{ price: "9", ceiling: "9.000000000000000000001" }, []],
  [{ serial: "9007199254740992", big: "9007199254740993" }, []],
  [{ serial: "9007199254740993", big: "-9007199254740993" }, ["serial TOO_LONG_A_SERIAL", "big TOO_SMALL"]],
  [{ firstDay: "2030-01-01", lastDay: "2030-01-01" }, []],
  [{ firstDay: "2029-12-31", at: "2040-01-01T00:00:00-01:00" }, ["firstDay TOO_SMALL", "at TOO_LARGE"]],
  [{ firstDay: "2030-01-02", lastDay: "2030-01-01" }, ["lastDay OUT_OF_ORDER"]],
  [{ opens: "18:00:00", closes: "24:00" }, []],
  [{ opens: "18:00:01", closes: "25:00" }, ["opens TOO_LARGE", "closes INVALID_FORMAT"]],
  [{ opens: "09:00", closes: "09:00:00" }, ["closes OUT_OF_ORDER"]],
])("the server and the generated validator judge exactly (case %#)", async (v, expected) => {
  const fields = await fieldsFrom(schema, "query ($v: Offer!) { take(input: $v) }", { v });
  const onServer = Object.entries(fields).flatMap(([key, errors]) =>
    errors.map(({ code }) => `${key.slice(6)} ${code}`),
  );
  expect({ onServer, inBrowser: await inBrowser(v) }).toEqual({ onServer: expected, inBrowser: expected });
});

test("decimal text is rounded on its digits, and stays text", async () => {
  const rounded = async (price: string) => ((await accepted(Offer, { price })) as Offer).price;
  expect([await rounded("1.005"), await rounded("99.999"), await rounded("5")]).toEqual([
    "1.01",
    "100.00",
    "5",
  ]);
});

test("a date that was worked out at the start is not published", () => {
  const { schema: moving } = oneField(() => Date, cv.MaxDate(new Date(1_900_000_000_123)));
  expect(printValidatedSchema(moving)).toContain('value: DateTime @serverOnly(rules: ["TOO_LARGE"])');
});

test("an assertion is published, described and enforced on arguments, and from SDL", async () => {
  @ArgsType()
  @Assert({ to: { $gte: { $field: "from" } } }, { at: "to", code: "BACKWARDS", message: 'Not "backwards".' })
  class Range {
    @Field(() => Int) from!: number;
    @Field(() => Int) to!: number;
  }
  @Resolver()
  class Ranges {
    @Query(() => Int, { nullable: true })
    size(@Args(() => Range) { from, to }: Range) {
      return to - from;
    }
  }
  const send = await serve({ resolvers: [Ranges] });
  const sdl = printValidatedSchema(send.schema);
  expect(sdl).toContain("Must hold: `to >= from`.");
  for (const server of [send, await serve(enforceConstraints(buildSchema(sdl)))]) {
    const { errors } = await server("{ size(from: 2, to: 1) }");
    expect(errors?.[0]?.extensions.fields).toEqual({
      to: [{ code: "BACKWARDS", message: 'Not "backwards".', params: {} }],
    });
    expect(await codesOf(server("{ size(from: 2, to: 2) }"))).toBe("ok");
  }
  const mistaken = `${constraintTypeDefs} type Query { f(a: Int): Int @assert(condition: "{") }`;
  expect(() => enforceConstraints(buildSchema(mistaken))).toThrow(/^Query\.f: /);
});

test("an assertion that reads what users' code has changed is left to the server", () => {
  @InputType()
  @Assert({ word: { $ne: "no" } }, { code: "REFUSED" })
  class Said {
    @Field() @Normalize((word: string) => word.slice(0, 2)) word!: string;
  }
  expect(generatedFor(inputSchema(Said)).SaidServerOnly).toEqual({ "": ["REFUSED"], word: ["NORMALIZER"] });
});

test("a program's own format keeps its name, and no client checks it as the built-in one", async () => {
  addFormat("time", (value) => value.endsWith("am"));
  const { schema: own, fields } = oneField(() => String, Format("time"));
  expect(await fields("9am")).toEqual({});
  expect(Object.entries(generatedFor(own)).find(([name]) => name.endsWith("ServerOnly"))?.[1]).toEqual({
    value: ["OWN_FORMAT", "INVALID_FORMAT"],
  });
});
