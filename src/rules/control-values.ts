import { toInstant } from "./date-time.js";
import { isInstant, own, type Reading } from "./form-values.js";
import { isRecord } from "./leaf-types.js";
import { toLocal } from "./local-time.js";
import type { FieldSpec, ObjectSpec, TypeSpec } from "./spec.js";

type Values = Record<string, unknown>;

type ControlValue<Value> = Value extends readonly (infer Item)[]
  ? ControlValue<NonNullable<Item>>[]
  : Value extends object
    ? ControlValues<Value> | null
    : Value extends boolean
      ? boolean
      : Value | string;

/** An input's values as its controls hold them: with empty text for null, and with any field missing. */
export type ControlValues<Input> = { [Name in keyof Input]?: ControlValue<NonNullable<Input[Name]>> };

/** An object's values for the input's fields, as their controls take them. */
export function controlValues(values: Values, { fields }: ObjectSpec, offsetAt: Reading["offsetAt"]): Values {
  const shown = (value: unknown, field: FieldSpec, type: TypeSpec): unknown => {
    if (type.kind === "List") return [value ?? []].flat().map((item) => shown(item, field, type.of));
    if (type.kind === "Object") return isRecord(value) ? controlValues(value, type.spec(), offsetAt) : null;
    const instant = isInstant(field, type) && toInstant(value);
    return instant ? toLocal(instant, offsetAt) : (value ?? (type.kind !== "Boolean" && ""));
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, field]) => {
      const value = own(values, name) === undefined ? field.defaultValue : values[name];
      return value === undefined ? [] : [[name, shown(value, field, field.type)]];
    }),
  );
}
