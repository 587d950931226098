import { printSchemaWithDirectives } from "@graphql-tools/utils";
import { specifiedDirectives, type GraphQLSchema } from "graphql";
import {
  buildSchemaSync,
  type AuthCheckerFn,
  type AuthCheckerInterface,
  type BuildSchemaOptions,
} from "type-graphql";
import { DateTime } from "./date-time.scalar.js";
import type { Class } from "./declare/store.js";
import { DIRECTIVES } from "./directives/definitions.js";
import { enforce, type EnforceOptions } from "./enforce.js";
import { readResolverClasses, type Authorize } from "./resolver-classes.js";

/** TypeGraphQL's options, less those that this replaces. */
export interface ValidatedSchemaOptions
  extends EnforceOptions, Omit<BuildSchemaOptions, "validate" | "validateFn" | "emitSchemaFile"> {}

/** We ask before any rule runs, and TypeGraphQL asks again. The checker itself is called once. */
function oncePerCall({ authChecker, container }: ValidatedSchemaOptions): Authorize | undefined {
  if (!authChecker) return undefined;
  const Checker = authChecker as new () => AuthCheckerInterface;
  const isClass =
    typeof (Checker.prototype as Partial<AuthCheckerInterface> | undefined)?.check === "function";
  let shared: AuthCheckerInterface | undefined;
  const ask: Authorize = async (data, roles) => {
    if (!isClass) return (authChecker as AuthCheckerFn<object, unknown>)(data, [...roles]);
    const source = container && !("get" in container) ? container(data) : container;
    const instance = (await source?.get(Checker, data)) as AuthCheckerInterface | undefined;
    return (instance ?? (shared ??= new Checker())).check(data, roles as string[]);
  };
  const verdicts = new WeakMap<object, boolean | Promise<boolean>>();
  return (data, roles) => {
    const verdict = verdicts.get(data.info) ?? ask(data, roles);
    verdicts.set(data.info, verdict);
    return verdict;
  };
}

/**
 * Builds a TypeGraphQL schema in which every argument is normalised and validated, and every rule is published.
 * It throws on a mistake in a declaration, and names the type and field.
 */
export function buildValidatedSchema(options: ValidatedSchemaOptions): GraphQLSchema {
  const { transactions, directives = specifiedDirectives, scalarsMap = [], ...rest } = options;
  const authorize = oncePerCall(options);
  const schema = buildSchemaSync({
    ...rest,
    validate: false,
    authChecker: authorize,
    directives: [...directives.filter(({ name }) => !DIRECTIVES.has(name)), ...DIRECTIVES.values()],
    scalarsMap: [...scalarsMap, { type: Date, scalar: DateTime }],
  });
  return enforce(
    schema,
    { transactions },
    readResolverClasses(
      options.resolvers as readonly unknown[] as Class[],
      authorize,
      Boolean(options.globalMiddlewares?.length),
    ),
  );
}

/** The schema's SDL with its applied directives, which graphql-js's `printSchema` leaves out. */
export function printValidatedSchema(schema: GraphQLSchema): string {
  return `${printSchemaWithDirectives(schema)}\n`;
}
