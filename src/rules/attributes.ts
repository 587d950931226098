import { isInstant, keysOf, mustBeFilled } from "./form-values.js";
import { innerType, type DataRule, type FieldSpec, type ObjectSpec, type TypeSpec } from "./spec.js";

/** Under the names that React and the DOM give them. */
export interface Attributes {
  type?: "text" | "number" | "checkbox" | "datetime-local" | "date" | "time";
  inputMode?: "email" | "url" | "decimal";
  required?: true;
  min?: number | string;
  max?: number | string;
  step?: 1 | "any";
  minLength?: number;
  maxLength?: number;
}

// A browser's type="email" refuses the addresses of other scripts, and its type="url" text with no scheme.
const BY_FORMAT: Readonly<Record<string, Attributes | undefined>> = {
  email: { inputMode: "email" },
  url: { inputMode: "url" },
  decimal: { inputMode: "decimal" },
  date: { type: "date" },
  time: { type: "time", step: "any" },
};

/** The value of the field's rule of this name, unless it holds only at times. */
export function ruleValue({ rules = [] }: FieldSpec, name: string): unknown {
  return (rules.find((rule) => rule.name === name && !rule.when) as DataRule | undefined)?.value;
}

function ofNumber(field: FieldSpec, isWhole: boolean): Attributes {
  const bound = (side: string, exclusive: string, sign: number): number | undefined => {
    const [reached, unreached] = [ruleValue(field, side), ruleValue(field, exclusive)];
    const value = reached ?? unreached;
    if (typeof value !== "number" || field.normalize?.round !== undefined) return undefined;
    if (!isWhole) return value;
    return sign * (reached === undefined ? Math.floor(sign * value) + 1 : Math.ceil(sign * value)) + 0;
  };
  return {
    type: "number",
    step: isWhole ? 1 : "any",
    min: bound("min", "exclusiveMin", 1),
    max: bound("max", "exclusiveMax", -1),
  };
}

function ofText(field: FieldSpec): Attributes {
  const { remove, trim, nfc, lowerCase, upperCase, urlScheme } = field.normalize ?? {};
  const [least, most] = ["minLength", "maxLength"].map(
    (name) => ruleValue(field, name) as number | undefined,
  );
  const format = ruleValue(field, "format") as string;
  const days =
    format === "date" ? ["min", "max"].map((side) => ruleValue(field, side) as string | undefined) : [];
  const [min, max] = days.map((day) => (day?.length === 10 ? day : undefined));
  return {
    type: "text",
    ...BY_FORMAT[format],
    min,
    max,
    // Normalisers change a text's length, and a browser counts a character such as an emoji twice.
    minLength: (nfc ?? lowerCase ?? upperCase ?? urlScheme) ? undefined : least,
    maxLength: (remove ?? trim ?? nfc) ? undefined : most && 2 * most,
  };
}

function ofValue(field: FieldSpec, type: TypeSpec): Attributes {
  if (type.kind === "Boolean") return { type: "checkbox" };
  if (isInstant(field, type)) return { type: "datetime-local", step: "any" };
  if (type.kind === "Int" || type.kind === "Float") return ofNumber(field, type.kind === "Int");
  return type.kind === "String" || type.kind === "ID" ? ofText(field) : {};
}

/** The attributes of the control at a dotted path. They never refuse what the rules would take. */
export function attributesAt(
  root: ObjectSpec,
  path: string,
  refusesEmpty: (field: FieldSpec) => boolean,
): Attributes {
  let object: ObjectSpec | undefined = root;
  let field: FieldSpec | undefined;
  let isRequired = true;
  for (const name of keysOf(path).filter((key) => !/^\d/.test(key))) {
    field = object && Object.hasOwn(object.fields, name) ? object.fields[name] : undefined;
    if (!object || !field) throw new Error(`There is no field at "${path}".`);
    const inner = innerType(field.type);
    // A row that is there must be whole, and an optional group may be left out as a whole.
    if (field.type.kind === "List") isRequired = inner.kind === "Object";
    else isRequired &&= mustBeFilled(field, object);
    object = inner.kind === "Object" ? inner.spec() : undefined;
  }
  if (!field) throw new Error("Name a field.");
  const type = innerType(field.type);
  const { min, max, minLength, maxLength, ...kind } = ofValue(field, type);
  // A value that may be dropped or changed by code is not held to anything.
  const limits =
    field.requiredIf?.elseDrop || field.when || field.normalizers?.length
      ? {}
      : { min, max, minLength, maxLength };
  isRequired &&=
    type.kind === "String" ? refusesEmpty(field) : type.kind !== "Boolean" && type.kind !== "Object";
  const all = Object.entries({ ...kind, ...limits, required: isRequired || undefined });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}
