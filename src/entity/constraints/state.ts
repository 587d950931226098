import { Utils } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import {
  collectionOf,
  identityOf,
  isEmbeddable,
  isSqlFragment,
  readValue,
  related,
  valuesOf,
} from "../orm/entities.js";
import type { Row } from "../orm/metadata.js";
import type { State } from "./batch.js";

/** A value as text. The entities inside it are added to `entities`. */
export function serialize(root: unknown, entities: unknown[] = []): string {
  return JSON.stringify(root, function (this: Row, key, value: unknown) {
    const original = this[key];
    if (Utils.isEntity(original, true)) return entities.push(identityOf(related(this, key) as Row));
    return typeof value === "bigint" ? value.toString() : value;
  });
}

/** A property's value in a form that shows a change inside it too. */
export function stateOf(em: EntityManager, entity: Row, name: string): State {
  const value = readValue(entity, name);
  if (typeof value !== "object" || value === null || isSqlFragment(value)) return [value];
  if (value instanceof Date) return [value.getTime()];
  if (Utils.isEntity(value, true)) return [identityOf(related(entity, name) as Row)];
  const items = collectionOf(entity, name)?.getItems(false);
  if (items) return [items.length, ...items.map(identityOf)];
  // A custom type's value may keep its contents to itself, so it goes by what would be stored.
  const isData = Array.isArray(value) || Utils.isPlainObject(value) || isEmbeddable(value);
  const entities: unknown[] = [];
  return isData ? [serialize(value, entities), ...entities] : [value, serialize(valuesOf(em, entity)[name])];
}

export function isSameState(a: State | undefined, b: State): boolean {
  return a?.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}
