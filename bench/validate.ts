import { SchemaSpecs } from "#dist/input/schema-specs.js";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import addKeywords from "ajv-keywords";
import { validateSync } from "class-validator";
import { buildValidatedSchema, createValidator, type Validator } from "fullclean";
import { createValidator as createInBrowser } from "fullclean/client";
import type { GraphQLInputObjectType } from "graphql";
import { deepStrictEqual } from "node:assert";
import { z } from "zod";
import { callsPerSecond, contest, report } from "./measure.js";
import { Batch, BatchResolver } from "./records.js";
import { SHAPES, type Shape } from "./shapes.js";

/** The decorators' rules, on raw JSON: types and unknown fields are checked too, and messages are rendered. */
export function fullcleanValidator(Input: Shape["Input"] = Batch, create = createValidator): Validator {
  const schema = buildValidatedSchema({ resolvers: [BatchResolver], orphanedTypes: [Input] });
  return create(new SchemaSpecs().ofInput(schema.getType(Input.name) as GraphQLInputObjectType));
}

/** The indexes of the records that a library refuses. */
type Verdict = (value: object) => unknown[];

function verdictsOf({ Input, zod, jsonSchema, instanceOf }: Shape, value: object): Record<string, Verdict> {
  const ours =
    (validator: Validator): Verdict =>
    (sent) =>
      (validator.validate(sent) as { issues?: { path: unknown[] }[] }).issues?.map(({ path }) => path[1]) ??
      [];
  const theirs =
    (schema: z.ZodType): Verdict =>
    (sent) =>
      schema.safeParse(sent).error?.issues.map(({ path }) => path[1]) ?? [];
  // It must find every issue, as the others do. On valid input that costs it nothing.
  const ajv = addKeywords
    .default(addFormats.default(new Ajv({ allErrors: true }), { mode: "fast" }), "transform")
    .compile(jsonSchema);
  const instance = instanceOf?.(value as never);
  return {
    Fullclean: ours(fullcleanValidator(Input)),
    "Fullclean in a browser": ours(fullcleanValidator(Input, createInBrowser)),
    Ajv: (sent) =>
      ajv(sent) ? [] : (ajv.errors ?? []).map(({ instancePath }) => Number(instancePath.split("/")[2])),
    "Zod, compiled": theirs(z.compile(zod)),
    Zod: theirs(zod),
    ...(instance && {
      "class-validator": () =>
        validateSync(instance)[0]?.children?.map(({ property }) => Number(property)) ?? [],
    }),
  };
}

export async function run(): Promise<void> {
  const cases = [
    ...Object.entries(SHAPES).map(([name, shape]) => [`100 ${name}`, shape, 100, false] as const),
    ["1 person", SHAPES.people, 1, false] as const,
    ["100 people, a tenth invalid", SHAPES.people, 100, true] as const,
  ];
  for (const [title, shape, count, flawed] of cases) {
    const verdicts = (isFlawed: boolean): [string, () => unknown[]][] =>
      Object.entries(verdictsOf(shape, shape.valueOf(count, isFlawed))).map(([name, verdict]) => {
        const own = shape.valueOf(count, isFlawed);
        return [name, () => verdict(own)];
      });
    const refused = verdicts(true).map(([, verdict]) => verdict());
    for (const indexes of refused) deepStrictEqual(indexes, refused[0]);
    const contestants = verdicts(flawed);
    for (const [, verdict] of contestants) deepStrictEqual(verdict(), flawed ? refused[0] : []);
    const rounds = contestants.map(([name, verdict]) => [name, () => callsPerSecond(verdict, 60)] as const);
    // Many short turns, so that a change in the machine's speed meets them all alike.
    report(`Validate ${title}`, await contest(Object.fromEntries(rounds), 41));
  }
}
