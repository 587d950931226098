import type { Collection, Hidden, Opt, PrimaryKeyProp, Reference, ScalarReference } from "@mikro-orm/core";

type Callable = (...args: never[]) => unknown;

/** The names of an entity's members that are not methods. */
export type PropertyName<Entity> = {
  [Name in keyof Entity & string]-?: Entity[Name] extends Callable ? never : Name;
}[keyof Entity & string];

/** Types cannot see decorators, so an entity is whatever has a key by MikroORM's conventions. */
type HasKey<Value> = Value extends Date | readonly unknown[] | string | number | boolean | bigint
  ? false
  : string extends keyof Value
    ? false
    : [keyof Value & ("id" | "uuid" | "_id" | typeof PrimaryKeyProp)] extends [never]
      ? false
      : true;

type KindOf<Value> = [Value] extends [{ getItems: Callable }]
  ? "many"
  : [Value] extends [{ getEntity: Callable }]
    ? "one"
    : true extends HasKey<Value>
      ? "one"
      : "value";

type FieldName<Name extends string, Value> = {
  many: Name extends `${infer Singular}s` ? `${Singular}Ids` : `${Name}Ids`;
  one: `${Name}Id`;
  value: Name;
}[KindOf<NonNullable<Value>>];

type Unbranded<Value> = keyof Opt extends keyof Value
  ? Value extends Opt<infer Plain>
    ? Plain
    : Value
  : Value;
type Visible<Value> = keyof Hidden extends keyof Value
  ? Value extends Hidden<infer Plain>
    ? Plain
    : Value
  : Value;

/** A value without MikroORM's marks, and with a bigint as text. */
type Sent<Value> = [Value] extends [bigint]
  ? string
  : [Value] extends [boolean]
    ? boolean
    : [Value] extends [ScalarReference<infer Inner>]
      ? Sent<Inner>
      : Visible<Unbranded<Value>>;

type FieldValue<Value> = {
  many: string[];
  one: string;
  value: Sent<[Extract<Value, null | undefined>] extends [never] ? Value : NonNullable<Value>>;
}[KindOf<NonNullable<Value>>];

type IsOptional<Entity, Name extends keyof Entity, Names> = Name extends "id"
  ? true
  : KindOf<NonNullable<Entity[Name]>> extends "many"
    ? true
    : [Extract<Entity[Name], null | undefined>] extends [never]
      ? ["id", keyof Opt] extends [Names, keyof Entity[Name]]
        ? true
        : false
      : true;

type Flat<Shape> = { [Name in keyof Shape]: Shape[Name] };

/** What a resolver gets for an input with these properties of the entity. */
export type InputShape<Entity, Names extends keyof Entity & string> = Flat<
  {
    [
      Name in Names as IsOptional<Entity, Name, Names> extends true ? never : FieldName<Name, Entity[Name]>
    ]: FieldValue<Entity[Name]>;
  } & {
    [Name in Names as IsOptional<Entity, Name, Names> extends true ? FieldName<Name, Entity[Name]> : never]?:
      (Name extends "id" ? string : FieldValue<Entity[Name]>) | null;
  }
>;

type Writable<Value> = {
  many: readonly unknown[];
  one: object;
  value: Value | Sent<NonNullable<Value>>;
}[KindOf<NonNullable<Value>>];

/** What can be written to an entity: its properties, its relations' ids, and inputs for its relations. */
export type InputFor<Entity> = {
  readonly [Name in keyof Entity]?:
    Writable<Entity[Name]> | (Name extends "id" ? string : never) | null | undefined;
} & {
  readonly [
    Name in PropertyName<Entity> as KindOf<NonNullable<Entity[Name]>> extends "value"
      ? never
      : FieldName<Name, Entity[Name]>
  ]?: FieldValue<Entity[Name]> | null | undefined;
};

type ItemOf<Input, Name> = Name extends keyof Input
  ? NonNullable<Input[Name]> extends readonly (infer Item)[]
    ? Item
    : NonNullable<Input[Name]>
  : never;

type TargetOf<Value> =
  Value extends Collection<infer Item> ? Item : Value extends Reference<infer Item> ? Item : Value;

/**
 * Values of the resolver's own, which take the place of the input's. For a relation that the input has as nested inputs,
 * a function gives each child's.
 */
export type OwnValues<Entity, Input> = {
  readonly [Name in keyof Entity]?:
    | (KindOf<NonNullable<Entity[Name]>> extends "many"
        ? readonly TargetOf<Entity[Name]>[]
        : Entity[Name] | TargetOf<Entity[Name]> | Sent<Entity[Name]>)
    | (KindOf<NonNullable<Entity[Name]>> extends "value"
        ? never
        : ValuesOfEach<TargetOf<NonNullable<Entity[Name]>>, ItemOf<Input, Name>>)
    | undefined;
};

export type ValuesOfEach<Entity, Input> = (input: Input, index: number) => OwnValues<Entity, Input>;
