import {
  JsonType,
  Reference,
  ScalarReference,
  Utils,
  wrap,
  RawQueryFragment,
  type Collection,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { isDeepStrictEqual } from "node:util";
import { entityName, keyProps, pathOf, schemaFor, type Meta, type Prop, type Row } from "./metadata.js";

/** MikroORM's records about one entity. */
interface Wrapper {
  readonly __meta: Meta;
  __em?: EntityManager;
  __originalEntityData?: Row | undefined;
  __initialized: boolean;
  __managed?: boolean;
  __processing: boolean;
  /** Version 6 writes a reference only if this is set. */
  __touched?: boolean;
  hasPrimaryKey(): boolean;
  getSerializedPrimaryKey(): string;
  getSchema(): string | undefined;
}

function wrapperOf(entity: object): Wrapper {
  return wrap(entity, true) as unknown as Wrapper;
}

/** The entity's metadata, where there is no EntityManager to ask. */
export function ownMeta(entity: object): Meta {
  return wrapperOf(entity).__meta;
}

export function managerOf(entity: Row): EntityManager | undefined {
  return wrapperOf(entity).__em;
}

/** The values that MikroORM takes to be stored, in the database's form. A new entity has none. */
export function snapshotOf(entity: Row): Row | undefined {
  return wrapperOf(entity).__originalEntityData;
}

export function restoreSnapshot(entity: Row, snapshot: Row | undefined): void {
  wrapperOf(entity).__originalEntityData = snapshot;
}

/** A flush passes over the entities that the flush before it has not finished with. */
export function endProcessing(entity: Row): void {
  wrapperOf(entity).__processing = false;
}

/** False for a reference, which has only its key and what has been assigned to it. */
export function isLoaded(entity: Row): boolean {
  return wrapperOf(entity).__initialized;
}

/** Whether MikroORM would pass over this reference without looking at its values. */
export function isUntouchedReference(entity: Row): boolean {
  const wrapper = wrapperOf(entity);
  return !wrapper.__initialized && wrapper.__touched === false;
}

/** Has a reference count as loaded, so that no query fills it in, until the function that this gives is called. */
export function treatAsLoaded(entity: Row): () => void {
  const wrapper = wrapperOf(entity);
  const wasTouched = wrapper.__touched;
  wrapper.__initialized = true;
  return () => {
    wrapper.__initialized = false;
    if (wasTouched) wrapper.__touched = true;
  };
}

/** Whether the entity stands for a row that was loaded, flushed or referred to, and not for one to insert. */
export function isStored(entity: Row): boolean {
  const wrapper = wrapperOf(entity);
  return wrapper.__originalEntityData !== undefined || (!wrapper.__initialized && wrapper.hasPrimaryKey());
}

export function hasKey(entity: Row): boolean {
  return wrapperOf(entity).hasPrimaryKey();
}

/** What is the same for all entities that stand for one row. A new entity stands only for itself. */
export function identityOf(entity: Row): unknown {
  const wrapper = wrapperOf(entity);
  if (!isStored(entity) || !wrapper.hasPrimaryKey()) return entity;
  return JSON.stringify([wrapper.getSchema(), wrapper.__meta.tableName, wrapper.getSerializedPrimaryKey()]);
}

/** An entity with no values, which MikroORM takes for stored, and so never inserts. */
export function blankEntity(em: EntityManager, meta: Meta): Row {
  const entity = Object.create(meta.prototype) as Row;
  Object.assign(wrapperOf(entity), { __managed: true, __originalEntityData: valuesOf(em, entity) });
  return entity;
}

/** An entity with these values that no EntityManager knows, and that the entities it refers to know nothing of. */
export function detachedEntity(meta: Meta, schema: string | undefined, values: Row): Row {
  const entity = Object.create(meta.prototype) as Row;
  for (const [name, given] of Object.entries(values)) {
    const { ref, mapToPk } = meta.properties[name] ?? {};
    const target = Utils.isEntity<Row>(given) ? wrap(given, true) : undefined;
    const value = (mapToPk ? target?.getPrimaryKey() : ref && target?.toReference()) || given;
    Object.defineProperty(entity, name, { value, enumerable: true, writable: true, configurable: true });
  }
  wrap(entity, true).setSchema(schema);
  return entity;
}

/** The entity's present values in the database's form. */
export function valuesOf(em: EntityManager, entity: Row): Row {
  return em.getComparator().prepareEntity(entity);
}

/** The columns in which two sets of values differ, as MikroORM compares them. */
export function differingColumns(em: EntityManager, meta: Meta, a: Row, b: Row): string[] {
  // These throw when they are compared.
  const isOdd = (value: unknown): boolean => isSqlFragment(value) || isInvalidDate(value);
  const fragments = [...Object.keys(a), ...Object.keys(b)].filter((name) => isOdd(a[name]) || isOdd(b[name]));
  const blanks = Object.fromEntries(fragments.map((name) => [name, undefined]));
  const [left, right] = fragments.length > 0 ? [a, b].map((values) => ({ ...values, ...blanks })) : [a, b];
  const difference = em.getComparator().diffEntities(entityName(meta), left as Row, right as Row);
  return [
    // A decimal that is no number never equals itself, to MikroORM.
    ...Object.keys(difference).filter((name) => !Object.is(a[name], b[name])),
    ...new Set(fragments.filter((name) => !isSameFragment(a[name], b[name]))),
  ];
}

/** Whether two texts of a jsonb column differ only in the order of their keys, which PostgreSQL does not keep. */
export function isSameJson(prop: Prop | undefined, a: unknown, b: unknown): boolean {
  if (!(prop?.customType instanceof JsonType) || typeof a !== "string" || typeof b !== "string") return false;
  try {
    return prop.columnTypes[0] === "jsonb" && isDeepStrictEqual(JSON.parse(a), JSON.parse(b));
  } catch {
    return false;
  }
}

export function isInvalidDate(value: unknown): boolean {
  return value instanceof Date && Number.isNaN(value.getTime());
}

function isSameFragment(a: unknown, b: unknown): boolean {
  if (isInvalidDate(a)) return isInvalidDate(b);
  return isSqlFragment(a) && isSqlFragment(b) && a.sql === b.sql && Utils.equals(a.params, b.params);
}

/** Whether the value is SQL for the database to work out, such as `raw("views + 1")`. */
export function isSqlFragment(value: unknown): value is RawQueryFragment {
  return value instanceof RawQueryFragment;
}

/** The primary key under which the entity is stored: one value, in the database's form, for each of its properties. */
export function keyOf(em: EntityManager, meta: Meta, entity: Row, snapshot = snapshotOf(entity)): unknown[] {
  const isReliable = isLoaded(entity) && meta.primaryKeys.every((name) => snapshot?.[name] != null);
  const values = isReliable && snapshot ? snapshot : valuesOf(em, entity);
  return keyProps(meta).map(({ name }) => values[name]);
}

export function schemaOf(em: EntityManager, meta: Meta, entity?: Row): string | undefined {
  const own = entity && wrapperOf(entity).getSchema();
  return schemaFor(em, meta, own ?? em.schema);
}

/** The schema of a table whose rows are related to a row of another. One that is chosen at run time carries over. */
export function neighbourSchema(
  em: EntityManager,
  meta: Meta,
  from: { readonly meta: Meta; readonly schema: string | undefined },
): string | undefined {
  const isFixed = from.meta.schema !== undefined && from.meta.schema !== "*";
  return schemaFor(em, meta, isFixed ? em.schema : from.schema);
}

/** Whether the value is an entity, or a `Ref` to one. */
export function isEntity(value: unknown): value is Row & { readonly __helper: object } {
  return Utils.isEntity(value, true);
}

/** The entity in a to-one property, whether or not it is wrapped in a `Ref`. */
export function related(holder: Row, name: string): Row | undefined {
  const value = holder[name];
  return Utils.isEntity(value, true) ? Reference.unwrapReference(value as Row) : undefined;
}

export function collectionOf(entity: Row, name: string): Collection<Row, Row> | undefined {
  const value = entity[name];
  return Utils.isCollection<Row, Row>(value) ? value : undefined;
}

/** Has a one-to-many collection show these members. Its own `set` would take each from its parent for a moment. */
export function putInOrder(collection: Collection<Row, Row>, members: readonly Row[]): void {
  const items = collection.getItems();
  if (items.length === members.length && items.every((item, index) => item === members[index])) return;
  for (const item of items) collection.removeWithoutPropagation(item);
  for (const item of members) collection.addWithoutPropagation(item);
}

/** The entities in a relation, which may be inside embeddables. */
export function targetsOf(meta: Meta, entity: Row, prop: Prop): Row[] {
  let values: unknown[] = [entity];
  for (const name of pathOf(meta, prop.name))
    values = values.flatMap((value) => (value as Row | null)?.[name] ?? []);
  return values.flatMap((value): Row[] => {
    if (Utils.isCollection<Row, Row>(value)) return value.getItems(false);
    return Utils.isEntity(value, true) ? [Reference.unwrapReference(value as Row)] : [];
  });
}

/** A property's value, taken out of its `Ref` if it is a scalar in one. */
export function readValue(holder: Row, name: string): unknown {
  const value = holder[name];
  return value instanceof ScalarReference ? value.unwrap() : value;
}

export function writeValue(holder: Row, name: string, value: unknown): void {
  const current = holder[name];
  if (current instanceof ScalarReference) current.set(value);
  else holder[name] = value;
}

/** Sets a property to what the database has just stored by itself, so that it is no change. */
export function setStoredNumber(entity: Row, { name, customType }: Prop, digits: string): void {
  const wrapper = wrapperOf(entity);
  const { __originalEntityData: snapshot, __touched: wasTouched } = wrapper;
  if (!snapshot) return;
  const platform = customType?.platform as never;
  const isText = /^(?:numeric|decimal|bigint)/.test(wrapper.__meta.properties[name]?.columnTypes[0] ?? "");
  const stored = customType && isText ? digits : Number(digits);
  entity[name] = customType ? customType.convertToJSValue(stored, platform) : stored;
  snapshot[name] = customType ? customType.convertToDatabaseValue(entity[name], platform) : stored;
  // Or the next query would flush.
  if (wasTouched === false) wrapper.__touched = false;
}

export function isEmbeddable(value: object): boolean {
  return (value as { __meta?: Meta }).__meta?.embeddable === true;
}

/** The entities that have been persisted since the last flush. */
export function persistedEntities(em: EntityManager): Row[] {
  return [...em.getUnitOfWork().getPersistStack()] as Row[];
}

export function isInIdentityMap(em: EntityManager, entity: Row): boolean {
  return em.getUnitOfWork().getIdentityMap().values().includes(entity);
}
