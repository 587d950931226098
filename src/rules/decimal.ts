/** An exact number: 1.005 is the digits 1005 with exponent -3. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
// Twice PostgreSQL's greatest precision. Arithmetic on longer text would be a way to keep a server busy.
const MAX_LENGTH = 2000;

/** A finite number as the digits that it prints as, a bigint, or such digits as text. */
export function toDecimal(value: number | bigint | string): Decimal | undefined {
  const text = String(value);
  const match = text.length <= MAX_LENGTH && NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign = "", whole = "", fraction = "", power = "0"] = match;
  return { digits: BigInt(sign + whole + fraction), exponent: Number(power) - fraction.length };
}

/** Digits with an optional sign and point, as class-validator's `@IsDecimal()` takes. */
export function isDecimalText(text: string): boolean {
  return /^[+-]?(?:\d*\.)?\d+$/.test(text.length <= MAX_LENGTH ? text : "");
}

function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const lowest = Math.min(a.exponent, b.exponent);
  const whole = ({ digits, exponent }: Decimal): bigint => digits * 10n ** BigInt(exponent - lowest);
  return [whole(a), whole(b), lowest];
}

export function add(a: Decimal, b: Decimal, sign = 1n): Decimal {
  const [first, second, exponent] = aligned(a, b);
  return { digits: first + sign * second, exponent };
}

/** Below zero if the first is less, and zero if they are equal. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  return Math.sign(Number(add(a, b, -1n).digits));
}

/** Exact on the decimal digits, where `%` says that 0.3 is no multiple of 0.1. */
export function isMultipleOf(value: number | bigint | string, divisor: number): boolean {
  const [given, unit] = [toDecimal(value), toDecimal(divisor)];
  if (!given || !unit) return false;
  const [a, b] = aligned(given, unit);
  return a % b === 0n;
}

/** Rounds half away from zero, as PostgreSQL does. It gives the same object if there is nothing to round. */
export function round(value: Decimal, decimals: number): Decimal {
  const { digits, exponent } = value;
  if (exponent >= -decimals) return value;
  const unit = 10n ** BigInt(-exponent - decimals);
  return { digits: (digits + (digits < 0n ? -unit : unit) / 2n) / unit, exponent: -decimals };
}

export function decimalText({ digits, exponent }: Decimal): string {
  if (exponent >= 0) return String(digits * 10n ** BigInt(exponent));
  const padded = String(digits < 0n ? -digits : digits).padStart(1 - exponent, "0");
  return `${digits < 0n ? "-" : ""}${padded.slice(0, exponent)}.${padded.slice(exponent)}`;
}

/** Rounds a number or decimal text on its digits, so that 1.005 gives 1.01. Anything else stays as it is. */
export function roundDecimal<Value extends number | string>(value: Value, decimals: number): Value {
  const exact = typeof value === "number" || isDecimalText(value) ? toDecimal(value) : undefined;
  if (!exact || exact.exponent >= -decimals) return value;
  const text = decimalText(round(exact, decimals));
  return (typeof value === "number" ? Number(text) : text) as Value;
}
