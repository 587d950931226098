import {
  Reference,
  ReferenceKind,
  Utils,
  wrap,
  type Collection,
  type EntityMetadata,
  type EntityProperty,
} from "@mikro-orm/core";
import { must } from "../input/declare/mistakes.js";

/** Any entity. The layer reads its properties by name. */
export type Row = Record<string, unknown>;
export type Meta = EntityMetadata<Row>;
export type Prop = EntityProperty<Row, Row>;

/** MikroORM's bookkeeping for an entity. Every use of its internals goes through here. */
export interface Bookkeeping {
  readonly __meta: Meta;
  __em?: unknown;
  /** The stored values, in the database's form. A new entity has none. */
  __originalEntityData?: Row;
  readonly __managed?: boolean;
  isInitialized(): boolean;
  isTouched(): boolean;
  hasPrimaryKey(): boolean;
  getPrimaryKeys(convertCustomTypes: boolean): unknown[] | null;
}

export function bookkeeping(entity: object): Bookkeeping {
  return wrap(entity, true) as unknown as Bookkeeping;
}

export function metaOf(entity: object): Meta {
  return bookkeeping(entity).__meta;
}

/** By name: MikroORM copies metadata, for relations in an import cycle and for each ORM in a process. */
export function sharesTable(a: Meta, b: Meta): boolean {
  return a.root.className === b.root.className;
}

/** Whether the class has its table to itself, or is the parent of those that share one. */
export function ownsTable(meta: Meta): boolean {
  return meta.root.className === meta.className;
}

/** Whether the entity stands for a row that was loaded, flushed or referred to, and not for one to insert. */
export function isStored(entity: Row): boolean {
  const books = bookkeeping(entity);
  return books.__originalEntityData !== undefined || (!books.isInitialized() && books.hasPrimaryKey());
}

export function keyOf(entity: Row): unknown[] {
  return bookkeeping(entity).getPrimaryKeys(true) ?? [];
}

export function propOf(meta: Meta, name: string): Prop {
  const prop = Object.hasOwn(meta.properties, name) ? meta.properties[name] : undefined;
  must(prop, `"${name}" is not a property of ${meta.className}`);
  return prop as Prop;
}

/** The class's own properties, without those that MikroORM flattens out of embeddables. */
export function ownProps(meta: Meta): Prop[] {
  return (meta.props as Prop[]).filter((prop) => !prop.embedded);
}

/** The property of the class that a flattened one belongs to. */
export function rootName(meta: Meta, name: string): string {
  const parent = meta.properties[name]?.embedded?.[0];
  return parent === undefined ? name : rootName(meta, parent);
}

/** Whether the property is a foreign key of its own table. */
export function isReference({ kind, owner }: Prop): boolean {
  return kind === ReferenceKind.MANY_TO_ONE || (kind === ReferenceKind.ONE_TO_ONE && owner);
}

export function isToMany({ kind }: Prop): boolean {
  return kind === ReferenceKind.ONE_TO_MANY || kind === ReferenceKind.MANY_TO_MANY;
}

/** The entity in a to-one property, whether or not it is wrapped in a `Ref`. */
export function related(entity: Row, name: string): Row | undefined {
  const value = entity[name];
  return Utils.isEntity(value, true) ? Reference.unwrapReference(value as Row) : undefined;
}

export function collectionOf(entity: Row, name: string): Collection<Row> | undefined {
  const value = entity[name];
  return Utils.isCollection<Row>(value) ? value : undefined;
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOfItem: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOfItem(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
