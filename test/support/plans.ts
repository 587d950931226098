import { graphql, type GraphQLSchema } from "graphql";
import type { FieldErrors } from "fullclean";
import { Field, InputType } from "type-graphql";
import { unique } from "./database.js";
import { inputSchema } from "./layer.js";

/** An input class with one field, `value`, and its schema. */
export function oneField(type: () => object, ...decorators: PropertyDecorator[]) {
  class Input {
    value: unknown;
  }
  for (const decorator of [Field(type, { nullable: true }), ...decorators.toReversed()])
    decorator(Input.prototype, "value");
  const name = unique("Input");
  InputType(name)(Input);
  const schema = inputSchema(Input);
  return {
    Input,
    schema,
    fields: (value: unknown) =>
      fieldsFrom(schema, `query ($v: ${name}!) { take(input: $v) }`, { v: { value } }),
  };
}

/** Runs the schema in this process, for tests that try thousands of values. Any other error is thrown. */
export async function fieldsFrom(
  schema: GraphQLSchema,
  source: string,
  variableValues: Record<string, unknown>,
) {
  const { errors: [error] = [] } = await graphql({ schema, source, variableValues });
  if (error && !error.extensions.fields) throw error;
  return (error?.extensions.fields ?? {}) as FieldErrors;
}
