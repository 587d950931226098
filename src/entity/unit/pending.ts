import { Cascade, ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import {
  bookkeeping,
  collectionOf,
  isReference,
  isStored,
  metaOf,
  related,
  type Prop,
  type Row,
} from "../metadata.js";
import { Change } from "./change.js";
import { isMissing } from "./missing.js";

/** The entities, and all that they lead to through relations that `follows`. */
function reach(start: Iterable<Row>, follows: (prop: Prop) => boolean): Set<Row> {
  const found = new Set(start);
  for (const entity of found) {
    for (const prop of metaOf(entity).relations as Prop[]) {
      if (!follows(prop)) continue;
      for (const target of collectionOf(entity, prop.name)?.getItems(false) ?? [related(entity, prop.name)]) {
        if (target) found.add(target);
      }
    }
  }
  return found;
}

const cascades = (prop: Prop, kind: Cascade): boolean =>
  (prop.cascade as Cascade[] | undefined)?.some((each) => each === kind || each === Cascade.ALL) === true;

/**
 * What the next flush would write, with `target` among it even if it has not changed.
 * MikroORM's own change sets are no use here: computing them alters entities, and they leave out collections.
 */
export function pendingChanges(em: EntityManager, target?: Row): Change[] {
  const unit = em.getUnitOfWork();
  const removed = reach(
    [...unit.getRemoveStack(), ...unit.getOrphanRemoveStack()] as Row[],
    (prop) => prop.orphanRemoval === true || cascades(prop, Cascade.REMOVE),
  );
  const kept = reach(
    [...unit.getPersistStack(), ...unit.getIdentityMap(), ...(target ? [target] : [])] as Row[],
    (prop) =>
      isReference(prop) || prop.kind === ReferenceKind.MANY_TO_MANY || cascades(prop, Cascade.PERSIST),
  );
  const changes: Change[] = [];
  for (const entity of kept) {
    if (removed.has(entity) || isMissing(entity) || metaOf(entity).readonly) continue;
    const books = bookkeeping(entity);
    if (!books.isInitialized() && !books.isTouched() && entity !== target) continue;
    const change = new Change(em, entity, isStored(entity) ? "update" : "create");
    if (change.operation === "create" || change.changed.size > 0 || entity === target) changes.push(change);
  }
  for (const entity of removed) if (isStored(entity)) changes.push(new Change(em, entity, "delete"));
  return changes;
}
