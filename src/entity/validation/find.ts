import { FlushMode, type EntityClass, type RequiredEntityData } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { parsePath } from "../../rules/issue.js";
import { ValidationError } from "../../rules/validation-error.js";
import type { Lock } from "../constraints/batch.js";
import { isMissing, missingEntity } from "../constraints/missing.js";
import { markLookedUp, wasLookedUp } from "../constraints/unique.js";
import { isStored, keyOf, persistedEntities, related, schemaOf } from "../orm/entities.js";
import { hasUnflushedChanges } from "../orm/forecast.js";
import { Identities } from "../orm/identities.js";
import { entityName, metaFor, propOf, type Meta, type Row } from "../orm/metadata.js";
import { readRows } from "../orm/rows.js";
import { columnOf, columnTypeOf, fitsColumn } from "../orm/sql.js";
import { lockOptions } from "./locks.js";
import { modelOf, type TableRules } from "./model.js";

export interface FindOptions<Entity> {
  /** The property to look in. The default is the primary key. */
  readonly by?: keyof Entity & string;
  /** Other properties, and the value or entity that each must have. */
  readonly within?: { readonly [Name in keyof Entity]?: unknown };
  /** Takes at once the lock that `validate()` will need: `read` for a row that rules read, `write` to change it. */
  readonly lock?: "read" | "write";
}

type Value = string | number | bigint;

/** Entities in the order of the values that they were found by. `get` gives the one for a value. */
export type Found<Entity> = Entity[] & { readonly get: (value: Value) => Entity };

function found<Entity, Given extends Value>(
  values: readonly Given[],
  entityOf: (value: Given) => Entity,
): Found<Entity> {
  const entities = values.map((value) => entityOf(value));
  const byValue = new Map<Value, Entity>(values.map((value, index) => [value, entities[index] as Entity]));
  const get = (value: Value): Entity => {
    if (!byValue.has(value)) throw new Error("get() takes only the values that were looked for.");
    return byValue.get(value) as Entity;
  };
  return Object.defineProperty(entities, "get", { value: get }) as Found<Entity>;
}

/** The strongest lock that rules may take for this use, since two who each wait to strengthen theirs deadlock. */
function lockFor(use: "read" | "write", { takesTurns, hasCounter }: TableRules): Lock {
  if (use === "read") return takesTurns ? "write" : "read";
  return hasCounter ? "exclusive" : "write";
}

/** `within` as values of columns, or nothing if no stored row can have them. */
function scopeOf(em: EntityManager, meta: Meta, within: Row): Row | undefined {
  const scope: Row = {};
  for (const [name, given] of Object.entries(within)) {
    const target = related(within, name);
    if (target && (!isStored(target) || isMissing(target))) return undefined;
    columnOf(meta, name);
    scope[name] = target ? keyOf(em, metaFor(em, target.constructor), target)[0] : given;
    if (scope[name] !== null && !fitsColumn(propOf(meta, name), scope[name])) return undefined;
  }
  return scope;
}

/** Locks the rows, and brings the entities that are loaded and unchanged up to date with them. */
async function lockRows(
  em: EntityManager,
  meta: Meta,
  by: string,
  values: readonly string[],
  scope: Row,
  lock: Lock,
): Promise<void> {
  const given = Object.keys(scope).filter((name) => scope[name] !== null);
  const options = lockOptions(em, modelOf(em).rulesOf(meta), lock);
  const rows = await readRows(em, meta, {
    schema: schemaOf(em, meta),
    by: [by, ...given].map((name) => propOf(meta, name)),
    values: values.map((value) => [value, ...given.map((name) => scope[name])]),
    nulls: Object.keys(scope).flatMap((name) => (scope[name] === null ? propOf(meta, name) : [])),
    lock: options.lock,
    queue: propOf(meta, by).primary && given.length === 0 ? options.queue : undefined,
  });
  const identities = new Identities(em);
  for (const [, row] of rows) {
    const known = identities.find(row.meta, row.schema, row.key);
    if (known && !hasUnflushedChanges(em, known)) row.toEntity(em);
  }
}

