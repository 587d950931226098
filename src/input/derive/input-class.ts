import { ArgsType, Field, getMetadataStorage, InputType, type FieldOptions } from "type-graphql";
import { lineage, type Class } from "../declare/store.js";

/** A class that can be extended, and made with no arguments. */
export type InputClass<Shape> = new () => Shape;

/** What can be said of a derived field in the place of what its source says. */
export interface FieldOverrides {
  readonly description?: string;
  readonly defaultValue?: unknown;
}

/** A field of a TypeGraphQL class. */
export interface FieldShape extends FieldOverrides {
  readonly nullable?: FieldOptions["nullable"];
  /** The class that declares it. */
  readonly target?: Class;
  readonly type: () => object;
}

/** TypeGraphQL's fields of a class, with those that it inherits. */
export function fieldShapesOf(target: Class): Map<string, FieldShape> {
  const { fields } = getMetadataStorage();
  const all = lineage(target).flatMap((ancestor) => fields.filter((field) => field.target === ancestor));
  return new Map(
    all.map(({ name, getType, typeOptions, description, target: owner }) => {
      const type = (): object => {
        // It learns that it has a list only when it asks for the type.
        let whole = getType() as object;
        for (let depth = typeOptions.array ? (typeOptions.arrayDepth ?? 1) : 0; depth > 0; depth--)
          whole = [whole];
        return whole;
      };
      const { nullable, defaultValue } = typeOptions as Omit<FieldShape, "type">;
      return [name, { target: owner as Class, type, nullable, defaultValue, description }];
    }),
  );
}

/** A class with these fields, to be extended as an input type or as arguments. */
export function inputClassOf(name: string, fields: ReadonlyMap<string, FieldShape>): Class {
  // eslint-disable-next-line @typescript-eslint/no-extraneous-class -- Its fields are added below.
  const derived = Object.defineProperty(class {}, "name", { value: name });
  for (const [field, { type, nullable = false, defaultValue, description }] of fields)
    Field(type, { nullable, description, defaultValue })(derived.prototype, field);
  InputType(name)(derived);
  ArgsType()(derived);
  return derived;
}
