import type { EntityManager } from "@mikro-orm/postgresql";
import { blankEntity } from "../orm/entities.js";
import type { Meta, Row } from "../orm/metadata.js";

const placeholders = new WeakSet<object>();
let hasMadeOne = false;

/** Stands for a row that was looked for and not found. It has no values, and validation reports it. */
export function missingEntity(em: EntityManager, meta: Meta): Row {
  const placeholder = blankEntity(em, meta);
  placeholders.add(placeholder);
  hasMadeOne = true;
  return placeholder;
}

export function isMissing(entity: object): boolean {
  return placeholders.has(entity);
}

/** False until there has been a placeholder, so that other programs' flushes need not look for one. */
export function mayBeMissing(): boolean {
  return hasMadeOne;
}
