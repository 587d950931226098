import { MapperKind, mapSchema } from "@graphql-tools/utils";
import {
  defaultFieldResolver,
  GraphQLInputObjectType,
  GraphQLSchema,
  Kind,
  parseType,
  type GraphQLFieldConfig,
  type GraphQLFieldResolver,
} from "graphql";
import { planCompiler } from "../rules/engine.js";
import { fastPaths } from "../rules/fast-path.js";
import type { Plan } from "../rules/plan.js";
import { assertNoMistakes, declaredAt } from "./declare/mistakes.js";
import type { DeclaredObject } from "./declare/store.js";
import { foreignDirectives } from "./directives/applied.js";
import { describeObject } from "./directives/describe.js";
import { publishInputs, withDirectives, withSentences } from "./directives/publish.js";
import { publishableObject } from "./directives/publishable.js";
import { writeObjectDirectives } from "./directives/write.js";
import { assertDryRunPlacement, dryRunDirective } from "./dry-run.js";
import { FieldGuard, guardOf, type CallPolicy, type Resolver } from "./field-guard.js";
import {
  argumentPlace,
  inputPlace,
  SchemaSpecs,
  type AnyField,
  type ClassSource,
  type ParentType,
} from "./schema-specs.js";

/** Wraps a mutation's resolver in a transaction that honours `@dryRun`. See `transactionPerMutation()`. */
export type Transactions = (resolve: Resolver, field: AnyField, args?: DeclaredObject) => Resolver;

export interface EnforceOptions {
  /** Gives each root field of a mutation its own transaction, and adds `@dryRun` to the schema. */
  readonly transactions?: Transactions | undefined;
  /** Your server's option of this name. It is for fields with arguments and no resolver, since those get one here. */
  readonly fieldResolver?: GraphQLFieldResolver<never, never> | undefined;
}

/** The classes behind a TypeGraphQL schema. */
export interface ResolverClasses extends ClassSource {
  readonly policyOf: (parent: ParentType, field: AnyField) => CallPolicy;
}

type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

export function enforce(
  schema: GraphQLSchema,
  { transactions, fieldResolver = defaultFieldResolver }: EnforceOptions,
  classes?: ResolverClasses,
): GraphQLSchema {
  const foreign = foreignDirectives(schema.getDirectives());
  const specs = new SchemaSpecs(classes, foreign);
  const compile = planCompiler({ raw: false, fastPathOf: fastPaths(false) });
  const compileRaw = planCompiler({ raw: true, fastPathOf: fastPaths(true) });
  // SDL is published as it was written. Classes have none, so theirs is written here.
  const writesDirectives = classes !== undefined;

  const publishInput = ({ name }: GraphQLInputObjectType): GraphQLInputObjectType => {
    const type = schema.getType(name) as GraphQLInputObjectType;
    const object = specs.ofInput(type);
    assertNoMistakes(object, (field) => inputPlace(type, field));
    const config = type.toConfig();
    const published = declaredAt(name, () =>
      publishableObject(object, (field) => config.fields[field]?.type),
    );
    const directives = withDirectives(type.astNode?.directives, writeObjectDirectives(published), foreign);
    return new GraphQLInputObjectType({
      ...config,
      description: withSentences(type.description, describeObject(published)),
      fields: publishInputs(config.fields, object, writesDirectives, foreign),
      astNode: writesDirectives
        ? { kind: Kind.INPUT_OBJECT_TYPE_DEFINITION, name: { kind: Kind.NAME, value: name }, directives }
        : type.astNode,
    });
  };

  const guardField = (config: FieldConfig, name: string, parentName: string): FieldConfig => {
    const parent = schema.getType(parentName) as ParentType;
    const field = parent.getFields()[name];
    const isMutation = parent === schema.getMutationType();
    if (!field || guardOf(field) || (field.args.length === 0 && !isMutation)) return config;

    const object = specs.ofArguments(parent, field);
    assertNoMistakes(object, (argument) => argumentPlace(parent, field, argument));
    let rawPlan: Plan | undefined;
    const transactional = isMutation && transactions !== undefined;
    const policy = { ...classes?.policyOf(parent, field), isTransactional: transactional };
    const guard = new FieldGuard(object, compile(object), () => (rawPlan ??= compileRaw(object)), policy);
    const original: Resolver = config.resolve ?? (fieldResolver as Resolver);
    const protectedResolve = guard.protect(
      transactional ? transactions(original, field, object) : original,
      original,
    );
    const checkedResolve: Resolver = (root, args, context, info) => {
      // The Apollo plugin refuses first. Without it, a misplaced @dryRun must still never commit.
      assertDryRunPlacement(info);
      return protectedResolve(root, args, context, info);
    };
    const subscribe =
      config.subscribe ?? (parent === schema.getSubscriptionType() ? defaultFieldResolver : undefined);
    const published = declaredAt(argumentPlace(parent, field), () =>
      publishableObject(object, (argument) => config.args?.[argument]?.type),
    );
    const directives = writesDirectives ? writeObjectDirectives(published) : [];
    return {
      ...config,
      description: withSentences(config.description, describeObject(published)),
      args: publishInputs(config.args ?? {}, object, writesDirectives, foreign),
      resolve: transactional ? checkedResolve : protectedResolve,
      subscribe: subscribe && guard.protect(subscribe, subscribe),
      extensions: { ...config.extensions, fullclean: guard, ...(transactional && { transactional }) },
      ...(directives.length > 0 && {
        astNode: {
          kind: Kind.FIELD_DEFINITION,
          name: { kind: Kind.NAME, value: name },
          type: parseType(String(config.type), { noLocation: true }),
          directives: withDirectives(config.astNode?.directives, directives, foreign),
        },
      }),
    };
  };

  // Compiling reaches every input type, so their mistakes are looked for first.
  const published = mapSchema(schema, { [MapperKind.INPUT_OBJECT_TYPE]: publishInput });
  const enforced = mapSchema(published, { [MapperKind.COMPOSITE_FIELD]: guardField });
  if (!transactions || enforced.getDirective(dryRunDirective.name)) return enforced;
  return new GraphQLSchema({
    ...enforced.toConfig(),
    directives: [...enforced.getDirectives(), dryRunDirective],
  });
}

/**
 * Gives a schema that enforces the `@constraint` and other Fullclean directives in this one's SDL.
 * It throws on a mistake in a directive, and names the type and field.
 */
export function enforceConstraints(schema: GraphQLSchema, options: EnforceOptions = {}): GraphQLSchema {
  return enforce(schema, options);
}
