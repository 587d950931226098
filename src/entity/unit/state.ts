import { Utils } from "@mikro-orm/core";
import { collectionOf, related, type Row } from "../metadata.js";

export function serialize(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => (typeof item === "bigint" ? item.toString() : item));
}

/** A property's value as items that compare by identity, so that a change inside it shows too. */
export function stateOf(entity: Row, name: string): unknown[] {
  const value = entity[name];
  if (typeof value !== "object" || value === null) return [value];
  if (value instanceof Date) return [value.getTime()];
  if (Utils.isEntity(value, true)) return [related(entity, name)];
  const items = collectionOf(entity, name)?.getItems(false);
  return items ? [items.length, ...items] : [serialize(value)];
}

export function isSameState(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}