/** One query for all the values. Gives a function from a value to its entity. */
async function lookUp(
  em: EntityManager,
  meta: Meta,
  values: readonly Value[],
  { by = meta.primaryKeys[0] ?? "", within = {}, lock }: FindOptions<Row>,
): Promise<(value: Value) => Row | undefined> {
  columnOf(meta, by);
  const prop = propOf(meta, by);
  const canonical = (value: unknown): string =>
    columnTypeOf(prop) === "uuid" ? String(value).toLowerCase() : String(value);
  const wanted = [...new Set(values.filter((value) => fitsColumn(prop, value)).map(canonical))];
  const scope = scopeOf(em, meta, within);
  if (wanted.length === 0 || !scope) return () => undefined;
  if (lock)
    await lockRows(em.getContext(), meta, by, wanted, scope, lockFor(lock, modelOf(em).rulesOf(meta)));
  const entities = await em.find<Row>(
    entityName(meta),
    { $and: [{ [by]: { $in: wanted } }, scope] },
    {
      convertCustomTypes: false,
      flushMode: FlushMode.COMMIT,
      connectionType: "write",
      disableIdentityMap: false,
      cache: false,
    },
  );
  const stored = new Map(entities.map((entity) => [canonical(entity[by]), entity]));
  return (value) => stored.get(canonical(value));
}

/** The entity with this value. A value that no row has, or that is malformed, is `NOT_FOUND` at the key `at`. */
export async function findOrReject<Entity extends object>(
  em: EntityManager,
  type: EntityClass<Entity>,
  value: Value,
  options: FindOptions<Entity> & {
    readonly at: string;
    /** Whether the caller may see it. If not, it is `NOT_FOUND` too. */
    readonly visible?: (entity: Entity) => boolean | Promise<boolean>;
  },
): Promise<Entity> {
  const entity = (await lookUp(em, metaFor(em, type), [value], options))(value) as Entity | undefined;
  if (entity && (await options.visible?.(entity)) !== false) return entity;
  throw new ValidationError([{ path: parsePath(options.at), code: "NOT_FOUND" }]);
}

/**
 * An entity for each value, in order. Where no row has the value there is a placeholder with no properties: put it
 * in a relation, and `validate()` reports `NOT_FOUND` there, together with the other issues.
 */
export async function findEach<Entity extends object>(
  em: EntityManager,
  type: EntityClass<Entity>,
  values: readonly Value[],
  options: FindOptions<Entity> = {},
): Promise<Found<Entity>> {
  const meta = metaFor(em, type);
  const entityOf = await lookUp(em, meta, values, options);
  return found(values, (value) => (entityOf(value) ?? missingEntity(em, meta)) as Entity);
}

/**
 * An entity for each value of an `@IsUnique` property, in order: the stored one, or a new one that the next flush
 * validates and inserts. Inside `transaction()` or a mutation, losing the race to create it runs the work again.
 */
export async function findOrCreate<Entity extends object, Given extends Value = Value>(
  em: EntityManager,
  type: EntityClass<Entity>,
  values: readonly Given[],
  options: Omit<FindOptions<Entity>, "lock"> & {
    readonly by: keyof Entity & string;
    /** The stored entity for a value, from a query of your own, which then replaces this one's. */
    readonly stored?: (value: Given) => Entity | null | undefined;
  },
): Promise<Found<Entity>> {
  const meta = metaFor(em, type);
  const { by, within } = options;
  const storedEntity = options.stored ?? (await lookUp(em, meta, values, options));
  const unflushed = persistedEntities(em);
  const isSibling = (entity: Row): boolean =>
    entity instanceof type &&
    wasLookedUp(entity, by) &&
    Object.entries(within ?? {}).every(([name, value]) => (related(entity, name) ?? entity[name]) === value);
  const created = new Map(unflushed.filter(isSibling).map((entity) => [entity[by], entity]));
  // Inserted in one order, two transactions with the same values cannot deadlock on the index.
  for (const value of values.toSorted()) {
    if (storedEntity(value) ?? created.has(value)) continue;
    const entity = em.create(type, { ...within, [by]: value } as unknown as RequiredEntityData<Entity>, {
      persist: true,
    }) as Row;
    markLookedUp(entity, by);
    created.set(value, entity);
  }
  return found(values, (value) => (storedEntity(value) ?? created.get(value)) as Entity);
}
