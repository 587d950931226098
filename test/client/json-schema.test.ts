import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { constraintTypeDefs, type SyncValidator } from "fullclean";
import { buildSchema, isInputObjectType } from "graphql";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as generated from "../../schema/generated/validators.js";
import { samples, SEED, sentValue } from "../support/arbitrary.js";
import { generatedFor } from "../support/generated.js";

function compiled({ "~standard": { jsonSchema } }: SyncValidator) {
  const ajvs = {
    "draft-07": new Ajv({ allowUnionTypes: true }),
    "draft-2020-12": new Ajv2020({ allowUnionTypes: true }),
  };
  for (const ajv of Object.values(ajvs)) addFormats.default(ajv);
  return Object.entries(ajvs).flatMap(([target, ajv]) =>
    [jsonSchema.input({ target }), jsonSchema.output({ target })].map((schema) => ajv.compile(schema)),
  );
}

/** How many of the values the validator has taken. */
function expectAjvTakes(validator: SyncValidator, values: unknown[]) {
  const tests = compiled(validator);
  const given = values.map(validator.validate).flatMap((result) => (result.issues ? [] : [result.value]));
  for (const value of given)
    for (const check of tests)
      expect({ value, errors: check(value) || check.errors }).toEqual({ value, errors: true });
  return given.length;
}

test("Ajv never refuses what one of the API's validators gives", () => {
  const inputs = Object.values(
    buildSchema(readFileSync("schema/schema.graphql", "utf8")).getTypeMap(),
  ).filter(isInputObjectType);
  const counts = inputs.map((type) =>
    expectAjvTakes(
      Reflect.get(generated, `${type.name}Validator`) as SyncValidator,
      samples(sentValue(type, "input", ["1"]), 300),
    ),
  );
  expect(counts.reduce((sum, count) => sum + count)).toBeGreaterThan(500);
});

const RULES: [string, unknown[], unknown][] = [
  [
    'String @constraint(format: "email")',
    ["a@b.org", "é@ü.org", '"a b"@c.org', "a{}@b.org", "a@xn--bcher-kva.example"],
    "a",
  ],
  ['String @constraint(format: "url")', ["HTTPS://ü.org/é"], "ftp://a.org"],
  [
    'String @constraint(format: "date-time")',
    ["2016-12-31t23:59:60z", "2030-01-01T00:00:00.123456+23:59"],
    "2030-01-01",
  ],
  ['String @constraint(format: "ipv6")', ["::", "::ffff:1.2.3.4", "1:2:3:4:5:6:7::"], ":"],
  ['String @constraint(format: "decimal") @bounds(min: "-1")', ["-0.5", "+.5", "7"], "1e3"],
  ["String @constraint(minLength: 1, maxLength: 1) @notBlank", ["😀"], " "],
  [
    'String @constraint(startsWith: "$(", endsWith: "]", contains: "\\\\", notContains: "^")',
    ["$(\\]"],
    "$(\\^]",
  ],
  ['String @constraint(pattern: "^\\\\p{Lu}")', ["Ж"], "ж"],
  ['String @constraint(pattern: "^\\\\-", maxLength: 1)', ["-"], "--"],
  ['String @constraint(pattern: "^..$")', ["😀", "ab"], "a"],
  ["Float @constraint(multipleOf: 0.1, exclusiveMin: 0, exclusiveMax: 1)", [0.3, 0.7], 1],
  ['Int @constraint(multipleOf: 2) @choices(values: ["2", "3"])', [2], 3],
  ["[[Int]] @constraint(maxItems: 1, min: 1)", [[[1, 2, null]], [null], 1], [[0]]],
  ["[String] @uniqueItems @notNull", [[null, null]], null],
  ["DateTime", ["", "2030-01-01T00:00:00Z"], "soon"],
  ["Tree", [{ value: { value: null } }], { other: 1 }],
  ["By", [{ a: 1 }], { a: 1, b: 1 }],
];

test.each(RULES)("%s", (field, good, bad) => {
  const sdl = `${constraintTypeDefs} scalar DateTime @dateTime input By @oneOf { a: Int b: Int }
    input Tree { value: ${field} name: String @notBlank } type Query { f(tree: Tree): Int }`;
  const validator = generatedFor(buildSchema(sdl)).TreeValidator as SyncValidator;
  const values = good.map((value) => ({ value }));
  expect(expectAjvTakes(validator, values)).toBe(good.length);
  expect(compiled(validator).map((check) => check({ value: bad }))).toEqual([false, false, false, false]);
  const texts = good.filter((value) => typeof value === "string");
  const edits = fc.tuple(fc.nat(99), fc.nat(30), fc.nat(1), fc.constantFrom(...Array.from("a0:.-_+é@ %")));
  const edited = fc
    .sample(edits, { seed: SEED, numRuns: texts.length * 200 })
    .map(([pick, at, cut, added]) => {
      const text = texts[pick % texts.length] ?? "";
      return { value: text.slice(0, at) + added + text.slice(at + cut) };
    });
  expectAjvTakes(validator, edited);
});

test("a target that is not supported throws", () => {
  expect(() =>
    generated.RegisterInputValidator["~standard"].jsonSchema.input({ target: "openapi-3.0" }),
  ).toThrow("not supported");
});
