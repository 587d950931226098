import { ruleValue, type Attributes } from "./attributes.js";
import { BOUNDS } from "./checks.js";
import { toInstant } from "./date-time.js";
import type { Params } from "./issue.js";
import type { Schema } from "./json-schema.js";
import { toLocal } from "./local-time.js";
import type { DataRule, FieldSpec, TypeSpec } from "./spec.js";

// How controls, JSON Schema and a form's messages say bounds, formats and parts of texts. The light validator has no such rules, so its
// bundle goes without this file.

// A browser's type="url" refuses text with no scheme.
const CONTROLS: Readonly<Record<string, Attributes | undefined>> = {
  url: { inputMode: "url" },
  decimal: { inputMode: "decimal" },
  date: { type: "date" },
  time: { type: "time", step: "any" },
};

function numberBounds(field: FieldSpec, isWhole: boolean): Attributes {
  const bound = (side: string, exclusive: string, sign: number): number | undefined => {
    const [reached, unreached] = [ruleValue(field, side), ruleValue(field, exclusive)];
    const value = reached ?? unreached;
    if (typeof value !== "number" || field.normalize?.round !== undefined) return undefined;
    if (!isWhole) return value;
    return sign * (reached === undefined ? Math.floor(sign * value) + 1 : Math.ceil(sign * value)) + 0;
  };
  return { min: bound("min", "exclusiveMin", 1), max: bound("max", "exclusiveMax", -1) };
}

function attributes(field: FieldSpec, { kind }: TypeSpec): Attributes {
  if (kind === "Int" || kind === "Float") return numberBounds(field, kind === "Int");
  const format = ruleValue(field, "format") as string;
  const [min, max] = ["min", "max"].map((side) => {
    const day = ruleValue(field, side) as string | undefined;
    return format === "date" && day?.length === 10 ? day : undefined;
  });
  return { ...CONTROLS[format], min, max };
}

// JSON Schema's validators differ on `uri`.
const SHARED_FORMATS = ["uuid", "date", "date-time", "ipv4", "ipv6"];
const PATTERNS: Readonly<Record<string, Schema | undefined>> = {
  url: { pattern: "^[Hh][Tt][Tt][Pp][Ss]?://" },
  decimal: { pattern: "^[+-]?\\d*\\.?\\d+$" },
  integer: { pattern: "^[+-]?\\d+$" },
};

const escaped = (text: string): string => text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&");

function jsonSchema({ name, value }: DataRule, isText: boolean): Schema | undefined {
  if (name === "format" && isText)
    return SHARED_FORMATS.includes(value) ? { format: value } : PATTERNS[value];
  if (isText && typeof value === "string") {
    const pattern = escaped(value);
    if (name === "notContains") return { not: { type: "string", pattern } };
    if (name === "startsWith") return { pattern: `^${pattern}` };
    if (name === "endsWith") return { pattern: `${pattern}$` };
    if (name === "contains") return { pattern };
  }
  if (isText || typeof value !== "number") return undefined;
  // Validators divide floats, and so find 0.3 no multiple of 0.1.
  if (name === "multipleOf") return Number.isInteger(value) ? { multipleOf: value } : undefined;
  return BOUNDS.includes(name) ? { [`${name}imum`]: value } : undefined;
}

/** The params of a bound on an instant, for the message to somebody who types local times. */
function localParams(params: Params, offsetAt: (instant: number) => number): Params {
  const bound = toInstant(params.min ?? params.max);
  const local = bound && toLocal(bound, offsetAt).replace("T", " ");
  return local ? { ...params, min: local, max: local } : params;
}

export const heavyRules = { attributes, jsonSchema, localParams };
