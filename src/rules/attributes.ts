import { fieldsIn } from "./controls.js";
import { isInstant, mustBeFilled } from "./form-values.js";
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

/** The value of the field's rule of this name, unless it holds only at times. */
export function ruleValue({ rules = [] }: FieldSpec, name: string): unknown {
  return (rules.find((rule) => rule.name === name && !rule.when) as DataRule | undefined)?.value;
}

function ofText(field: FieldSpec): Attributes {
  const { remove, trim, nfc, plainI, lowerCase, upperCase, urlScheme } = field.normalize ?? {};
  const [least, most] = ["minLength", "maxLength"].map(
    (name) => ruleValue(field, name) as number | undefined,
  );
  return {
    type: "text",
    // A browser's type="email" refuses the addresses of other scripts.
    inputMode: ruleValue(field, "format") === "email" ? "email" : undefined,
    // Normalisers change a text's length, and a browser counts a character such as an emoji twice.
    minLength: (nfc ?? lowerCase ?? upperCase ?? urlScheme) ? undefined : least,
    maxLength: (remove ?? trim ?? nfc ?? plainI) ? undefined : most && 2 * most,
  };
}

function ofValue(field: FieldSpec, type: TypeSpec): Attributes {
  if (type.kind === "Boolean") return { type: "checkbox" };
  if (isInstant(field, type)) return { type: "datetime-local", step: "any" };
  if (type.kind === "Int" || type.kind === "Float")
    return { type: "number", step: type.kind === "Int" ? 1 : "any" };
  return type.kind === "String" || type.kind === "ID" ? ofText(field) : {};
}

/** The attributes of the control at a dotted path. They never refuse what the rules would take. */
export function attributesAt(
  root: ObjectSpec,
  path: string,
  refusesEmpty: (field: FieldSpec) => boolean,
  ofHeavyRules?: (field: FieldSpec, type: TypeSpec) => Attributes,
): Attributes {
  let object: ObjectSpec | undefined = root;
  let field: FieldSpec | undefined;
  let isRequired = true;
  for (const name of fieldsIn(path)) {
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
  const { min, max, minLength, maxLength, ...kind } = {
    ...ofValue(field, type),
    ...ofHeavyRules?.(field, type),
  };
  // A value that may be dropped or changed by code is not held to anything.
  const limits =
    field.requiredIf?.elseDrop || field.when || field.normalizers?.length
      ? {}
      : { min, max, minLength, maxLength };
  if (type.kind === "Boolean") isRequired &&= String(ruleValue(field, "choices")) === "true";
  else isRequired &&= type.kind === "String" ? refusesEmpty(field) : type.kind !== "Object";
  const all = Object.entries({ ...kind, ...limits, required: isRequired || undefined });
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}
