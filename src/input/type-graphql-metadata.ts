import { getMetadataStorage } from "type-graphql";
import { lineage, type Class } from "./declare/store.js";

type Storage = ReturnType<typeof getMetadataStorage>;
type TypeDefinition = Storage["objectTypes"][number] | Storage["inputTypes"][number];

export type Parameter = Storage["params"][number];

/** The method behind a GraphQL field. */
export interface Handler {
  readonly target: Class;
  readonly method: string;
  readonly parameters: readonly Parameter[];
  readonly roles: readonly unknown[] | undefined;
  readonly hasMiddleware: boolean;
}

/** Finds the classes and methods from which TypeGraphQL has just built a schema. */
export class TypeGraphQLMetadata {
  private readonly storage = getMetadataStorage();
  private readonly resolvers: ReadonlySet<unknown>;
  private readonly reachable = new Set<unknown>();

  constructor(resolvers: readonly Class[]) {
    this.resolvers = new Set(resolvers.flatMap(lineage));
    const { queries, mutations, subscriptions, fieldResolvers, fields } = this.storage;
    const typesOf = (parameters: readonly Parameter[] = []): unknown[] =>
      parameters.flatMap((parameter) => {
        const argument = parameter.kind === "custom" ? parameter.options.arg : parameter;
        return argument?.kind === "arg" || argument?.kind === "args" ? [argument.getType()] : [];
      });
    for (const handler of [...queries, ...mutations, ...subscriptions, ...fieldResolvers]) {
      if (!this.resolvers.has(handler.target)) continue;
      const result = "getReturnType" in handler ? handler.getReturnType() : handler.getType?.();
      for (const type of [result, ...typesOf(handler.params)]) this.reachable.add(type);
    }
    for (const type of this.reachable) {
      if (typeof type !== "function") continue;
      const classes: unknown[] = lineage(type as Class);
      for (const field of fields.filter(({ target }) => classes.includes(target))) {
        for (const inner of [field.getType(), ...typesOf(field.params)]) this.reachable.add(inner);
      }
    }
  }

  inputClass(name: string): Class | undefined {
    return this.named(this.storage.inputTypes, name)?.target as Class | undefined;
  }

  /** The properties of an input or `@ArgsType` class that are GraphQL fields, by their names in the schema. */
  properties(target: Class): Map<string, string> {
    const classes: unknown[] = lineage(target);
    const own = this.storage.fields.filter((field) => classes.includes(field.target));
    return new Map(own.map(({ schemaName, name }) => [schemaName, name]));
  }

  handler(typeName: string, fieldName: string): Handler | undefined {
    const { queries, mutations, subscriptions, fieldResolvers, objectTypes, interfaceTypes } = this.storage;
    const roots = new Map(
      Object.entries({ Query: queries, Mutation: mutations, Subscription: subscriptions }),
    );
    const type = this.named([...objectTypes, ...interfaceTypes], typeName);
    const owners: unknown[] = type
      ? [...(type.interfaceClasses ?? []), ...lineage(type.target as Class)]
      : [];
    const candidates =
      roots.get(typeName)?.filter(({ target }) => this.resolvers.has(target)) ??
      owners.flatMap((owner) =>
        fieldResolvers.filter(
          ({ kind, target, getObjectType }) =>
            (kind === "internal" || this.resolvers.has(target)) && getObjectType?.() === owner,
        ),
      );
    // A subclass is declared after its parent, so the last is the one in force.
    const found = candidates.findLast(({ schemaName }) => schemaName === fieldName);
    if (!found) return undefined;
    const { target, methodName, params = [], roles, middlewares = [] } = found;
    return {
      target: target as Class,
      method: methodName,
      parameters: params,
      roles,
      hasMiddleware: middlewares.length > 0,
    };
  }

  /** The storage is global, so schemas in one process may each have a class of this name. */
  private named<Definition extends TypeDefinition>(all: Definition[], name: string): Definition | undefined {
    const candidates = all.filter((definition) => definition.name === name);
    return candidates.find(({ target }) => this.reachable.has(target)) ?? candidates.at(-1);
  }
}
