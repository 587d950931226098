import { isDate, parseDateTime, secondsOfDay } from "../../rules/date-time.js";
import { decimalText, round, toDecimal, type Decimal } from "../../rules/decimal.js";
import type { Scale } from "../../rules/spec.js";

const FAMILIES = [
  ["integer", /^(?:smallint|int[248]?|integer|bigint)$/],
  ["decimal", /^(?:numeric|decimal)$/],
  ["real", /^(?:real|float4)$/],
  ["double", /^(?:double precision|float8)$/],
  ["date", /^date$/],
  ["time", /^time(?: without time zone)?$/],
  ["timestamp", /^timestamp(?: without time zone)?$/],
  ["timestamptz", /^timestamp(?:tz| with time zone)$/],
  ["text", /^(?:text|varchar|character varying)$/],
  ["char", /^(?:char|character)$/],
  ["uuid", /^uuid$/],
  ["boolean", /^bool(?:ean)?$/],
] as const;

export type Family = (typeof FAMILIES)[number][0] | "other";

/** What PostgreSQL does with the values of one type, or with the items of an array of it. */
export interface ColumnType {
  readonly family: Family;
  readonly isArray: boolean;
  readonly scale: Scale | undefined;
  /** The most characters. */
  readonly length?: number | undefined;
  /** The digits that are kept after the point, of a number or of seconds. */
  readonly decimals?: number | undefined;
  readonly min?: string;
  readonly max?: string;
}

const BITS: Record<string, number | undefined> = { smallint: 16, int2: 16, bigint: 64, int8: 64 };

function limitsOf(family: Family, name: string, [first, second = 0]: number[]): Partial<ColumnType> {
  const upTo = (max: string): Partial<ColumnType> => ({ min: `-${max}`, max });
  switch (family) {
    case "integer": {
      const half = 2n ** BigInt((BITS[name] ?? 32) - 1);
      return { scale: "number", decimals: 0, min: String(-half), max: String(half - 1n) };
    }
    case "decimal": {
      if (first === undefined) return { scale: "number" };
      const max = decimalText({ digits: 10n ** BigInt(first) - 1n, exponent: -second });
      return { scale: "number", decimals: second, ...upTo(max) };
    }
    case "real":
      return { scale: "number", ...upTo("3.4028235e38") };
    case "double":
      return { scale: "number", ...upTo(String(Number.MAX_VALUE)) };
    case "date":
      return { scale: "instant" };
    case "time":
      return { scale: "time", decimals: first ?? 6 };
    case "timestamp":
    case "timestamptz":
      return { scale: "instant", decimals: first ?? 6 };
    default:
      return { length: family === "char" ? (first ?? 1) : family === "text" ? first : undefined };
  }
}

const types = new Map<string, ColumnType>();

/** Reads a type as SQL writes it, in lower case. */
export function parseColumnType(sql: string): ColumnType {
  let type = types.get(sql);
  if (!type) {
    const name = sql.replace(/\s*\(.*?\)|\[\d*\]/g, "").trim();
    const sizes = /\((.*?)\)/.exec(sql)?.[1]?.split(",").map(Number) ?? [];
    const family = FAMILIES.find(([, pattern]) => pattern.test(name))?.[0] ?? "other";
    type = { family, isArray: sql.endsWith("]"), scale: undefined, ...limitsOf(family, name, sizes) };
    types.set(sql, type);
  }
  return type;
}

/** PostgreSQL is sure to refuse the value. */
export const REFUSED = Symbol("refused");
/** It is one of PostgreSQL's rarer spellings, such as "January 8, 1999", or else a mistake. */
export const UNREAD = Symbol("unread");

/** The number that PostgreSQL prints for a value that it holds in four bytes. */
function asReal(value: number): number {
  const held = Math.fround(value);
  const spellings = Array.from({ length: 9 }, (_, index) => Number(held.toPrecision(index + 1)));
  return spellings.find((short) => Math.fround(short) === held) ?? held;
}

