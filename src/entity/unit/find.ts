import type { EntityClass, RequiredEntityData } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { parsePath } from "../../rules/issue.js";
import { ValidationError } from "../../rules/validation-error.js";
import { isStored, keyOf, propOf, related, type Meta, type Row } from "../metadata.js";
import { columnOf, columnTypeOf, fitsColumn, literal } from "../sql.js";
import { missingEntity } from "./missing.js";
import { loadRows } from "./rows.js";

export interface FindOptions<Entity> {
  /** The property to look in. The default is the primary key. */
  readonly by?: keyof Entity & string;
  /** Other properties, and the value or entity that each must have. */
  readonly within?: { readonly [Name in keyof Entity]?: unknown };
  /** Takes at once the lock that `validate()` will need: `read` for a row that rules read, `write` to change it. */
  readonly lock?: "read" | "write";
}

type Value = string | number | bigint;

/** MikroORM applies its filters only to its own queries. */
async function applyFilters(em: EntityManager, meta: Meta, entities: Row[]): Promise<Row[]> {
  const global = Reflect.get(em, "filters") as object;
  const filtered = [meta.filters, global, em.config.get("filters")].some(
    (filters) => Object.keys(filters).length > 0,
  );
  if (!filtered || entities.length === 0) return entities;
  return em.find<Row>(
    meta.className,
    entities.map((entity) => keyOf(entity)[0]),
  );
}

/** One statement for all the values. Gives a function from a value to its entity. */
async function lookUp(
  em: EntityManager,
  meta: Meta,
  values: readonly Value[],
  { by = meta.primaryKeys[0] ?? "", within = {}, lock }: FindOptions<Row>,
): Promise<(value: Value) => Row | undefined> {
  const prop = propOf(meta, by);
  const canonical = (value: unknown): string =>
    columnTypeOf(prop) === "uuid" ? String(value).toLowerCase() : String(value);
  const wanted = [...new Set(values.filter((value) => fitsColumn(prop, value)).map(canonical))];
  const scope = Object.keys(within).map((name) => {
    const target = related(within, name);
    const value = target ? (isStored(target) ? keyOf(target)[0] : undefined) : within[name];
    return `${columnOf(meta, name)} ${value === null ? "is null" : `= ${literal(value)}`}`;
  });
  const where = [`${columnOf(meta, by)} in (${wanted.map(literal).join(", ")})`, ...scope].join(" and ");
  const rows =
    wanted.length > 0 ? await loadRows(em, meta, { where, lock, keys: prop.primary ? wanted : [] }) : [];
  const visible = await applyFilters(
    em,
    meta,
    rows.filter((row) => row instanceof meta.class),
  );
  const found = new Map(visible.map((row) => [canonical(row[by]), row]));
  return (value) => found.get(canonical(value));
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
  const entity = (await lookUp(em, em.getMetadata(type) as Meta, [value], options))(value) as
    Entity | undefined;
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
): Promise<Entity[]> {
  const meta = em.getMetadata(type) as Meta;
  const entityOf = await lookUp(em, meta, values, options);
  return values.map((value) => (entityOf(value) ?? missingEntity(em, meta)) as Entity);
}

const lookedUp = new WeakMap<Row, { by: string; value: Value }>();

/** Whether `findOrCreate` made the entity, having found no row with this property's value. */
export function wasLookedUp(entity: Row, name: string): boolean {
  const record = lookedUp.get(entity);
  return record?.by === name && record.value === entity[name] && !isStored(entity);
}

/**
 * An entity for each value of an `@IsUnique` property, in order: the stored one, or a new one that the next flush
 * validates and inserts. Inside `transaction()` or a mutation, losing the race to create it runs the work again.
 */
export async function findOrCreate<Entity extends object>(
  em: EntityManager,
  type: EntityClass<Entity>,
  values: readonly Value[],
  options: Omit<FindOptions<Entity>, "lock"> & { readonly by: keyof Entity & string },
): Promise<Entity[]> {
  const meta = em.getMetadata(type) as Meta;
  const { by, within } = options;
  const storedEntity = await lookUp(em, meta, values, options);
  const unflushed = [...em.getUnitOfWork().getPersistStack()] as Row[];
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
    lookedUp.set(entity, { by, value });
    created.set(value, entity);
  }
  return values.map((value) => (storedEntity(value) ?? created.get(value)) as Entity);
}
