import { isDate, parseDateTime, secondsOfDay } from "./date-time.js";
import { compareDecimals, toDecimal, type Decimal } from "./decimal.js";
import { isReplacedFormat } from "./formats.js";
import { innerType, type FieldSpec, type Scale } from "./spec.js";

/** Where a value lies. Only positions on one scale can be compared. */
export interface Position extends Decimal {
  readonly scale: Scale;
}

function on(scale: Scale, value: number | bigint | string | undefined): Position | undefined {
  const decimal = value === undefined ? undefined : toDecimal(value);
  return decimal && { digits: decimal.digits, exponent: decimal.exponent, scale };
}

/** A date counts as its first instant in UTC. An instance of a class, as of a decimal library's, goes by its text. */
export function positionOf(value: unknown): Position | undefined {
  if (typeof value === "number" || typeof value === "bigint") return on("number", value);
  if (value instanceof Date) return on("instant", value.getTime());
  if (value == null || Array.isArray(value) || typeof value.toString !== "function") return undefined;
  const text: unknown = (value as { toString: () => unknown }).toString();
  if (typeof text !== "string") return undefined;
  return (
    on("number", text) ??
    on("time", secondsOfDay(text)) ??
    on("instant", (isDate(text) ? new Date(text) : parseDateTime(text))?.getTime())
  );
}

export type Compare = (a: unknown, b: unknown) => number;

/** By code point, as PostgreSQL's collation "C" orders. JavaScript's own order goes by UTF-16 unit. */
export const compareText: Compare = (a, b) => {
  if (a === b) return 0;
  if (typeof a !== "string" || typeof b !== "string") return NaN;
  let index = 0;
  while (a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
};

/** Below zero if the first is less, zero if they are equal, and NaN if they cannot be compared. Never through floats. */
export const compareValues: Compare = (a, b) => {
  if (a === b) return 0;
  if (typeof a === "number" && typeof b === "number") return a - b;
  if (a instanceof Date && b instanceof Date) return a.getTime() - b.getTime();
  if (a === Infinity || b === -Infinity) return 1;
  if (a === -Infinity || b === Infinity) return -1;
  const [first, second] = [positionOf(a), positionOf(b)];
  return first && first.scale === second?.scale ? compareDecimals(first, second) : NaN;
};

const SCALES = new Map<unknown, Scale>([
  ["Int", "number"],
  ["Float", "number"],
  ["DateTime", "instant"],
  ["decimal", "number"],
  ["integer", "number"],
  ["number-string", "number"],
  ["date", "instant"],
  ["date-time", "instant"],
  ["time", "time"],
]);

/** What a field's values are ordered as, by its column, its type or its format. */
export function scaleOf({ type, column, rules = [] }: FieldSpec): Scale | undefined {
  const formats = rules.map((rule) =>
    rule.name === "format" && !isReplacedFormat(rule.value) ? SCALES.get(rule.value) : undefined,
  );
  return column?.scale ?? SCALES.get(innerType(type).kind) ?? formats.find(Boolean);
}

/** For values of which it is unknown whether they are plain text. */
export const compareAny: Compare = (a, b) => {
  const order = compareValues(a, b);
  return Number.isNaN(order) ? compareText(a, b) : order;
};

/** Text that is not said to be a number or a time stays text: "05" is not "5". */
export function comparisonOf(field: FieldSpec): Compare {
  return scaleOf(field) || (field.type.kind === "Any" && !field.column?.isText) ? compareAny : compareText;
}
