import { toInstant } from "./date-time.js";
import { isPlain } from "./identity.js";
import type { Problem } from "./issue.js";
import type { LeafType } from "./spec.js";
import { isStorable } from "./text.js";

type Parser = (value: unknown) => unknown;

const accept =
  (test: (value: unknown) => boolean): Parser =>
  (value) =>
    test(value) ? value : undefined;

// What GraphQL's own scalars accept in variables.
const PARSERS: Record<Exclude<LeafType["kind"], "Enum">, Parser> = {
  String: accept((value) => typeof value === "string"),
  ID: (value) => (typeof value === "string" || Number.isInteger(value) ? String(value) : undefined),
  Int: accept((value) => typeof value === "number" && (value | 0) === value),
  Float: accept(Number.isFinite),
  Boolean: accept((value) => typeof value === "boolean"),
  DateTime: (value) => (value === "" ? null : toInstant(value) && value),
  Any: (value) => value,
};

/** Gives the value that rules see, or `undefined` when the sent value is not of the type. */
export function parserOf({ kind, parse, values = [] }: LeafType): Parser {
  if (kind === "DateTime" && parse) return (value) => PARSERS.DateTime(value) && parse(value);
  if (kind === "Enum") return parse ?? accept((value) => values.includes(value as string));
  return parse ?? (kind in PARSERS ? PARSERS[kind] : PARSERS.Any);
}

export function typeProblem({ kind, values = [] }: LeafType, sent: unknown): Problem {
  if (kind === "Enum") return { code: "INVALID_CHOICE", params: { choices: values } };
  if (kind === "DateTime") return { code: "INVALID_FORMAT", params: { format: "date-time" } };
  return { code: "INVALID_TYPE", variant: kind === "Int" && Number.isInteger(sent) ? "digits" : kind };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Whether every string inside a JSON scalar, keys included, is storable. */
export function isStorableJson(root: object): boolean {
  const seen = new Set<unknown>([root]);
  for (const value of seen) {
    if (typeof value === "string" && !isStorable(value)) return false;
    if (typeof value !== "object" || value === null) continue;
    if (!Array.isArray(value) && !isPlain(value)) continue;
    for (const [key, item] of Object.entries(value)) seen.add(key).add(item);
  }
  return true;
}
