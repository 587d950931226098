import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import { ReflectMetadataProvider } from "@mikro-orm/core";
import { defineConfig, MikroORM, type EntityManager, type Options } from "@mikro-orm/postgresql";
import { buildValidatedSchema, ValidationError, type ValidatedSchemaOptions } from "fullclean";
import { validationPlugin } from "fullclean/apollo";
import { withValidation } from "fullclean/mikro-orm";
import { GraphQLSchema } from "graphql";
import { Arg, Query, Resolver, type ClassType } from "type-graphql";
import { afterAll } from "vitest";
import { newDatabase } from "./database.js";
import { outcome, post, summarize, type Reply } from "./http.js";

const cleanUps: (() => Promise<unknown>)[] = [];
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

@Resolver()
class Ping {
  @Query(() => Boolean)
  ping() {
    return true;
  }
}

export const schemaOf = (options: ValidatedSchemaOptions) =>
  buildValidatedSchema({ authChecker: () => false, ...options, resolvers: [Ping, ...options.resolvers] });

/** Serves a schema, or TypeGraphQL resolvers, over HTTP with the plugin. Gives a function that sends a request. */
export async function serve(source: GraphQLSchema | ValidatedSchemaOptions, context: object = {}) {
  const schema = source instanceof GraphQLSchema ? source : schemaOf(source);
  const server = new ApolloServer({ schema, plugins: [validationPlugin()], stopOnTerminationSignals: false });
  const logged: object[] = [];
  const logger = { error: (entry: object) => logged.push(entry) };
  const { url } = await startStandaloneServer(server, {
    listen: { port: 0, host: "127.0.0.1" },
    context: () => Promise.resolve({ logger, ...context }),
  });
  cleanUps.push(() => server.stop());
  const send = (query: string, variables?: object, headers?: Record<string, string>) =>
    post(url, query, variables, headers);
  return Object.assign(send, { logged, schema });
}

/** A schema whose `take(input:)` hands what its resolver gets to `receive`. */
export function inputSchema(type: ClassType, receive: (input: object) => void = () => undefined) {
  @Resolver()
  class Taker {
    @Query(() => Boolean, { nullable: true })
    take(@Arg("input", () => type) input: object) {
      receive(input);
      return true;
    }
  }
  return schemaOf({ resolvers: [Taker] });
}

async function sendInput(type: ClassType, input: unknown, context?: object) {
  let received: object | undefined;
  const send = await serve(
    inputSchema(type, (got) => (received = got)),
    context,
  );
  const reply = await send(`query ($input: ${type.name}!) { take(input: $input) }`, { input });
  return { reply, received };
}

/** What a resolver gets for this input. */
export async function accepted(type: ClassType, input: unknown, context?: object) {
  const { reply, received } = await sendInput(type, input, context);
  if (!received) throw new Error(`It was refused: ${reply.text}`);
  return { ...received };
}

/** The errors of this input, in short. */
export async function refused(type: ClassType, input: unknown, context?: object) {
  return outcome((await sendInput(type, input, context)).reply);
}

/** The errors of a reply, a `validate()` or a flush, in short, or "ok". */
export async function codesOf(result: Promise<unknown>) {
  try {
    const reply = (await result) as Partial<Reply> | undefined;
    return reply?.text === undefined ? "ok" : outcome(reply as Reply);
  } catch (error) {
    if (error instanceof ValidationError) return summarize(error.fields);
    throw error;
  }
}

/** MikroORM 6.4 inserts a link that is added to an unloaded collection, even if it is there already. */
export const IS_OLDEST_ORM = process.env.ORM_VERSION === "6.4";

export type Entities = NonNullable<Options["entities"]>;

/** MikroORM with no layer, unless `adapt` adds it. */
export async function openPlainOrm(
  entities: Entities,
  url: string,
  options: Options = {},
  adapt: (options: Options) => Options = defineConfig,
) {
  // Version 6 reads types from decorators' metadata by default, and version 7 when it is told to.
  const defaults = { metadataProvider: ReflectMetadataProvider, pool: { min: 0 } };
  const orm = await MikroORM.init(adapt({ ...defaults, entities, clientUrl: url, ...options }));
  cleanUps.push(() => orm.close(true));
  return orm;
}

export const openOrm = (entities: Entities, url: string, options?: Options) =>
  openPlainOrm(entities, url, options, withValidation);

/** The methods of `createSchema` and the like have other names in each version, and these have not. */
export async function createSchema({ schema }: MikroORM, options: { schema?: string } = {}) {
  await schema.execute(await schema.getCreateSchemaSQL(options));
}

/** An EntityManager on a new database with these entities' tables. `statements` has the SQL that it has sent. */
export const database = (...entities: Entities) => databaseWith({}, ...entities);

export async function databaseWith(
  options: Options,
  ...entities: Entities
): Promise<EntityManager & { statements: string[]; url: string }> {
  const [url, statements] = [await newDatabase(), [] as string[]];
  const orm = await openOrm(entities, url, { ...options, onQuery: (sql) => (statements.push(sql), sql) });
  await createSchema(orm);
  statements.length = 0;
  return Object.assign(orm.em.fork(), { statements, url });
}
