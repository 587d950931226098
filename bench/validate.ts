import { SchemaSpecs } from "#dist/input/schema-specs.js";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { validateSync } from "class-validator";
import { buildValidatedSchema, createValidator, type Validator } from "fullclean";
import type { GraphQLInputObjectType } from "graphql";
import { deepStrictEqual } from "node:assert";
import { z } from "zod";
import { callsPerSecond, contest, report } from "./measure.js";
import { Batch, batchOf, BatchResolver, MAX_RECORDS, Person, Place, ROLES } from "./records.js";

/** The decorators' rules, on raw JSON: types and unknown fields are checked too, and messages are rendered. */
export function fullcleanValidator(): Validator {
  const type = buildValidatedSchema({ resolvers: [BatchResolver] }).getType(
    "Batch",
  ) as GraphQLInputObjectType;
  return createValidator(new SchemaSpecs().ofInput(type));
}

const text = z.string().min(1).max(100);
const zod = z.strictObject({
  people: z
    .array(
      z.strictObject({
        name: text,
        email: z.email(),
        age: z.int().min(0).max(150),
        role: z.enum(ROLES),
        address: z.strictObject({ city: text, zip: z.string().regex(/^\d{5}$/) }),
      }),
    )
    .max(MAX_RECORDS),
});

const object = (properties: object): object => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});
const jsonText = { type: "string", minLength: 1, maxLength: 100 };
const ajv = addFormats.default(new Ajv({ allErrors: true })).compile(
  object({
    people: {
      type: "array",
      maxItems: MAX_RECORDS,
      items: object({
        name: jsonText,
        email: { type: "string", format: "email" },
        age: { type: "integer", minimum: 0, maximum: 150 },
        role: { enum: ROLES },
        address: object({ city: jsonText, zip: { type: "string", pattern: "^\\d{5}$" } }),
      }),
    },
  }),
);

/** class-validator needs instances. They are made before the clock starts. */
function instanceOf({ people }: Batch): Batch {
  const instances = people.map((person) =>
    Object.assign(new Person(), person, { address: Object.assign(new Place(), person.address) }),
  );
  return Object.assign(new Batch(), { people: instances });
}

export async function run(): Promise<void> {
  const fullclean = fullcleanValidator();
  const cases = {
    "100 valid records": batchOf(100),
    "1 valid record": batchOf(1),
    "100 records, a tenth invalid": batchOf(100, true),
  };
  for (const [title, batch] of Object.entries(cases)) {
    const instance = instanceOf(batch);
    // Each gives the indexes of the records that it refuses.
    const verdicts: Record<string, () => unknown[]> = {
      Fullclean: () =>
        (fullclean.validate(batch) as { issues?: { path: unknown[] }[] }).issues?.map(
          ({ path }) => path[1],
        ) ?? [],
      "class-validator": () =>
        validateSync(instance)[0]?.children?.map(({ property }) => Number(property)) ?? [],
      Zod: () => zod.safeParse(batch).error?.issues.map(({ path }) => path[1]) ?? [],
      Ajv: () =>
        ajv(batch) ? [] : (ajv.errors ?? []).map(({ instancePath }) => Number(instancePath.split("/")[2])),
    };
    for (const verdict of Object.values(verdicts)) deepStrictEqual(verdict(), verdicts.Fullclean?.());
    const rounds = Object.entries(verdicts).map(
      ([name, verdict]) => [name, () => callsPerSecond(verdict)] as const,
    );
    report(`Validate ${title}`, await contest(Object.fromEntries(rounds)));
  }
}
