/** A finite number as the digits that it prints as: 1.005 is 1005 with exponent -3. */
function digitsOf(value: number): { digits: bigint; exponent: number } {
  const [mantissa = "", power = "0"] = Math.abs(value).toExponential().split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

/** Rounds half away from zero, on the decimal digits: 1.005 gives 1.01. */
export function roundDecimal(value: number, decimals: number): number {
  if (!Number.isFinite(value)) return value;
  const { digits, exponent } = digitsOf(value);
  if (exponent >= -decimals) return value;
  const unit = 10n ** BigInt(-exponent - decimals);
  const rounded = Number(`${(digits + unit / 2n) / unit}e${-decimals}`);
  return value < 0 && rounded !== 0 ? -rounded : rounded;
}

/** Exact on the decimal digits, where `%` says that 0.3 is no multiple of 0.1. */
export function isMultipleOf(value: number, divisor: number): boolean {
  if (!Number.isFinite(value)) return false;
  const a = digitsOf(value);
  const b = digitsOf(divisor);
  const lowest = Math.min(a.exponent, b.exponent);
  const whole = ({ digits, exponent }: typeof a): bigint => digits * 10n ** BigInt(exponent - lowest);
  return whole(a) % whole(b) === 0n;
}
