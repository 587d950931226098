import { buildValidatedSchema, type FieldErrors, type ValidatedSchemaOptions } from "fullclean";
import { graphql, type GraphQLSchema } from "graphql";
import { Arg, buildSchemaSync, Query, Resolver, type ArgOptions } from "type-graphql";
import { summarize } from "./http.js";

/** A resolver class with the query `take(input:)`. */
export function takerOf(type: () => object, options?: ArgOptions) {
  @Resolver()
  class Taker {
    @Query(() => Boolean, { nullable: true })
    take(@Arg("input", type, options) _input: object) {
      return true;
    }
  }
  return Taker;
}

async function errorOf(schema: GraphQLSchema, source: string, variableValues?: Record<string, unknown>) {
  const { errors: [error] = [] } = await graphql({ schema, source, variableValues });
  if (error && error.extensions.code !== "BAD_USER_INPUT") throw error;
  return error;
}

/** Builds the schema with TypeGraphQL's own validation and with ours. Gives the one's verdict and the other's issues. */
export function sideBySide(options: ValidatedSchemaOptions) {
  const [stock, schema] = [buildSchemaSync({ validate: true, ...options }), buildValidatedSchema(options)];
  const ask = async (source: string, variables?: Record<string, unknown>) => {
    const fields = (await errorOf(schema, source, variables))?.extensions.fields as FieldErrors | undefined;
    return { stockAccepts: !(await errorOf(stock, source, variables)), issues: summarize(fields ?? {}) };
  };
  return Object.assign(ask, { schema });
}
