import { Cascade, type Collection } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { Write, Writes } from "./change-sets.js";
import {
  collectionOf,
  differingColumns,
  hasKey,
  isLoaded,
  isStored,
  isUntouchedReference,
  snapshotOf,
  targetsOf,
  valuesOf,
} from "./entities.js";
import { cascades, isReference, metaFor, type Meta, type Prop, type Row } from "./metadata.js";

/** The entities, and all that they lead to through the relations that are followed. */
function reach(em: EntityManager, start: Iterable<Row>, follows: (prop: Prop) => boolean): Set<Row> {
  const found = new Set(start);
  for (const entity of found) {
    const meta = metaFor(em, entity.constructor);
    for (const prop of meta.relations as Prop[]) {
      if (follows(prop)) for (const target of targetsOf(meta, entity, prop)) found.add(target);
    }
  }
  return found;
}

/** The entities that a flush would look at. */
export function entitiesInReach(em: EntityManager, others: readonly Row[]): Set<Row> {
  const unit = em.getUnitOfWork();
  return reach(
    em,
    [...unit.getPersistStack(), ...unit.getIdentityMap(), ...others] as Row[],
    (prop) => isReference(prop) || prop.owner || cascades(prop, Cascade.PERSIST),
  );
}

function updateOf(em: EntityManager, meta: Meta, entity: Row): Row {
  if (isUntouchedReference(entity)) return {};
  const values = valuesOf(em, entity);
  const snapshot = snapshotOf(entity) ?? {};
  // A reference's null is written, though the comparator of 6.4 takes it for no change.
  const cleared = isLoaded(entity)
    ? []
    : Object.keys(values).filter((name) => values[name] === null && snapshot[name] === undefined);
  const columns = [...differingColumns(em, meta, snapshot, values), ...cleared].filter(
    (name) => isLoaded(entity) || ![...meta.primaryKeys, meta.root.discriminatorColumn].includes(name),
  );
  // MikroORM compares relations by key, and a new entity may have none yet.
  const toNew = (meta.relations as Prop[]).filter(
    (prop) => isReference(prop) && targetsOf(meta, entity, prop).some((target) => !hasKey(target)),
  );
  return Object.fromEntries(
    [...columns, ...toNew.map(({ name }) => name)].map((name) => [name, values[name]]),
  );
}

/** Whether the entity has been changed or removed since its last flush. */
export function hasUnflushedChanges(em: EntityManager, entity: Row): boolean {
  const unit = em.getUnitOfWork();
  if (unit.getRemoveStack().has(entity) || unit.getOrphanRemoveStack().has(entity)) return true;
  return Object.keys(updateOf(em, metaFor(em, entity.constructor), entity)).length > 0;
}

/**
 * What a flush would write if it began now, of the classes that are wanted, with `target` even if it has not changed.
 *
 * This only looks, and nothing is ever written or left unwritten because of it. MikroORM cannot be asked: computing
 * its change sets runs `onCreate` and `onUpdate`, takes values off entities, and cannot be taken back.
 */
export function forecast(em: EntityManager, isWanted: (meta: Meta) => boolean, target?: Row): Writes {
  const unit = em.getUnitOfWork();
  const removed = reach(
    em,
    [...unit.getRemoveStack(), ...unit.getOrphanRemoveStack()] as Row[],
    (prop) => prop.orphanRemoval === true || cascades(prop, Cascade.REMOVE),
  );
  const kept = entitiesInReach(em, target ? [target] : []);
  const entities: Write[] = [];
  const collections: Collection<Row, Row>[] = [];
  for (const entity of new Set([...kept, ...removed])) {
    const meta = metaFor(em, entity.constructor);
    if (meta.readonly || !isWanted(meta)) continue;
    const snapshot = snapshotOf(entity);
    if (removed.has(entity)) {
      if (isStored(entity)) entities.push({ entity, meta, operation: "delete", payload: {}, snapshot });
      continue;
    }
    for (const { name } of meta.relations) {
      const collection = collectionOf(entity, name);
      if (collection?.isDirty()) collections.push(collection);
    }
    const operation = isStored(entity) ? "update" : "create";
    const payload = operation === "create" ? valuesOf(em, entity) : updateOf(em, meta, entity);
    if (operation === "create" || entity === target || Object.keys(payload).length > 0)
      entities.push({ entity, meta, operation, payload, snapshot });
  }
  return { entities, collections };
}
