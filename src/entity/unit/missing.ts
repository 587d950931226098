import type { EntityManager } from "@mikro-orm/postgresql";
import type { Meta, Row } from "../metadata.js";

const placeholders = new WeakSet<object>();

/** Stands for a row that was looked for and not found. It has no values, and validation reports it. */
export function missingEntity(em: EntityManager, meta: Meta): Row {
  const placeholder = em
    .getEntityFactory()
    .create<Row>(meta.className, {}, { initialized: false, merge: false });
  placeholders.add(placeholder);
  return placeholder;
}

export function isMissing(entity: object): boolean {
  return placeholders.has(entity);
}
