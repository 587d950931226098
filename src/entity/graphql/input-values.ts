import { BigIntType, ReferenceKind } from "@mikro-orm/core";
import { must } from "../../input/declare/mistakes.js";
import { readProperty } from "../../input/declare/read-class.js";
import { origins } from "../../input/declare/records.js";
import type { Class } from "../../input/declare/store.js";
import { isRecord } from "../../rules/leaf-types.js";
import { heldValue, heldValueOf, typeOfColumn } from "../orm/column-values.js";
import { hasKey, ownMeta } from "../orm/entities.js";
import { keyProps, ownProps, propOf, type Meta, type Prop, type Row } from "../orm/metadata.js";
import { isRelation, keyFieldOf } from "./entity-fields.js";

/** A value as the entity holds it. An embeddable is replaced whole, so what the input leaves out of it is cleared. */
export function entityValue(prop: Prop, value: unknown): unknown {
  const { kind, targetMeta, customType } = prop;
  if (kind === ReferenceKind.EMBEDDED && Array.isArray(value))
    return value.map((item) => entityValue(prop, item));
  if (kind === ReferenceKind.EMBEDDED && isRecord(value) && targetMeta) {
    const instance = Object.create(targetMeta.prototype) as Row;
    for (const inner of ownProps(targetMeta))
      instance[inner.name] = entityValue(inner, value[inner.name] ?? null);
    return instance;
  }
  if (typeof value !== "string" || typeOfColumn(prop).family !== "integer" || !/^[+-]?\d+$/.test(value))
    return value;
  if (customType instanceof BigIntType) return customType.convertToJSValue(value);
  return prop.primary && !customType ? Number(value) : value;
}

/** The same text for all spellings of a key. One that no row can have gives the empty text. */
export function keyText(held: unknown): string {
  return held instanceof Date
    ? held.toISOString()
    : ((held as string | number | undefined)?.toString() ?? "");
}

export const givenId = (key: Prop, id: unknown): string => keyText(heldValue(key, keyText(id)));
export const ownId = (key: Prop, entity: Row): string => keyText(heldValueOf(key, entity[key.name]));

/** Whether the entity is the row that an id names. */
export function hasId(entity: Row, id: unknown): boolean {
  const [key] = keyProps(ownMeta(entity)) as [Prop];
  return hasKey(entity) && ownId(key, entity) === givenId(key, id);
}

const classOf = (value: unknown): Class | undefined =>
  isRecord(value)
    ? ((Object.getPrototypeOf(value) as object | null)?.constructor as Class | undefined)
    : undefined;

/** Whether the value is of an input class that was derived from an entity. */
export function isDerived(value: unknown): boolean {
  const type = classOf(value);
  return type !== undefined && origins.all(type).length > 0;
}

/** Whether a field that the entity has no property for is the resolver's business, and no slip of the pen. */
function isPassedOver(meta: Meta, input: Row, field: string): boolean {
  const isNested = [input[field]].flat().some(isDerived);
  if (isDerived(input) && !isNested) return true;
  const type = classOf(input);
  if (type && readProperty(type, field, { kind: "Any" }).standsFor?.length) return true;
  must(
    !isNested,
    `"${field}" has nested inputs, but is no relation of ${meta.className}: rename it, or give it @StandsFor`,
  );
  return false;
}

/** Each property that the input has a value for, with that value and its field, unless the resolver has its own. */
export function* entriesOf(meta: Meta, input: Row, values: Row): Generator<[Prop, unknown, string]> {
  for (const [field, value] of Object.entries(input)) {
    if (value === undefined) continue;
    const isProperty = Object.hasOwn(meta.properties, field);
    const byKey = isProperty
      ? undefined
      : ownProps(meta).find((prop) => isRelation(prop) && keyFieldOf(prop) === field);
    if (!isProperty && !byKey && isPassedOver(meta, input, field)) continue;
    const prop = byKey ?? propOf(meta, field);
    if (!Object.hasOwn(values, prop.name) || typeof values[prop.name] === "function")
      yield [prop, value, field];
  }
}
