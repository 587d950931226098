import { specifiedDirectives, type GraphQLSchema } from "graphql";
import {
  buildSchemaSync,
  type AuthCheckerFn,
  type AuthCheckerInterface,
  type BuildSchemaOptions,
} from "type-graphql";
import { DateTime } from "./date-time.scalar.js";
import type { Class } from "./declare/store.js";
import { foreignDirectives } from "./directives/applied.js";
import { DIRECTIVES } from "./directives/definitions.js";
import { enforce, type EnforceOptions } from "./enforce.js";
import { readResolverClasses, type Authorize } from "./resolver-classes.js";
import { lastLook } from "./own-validation.js";
import { TypeGraphQLMetadata, type Argument } from "./type-graphql-metadata.js";

export interface ValidatedSchemaOptions extends Pick<EnforceOptions, "transactions">, BuildSchemaOptions {}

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
  const known = new WeakMap<object, readonly Argument[]>();
  const validateFn = lastLook(options, ({ info: { parentType, fieldName } }) => {
    const field = parentType.getFields()[fieldName] as object;
    return (
      known.get(field) ??
      (known.set(field, metadata.handler(parentType.name, fieldName)?.args ?? []).get(field) as Argument[])
    );
  });
  const foreign = foreignDirectives(directives);
  const build = (scalars: typeof scalarsMap): GraphQLSchema =>
    buildSchemaSync({
      ...rest,
      validateFn,
      authChecker: authorize,
      directives: [
        ...directives.filter(({ name }) => !DIRECTIVES.has(name) || foreign.has(name)),
        ...[...DIRECTIVES.values()].filter(({ name }) => !foreign.has(name)),
      ],
      scalarsMap: scalars,
    });
  let schema: GraphQLSchema;
  try {
    schema = build([...scalarsMap, { type: Date, scalar: DateTime }]);
  } catch {
    // The program may have a type of that name already. Any other mistake is thrown again.
    schema = build(scalarsMap);
  }
  const metadata = new TypeGraphQLMetadata(options.resolvers as readonly unknown[] as Class[]);
  return enforce(schema, { transactions }, readResolverClasses(metadata, options, authorize));
}