function readNumber({ family, decimals }: ColumnType, value: unknown): unknown {
  if (typeof value !== "number" && typeof value !== "bigint" && typeof value !== "string") return REFUSED;
  const given = typeof value === "string" ? value.trim() : value;
  if (family === "integer" && Number.isSafeInteger(given)) return given;
  const exact = toDecimal(given);
  if (!exact) {
    const isRare = /^[+-]?(?:nan|inf(?:inity)?|0[xob]\w+|[\d._]*\d[\d._]*(?:e[+-]?\d+)?)$/i;
    return typeof given === "string" && (given.length > 1000 || isRare.test(given)) ? UNREAD : REFUSED;
  }
  if (family === "integer" && typeof given === "string" && !/^[+-]?\d+$/.test(given)) return REFUSED;
  if (family !== "real" && family !== "double")
    return decimalText(decimals === undefined ? exact : round(exact, decimals));
  const float = family === "real" ? asReal(Number(given)) : Number(given);
  // It refuses what is too close to zero, rather than round it.
  return float === 0 && exact.digits !== 0n ? REFUSED : float;
}

function unknownSpelling(text: string): symbol {
  return /\d|^(?:[+-]?infinity|epoch|now|today|tomorrow|yesterday|allballs)$/i.test(text) ? UNREAD : REFUSED;
}

function readTime({ decimals = 6 }: ColumnType, text: string): unknown {
  const seconds = secondsOfDay(text);
  // A sixtieth second is PostgreSQL's to judge.
  if (seconds === undefined)
    return /^\d+:\d\d(?::(?!60)\d\d(?:\.\d{1,9})?)?$/.test(text) ? REFUSED : unknownSpelling(text);
  const [whole, fraction] = decimalText(round(toDecimal(seconds) as Decimal, decimals)).split(".");
  const total = Number(whole);
  const parts = [total / 3600, (total / 60) % 60, total % 60].map((part) =>
    String(Math.floor(part)).padStart(2, "0"),
  );
  return parts.join(":") + (fraction ? `.${fraction}` : "");
}

const POSTGRES_EPOCH = Date.UTC(2000, 0, 1);

function readInstant({ family, decimals = 6 }: ColumnType, value: Date | string): unknown {
  if (typeof value === "string") {
    const [, year, month = "", day = "", rest] = /^(\d{4})-(\d\d?)-(\d\d?)([T ]\d.*)?$/.exec(value) ?? [];
    if (/^-?infinity$/.test(value)) return value === "infinity" ? Infinity : -Infinity;
    if (year === undefined) return unknownSpelling(value);
    const date = `${year}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
    if (!isDate(date) || year === "0000" || /:\d\d[+-](?:1[6-9]|[2-9]\d)/.test(value)) return REFUSED;
    if (family === "date" && rest === undefined) return date;
    // As PostgreSQL prints it: with a space, and an offset in hours.
    const time = (rest ?? "T00:00:00").replace(" ", "T").replace(/(:\d\d(?:\.\d+)?[+-]\d\d)$/, "$1:00");
    // Only one type reads an offset. Where it has none, the session's zone counts.
    const instant = parseDateTime(
      date + (family === "timestamptz" ? time : time.replace(/(?:Z|[+-][\d:]+)?$/i, "Z")),
    );
    return instant ? readInstant({ family, decimals } as ColumnType, instant) : UNREAD;
  }
  const year = value.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return REFUSED;
  if (family === "date") return value.toISOString().slice(0, 10);
  if (decimals >= 3) return value;
  const { digits, exponent } = round(
    { digits: BigInt(value.getTime() - POSTGRES_EPOCH), exponent: -3 },
    decimals,
  );
  return new Date(POSTGRES_EPOCH + Number(digits) * 10 ** (exponent + 3));
}

/**
 * What a column of this type holds when it is given the value, in a form that can be compared. It may be past the
 * type's limits. The value is in the database's form, and is not null.
 */
export function readAs(type: ColumnType, value: unknown): unknown {
  if (type.scale === "number") return readNumber(type, value);
  if (type.scale === "instant" && value instanceof Date) return readInstant(type, value);
  if (typeof value !== "string") return type.scale || type.family === "uuid" ? REFUSED : value;
  if (type.scale) return (type.scale === "time" ? readTime : readInstant)(type, value.trim());
  if (type.family === "char") return value.replace(/(?<! ) +$/, "");
  if (type.family !== "uuid") return value;
  const digits = /^\{.*\}$/.test(value) ? value.slice(1, -1) : value;
  if (!/^[\da-f]{4}(?:-?[\da-f]{4}){7}$/i.test(digits)) return REFUSED;
  return digits
    .toLowerCase()
    .replaceAll("-", "")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}
