import { getMetadataStorage } from "type-graphql";
import { lineage, type Class } from "./declare/store.js";

type Storage = ReturnType<typeof getMetadataStorage>;
type TypeDefinition = Storage["objectTypes"][number] | Storage["inputTypes"][number];

type Parameter = Storage["params"][number];

export type Argument = Extract<Parameter, { kind: "arg" | "args" }>;

function argumentsAmong(parameters: readonly Parameter[] = []): Argument[] {
  return parameters
    .toSorted((a, b) => a.index - b.index)
    .flatMap((parameter) => {
      const argument = parameter.kind === "custom" ? parameter.options.arg : parameter;
      return argument?.kind === "arg" || argument?.kind === "args"
        ? { ...argument, index: parameter.index }
        : [];
    });
}

/** The method behind a GraphQL field. */
export interface Handler {
  readonly target: Class;
  readonly method: string;
  readonly args: readonly Argument[];
  readonly roles: readonly unknown[] | undefined;
  readonly hasMiddleware: boolean;
}

/** Finds the classes and methods from which TypeGraphQL has just built a schema. */
export class TypeGraphQLMetadata {
  // A copy, so that it outlasts a `clear()` of the storage.
  private readonly storage = Object.assign({}, getMetadataStorage());
  private readonly resolvers: ReadonlySet<unknown>;
  private readonly reachable = new Set<unknown>();

  constructor(resolvers: readonly Class[]) {
    this.resolvers = new Set(resolvers.flatMap(lineage));
    const { queries, mutations, subscriptions, fieldResolvers, fields } = this.storage;
    const typesOf = (parameters?: readonly Parameter[]): unknown[] =>
      argumentsAmong(parameters).map(({ getType }) => getType());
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

  /** The names that an `@ArgsType` class's fields have in the schema. */
  fieldNames(target: Class): string[] {
    const classes: unknown[] = lineage(target);
    return this.storage.fields
      .filter((field) => classes.includes(field.target))
      .map(({ schemaName }) => schemaName);
  }

  /** The classes that a type has its fields from, with the last one's in force. */
  private sourcesOf(target: Class): Class[] {
    const { objectTypes, interfaceTypes } = this.storage;
    return lineage(target).flatMap((ancestor) => {
      const own = [...objectTypes, ...interfaceTypes].filter((type) => type.target === ancestor);
      const interfaces = own.flatMap(({ interfaceClasses = [] }) => interfaceClasses as Class[]);
      return [
        ...interfaces.flatMap((one) => (lineage(one).includes(ancestor) ? [] : this.sourcesOf(one))),
        ancestor,
      ];
    });
  }

  handler(typeName: string, fieldName: string): Handler | undefined {
    const { queries, mutations, subscriptions, fieldResolvers, objectTypes, interfaceTypes } = this.storage;
    const roots = new Map(
      Object.entries({ Query: queries, Mutation: mutations, Subscription: subscriptions }),
    );
    const type = this.named([...objectTypes, ...interfaceTypes], typeName);
    const owners: unknown[] = type ? this.sourcesOf(type.target as Class) : [];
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
      args: argumentsAmong(params),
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
