import { roundDecimal } from "./decimal.js";
import type { FieldSpec, Normalization } from "./spec.js";

// Sorting a run of combining marks takes quadratic time. No language needs a run this long (UAX #15 allows
// 30), so such text is left as it is.
const MARK_FLOOD = /(?<!\p{M})\p{M}{32}/u;
const BEYOND_LATIN = /[^\0-\u02ff]/;

function toNfc(text: string): string {
  return BEYOND_LATIN.test(text) && !MARK_FLOOD.test(text) ? text.normalize("NFC") : text;
}

const asciiForms: Record<string, string> = {};

function toAscii(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  if (code >> 8 === 0xff) return String.fromCodePoint(code - 0xfee0);
  // Unicode keeps each script's digits in a row, from 0 to 9. Some of those rows touch.
  let value = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(code - value - 1))) value++;
  return String(value % 10);
}

// What follows the colon of "example.org:8080" is a port, so what precedes it is no scheme.
const HAS_SCHEME = /^[a-z][a-z\d+.-]*:(?!\d+(?:[/?#]|$))/i;

function normalizeText(text: string, steps: Normalization): string | null {
  if (steps.asciiDigits)
    text = text.replace(/[\uff01-\uff5e]|(?!\d)\p{Nd}/gu, (form) => (asciiForms[form] ??= toAscii(form)));
  for (const character of steps.remove ?? "") text = text.replaceAll(character, "");
  if (steps.trim) text = text.trim();
  if (steps.upperCase) text = text.toUpperCase();
  if (steps.plainI) text = text.replace(/[Iİ]\u0307*/g, "I");
  if (steps.lowerCase) text = text.toLowerCase();
  if (steps.nfc) text = toNfc(text);
  if (text === "") return steps.emptyToNull ? null : text;
  if (steps.urlScheme && !HAS_SCHEME.test(text)) return `${steps.urlScheme}://${text.replace(/^\/\//, "")}`;
  return text;
}

/** A field's normalisers as one function of a scalar, or nothing when it has none. */
export function compileNormalizer(field: FieldSpec): ((value: unknown) => unknown) | undefined {
  return normalizerOf(field, roundDecimal);
}

export type Round = typeof roundDecimal;

/** The same, for a bundle that may go without rounding. */
export function normalizerOf(
  { normalize, normalizers = [] }: FieldSpec,
  round?: Round,
): ReturnType<typeof compileNormalizer> {
  if (!normalize && normalizers.length === 0) return undefined;
  const steps = normalize ?? {};
  return (value) => {
    if (typeof value === "string") value = normalizeText(value, steps);
    if (round && steps.round !== undefined && (typeof value === "number" || typeof value === "string"))
      value = round(value, steps.round);
    for (const normalizer of normalizers) {
      if (value !== null) value = normalizer(value as never) ?? null;
    }
    return value;
  };
}
