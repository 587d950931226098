import { JsonType, types, wrap, type Type } from "@mikro-orm/core";
import { compareValues, positionOf } from "../../rules/order.js";
import { parseColumnType, readAs, UNREAD, REFUSED, type ColumnType } from "./column-type.js";
import { hasKey, isSqlFragment, readValue, related } from "./entities.js";
import { isReference, pathOf, type Meta, type Prop, type Row } from "./metadata.js";
import { columnTypeOf } from "./sql.js";

const BUILT_IN_TYPES: unknown[] = Object.values(types);

/** Whether a type of the program's own stands between the property and its column. It may store cents for euros. */
export function hasOwnType({ customType }: Prop): boolean {
  return customType !== undefined && !BUILT_IN_TYPES.includes((customType as Type | null)?.constructor);
}

/** The type of the property's one column. A column whose values pass through SQL of a custom type's is "other". */
export function typeOfColumn(prop: Prop): ColumnType {
  const isPlain =
    (prop.fieldNames as string[] | undefined)?.length === 1 && !prop.hasConvertToDatabaseValueSQL;
  return parseColumnType(isPlain ? columnTypeOf(prop) : "");
}

/** A value of the property in the database's form. A custom type may throw. */
export function toDatabaseValue({ customType, name }: Prop, value: unknown): unknown {
  if (!customType || value == null || customType instanceof JsonType) return value;
  return customType.convertToDatabaseValue(value, customType.platform as never, {
    key: name,
    mode: "serialization",
  });
}

/** A number of the column's, such as a limit, as the params of an issue give it: in the property's unit, and exact. */
export function toParam(prop: Prop, stored: string): number | string {
  const { customType } = prop;
  let text = stored;
  try {
    if (customType && hasOwnType(prop)) {
      const given =
        typeOfColumn(prop).family === "decimal" || !Number.isSafeInteger(Number(stored))
          ? stored
          : Number(stored);
      text = String(customType.convertToJSValue(given, customType.platform as never));
    }
  } catch {
    // The type has no such value, so the column's own is the best there is.
  }
  if (positionOf(text)?.scale !== "number") text = stored;
  return compareValues(Number(text), text) === 0 ? Number(text) : text;
}

/** Whether a new row's value of the property is filled in later than the rules run. */
export function isFilledLater(prop: Prop): boolean {
  const { onCreate, generated, formula, autoincrement, version, defaultRaw, nullable } = prop;
  const hasDefault = defaultRaw !== undefined && defaultRaw !== "null";
  return [onCreate, generated, formula, autoincrement, version, hasDefault].some(Boolean) || !nullable;
}

/** What the column holds for a value in the database's form: null for none, and `undefined` if only it can tell. */
export function heldValue(prop: Prop, value: unknown): unknown {
  if (value == null) return value === undefined && isFilledLater(prop) ? undefined : null;
  if (isSqlFragment(value)) return undefined;
  const type = typeOfColumn(prop);
  const held = type.isArray ? value : readAs(type, value);
  return held === REFUSED || held === UNREAD ? undefined : held;
}

/** The same for a value as an entity has it. A related entity counts as its key, and as itself until it has one. */
export function heldValueOf(prop: Prop, value: unknown): unknown {
  const target = isReference(prop) ? related({ value }, "value") : undefined;
  if (target) {
    const key: unknown[] | null = hasKey(target) ? wrap(target, true).getPrimaryKeys(true) : null;
    return key ? heldValue(prop, key.length === 1 ? key[0] : key.join("\0")) : target;
  }
  try {
    return heldValue(prop, isSqlFragment(value) ? value : toDatabaseValue(prop, value));
  } catch {
    return undefined;
  }
}

/** An entity's value of a property, which may have been flattened out of an embeddable. */
export function valueAt(meta: Meta, entity: Row, name: string): unknown {
  return pathOf(meta, name).reduce<unknown>(
    (holder, key) => (holder == null ? null : readValue(holder as Row, key)),
    entity,
  );
}
