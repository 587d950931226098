import type { BuildSchemaOptions, ResolverData } from "type-graphql";
import { innerType, isCustomScalar, type TypeSpec } from "../rules/spec.js";
import { classRules } from "./class-rules.js";
import { EVERY_GROUP } from "./declare/class-validator-metadata.js";
import { insideScalar } from "./declare/class-validator-errors.js";
import { groupChoosers } from "./declare/method-decorators.js";
import { must } from "./declare/mistakes.js";
import { readProperty } from "./declare/read-class.js";
import { combine, parameterHolder, type Class } from "./declare/store.js";
import type { ResolverClasses } from "./enforce.js";
import { converted } from "./instances.js";
import { isOurs } from "./own-validation.js";
import type { ClassRules, TypeOf } from "./schema-specs.js";
import type { Argument, Handler, TypeGraphQLMetadata } from "./type-graphql-metadata.js";

export type Authorize = (data: ResolverData, roles: readonly unknown[]) => boolean | Promise<boolean>;

/** An `@Arg` as a class of one field. */
function singleArgument(
  name: string,
  type: TypeSpec,
  holder: Class | undefined,
  withClassValidator: boolean,
): ClassRules {
  const inside =
    withClassValidator && isCustomScalar(innerType(type)) ? [insideScalar({ isDeclared: false })] : [];
  return {
    field: () => combine(holder ? readProperty(holder, "value", type) : {}, { rules: inside }),
    rules: [],
    assertions: [],
    serverChecks: [],
    instantiate: (values, hasFailed) => ({
      ...values,
      [name]: converted(values[name], type, [name], hasFailed),
    }),
  };
}

/** The parameters' rules as those of one object. Each rule sees the instance that its own parameter would get. */
function merged(parts: readonly { types: ReadonlyMap<string, TypeSpec>; rules: ClassRules }[]): ClassRules {
  const all = parts.map(({ rules }) => rules);
  const ruled = all.filter(({ rules }) => rules.length > 0);
  must(ruled.length <= 1, "only one of its @Args classes can have @Rule methods");
  const main = ruled[0] ?? all.find(({ prototype }) => prototype);
  const ownerOf = (name = ""): ClassRules | undefined =>
    parts.find(({ types, rules }) => types.has(name) || Object.hasOwn(rules.computed ?? {}, name))?.rules;
  return {
    field: (name, type) => ownerOf(name)?.field(name, type) ?? {},
    types: new Map(parts.flatMap(({ types }) => [...types])),
    rules: all.flatMap(({ rules }) => rules),
    assertions: all.flatMap(({ assertions }) => assertions),
    serverChecks: all.flatMap(({ serverChecks }) => serverChecks),
    computed: Object.fromEntries(all.flatMap(({ computed = {} }) => Object.entries(computed))),
    prototype: main?.prototype,
    instantiate: (values, hasFailed, field) => {
      const instance = (ownerOf(field) ?? main)?.instantiate?.(values, hasFailed, field) ?? {};
      // A rule may read the field's other arguments too.
      for (const [name, value] of Object.entries(values)) if (!(name in instance)) instance[name] = value;
      return instance;
    },
  };
}

/** The rules and policies that decorators have put on these resolvers and on the classes that they use. */
export function readResolverClasses(
  metadata: TypeGraphQLMetadata,
  { validate, globalMiddlewares = [] }: BuildSchemaOptions,
  authorize: Authorize | undefined,
): ResolverClasses {
  // With no groups chosen, class-validator runs the rules of them all. A program that asks for it is used to that.
  const hasEveryGroup = typeof validate === "object" ? !validate.strictGroups : validate === true;
  const namesOf = (argument: Argument): string[] =>
    argument.kind === "arg" ? [argument.name] : metadata.fieldNames(argument.getType() as Class);

  const argumentRules = ({ target, method, args }: Handler, typeOf: TypeOf): ClassRules =>
    merged(
      args.map((argument) => {
        const types = new Map(
          namesOf(argument).map((name) => [name, typeOf(name, isOurs(argument, validate))]),
        );
        if (argument.kind === "args")
          return { types, rules: classRules(argument.getType() as Class, types, isOurs(argument, validate)) };
        const holder = parameterHolder(target, method, argument.index);
        return {
          types,
          rules: singleArgument(
            argument.name,
            types.get(argument.name) as TypeSpec,
            holder,
            isOurs(argument, validate),
          ),
        };
      }),
    );

  return {
    ofInput: (type, typeOf, withClassValidator) => {
      const target = metadata.inputClass(type.name);
      const types = new Map(
        Object.keys(type.getFields()).map((name) => [name, typeOf(name, withClassValidator)]),
      );
      return target && classRules(target, types, withClassValidator);
    },
    ofArguments: (parent, field, typeOf) => {
      const handler = metadata.handler(parent.name, field.name);
      return handler && argumentRules(handler, typeOf);
    },
    policyOf: (parent, field) => {
      const handler = metadata.handler(parent.name, field.name);
      if (!handler) return {};
      const { roles, target, method, hasMiddleware } = handler;
      const chooser = groupChoosers.all(target).findLast((record) => record.method === method);
      return {
        authorize: authorize && roles && ((call) => authorize(call as ResolverData, roles)),
        hasMiddleware: hasMiddleware || globalMiddlewares.length > 0,
        groups: (call) => chooser?.choose(call as ResolverData) ?? (hasEveryGroup ? EVERY_GROUP : []),
      };
    },
  };
}
