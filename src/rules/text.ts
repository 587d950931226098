// With the u flag, the surrogate range matches only halves that have lost their pair.
const UNSTORABLE = /[\0\ud800-\udfff]/u;
// DI is Default_Ignorable_Code_Point. U+2800, the empty Braille cell, is a symbol to Unicode but draws nothing.
const VISIBLE = /[^\s\p{Cc}\p{DI}\u2800]/u;
const DECEPTIVE = /[^\S ]|[\p{Cc}\p{Cf}\p{DI}\u2800]/u;

// It takes half the time, and older browsers lack it.
type NewString = string & { isWellFormed(): boolean };
const HAS_NATIVE_TEST = "isWellFormed" in String.prototype;

/** Whether PostgreSQL stores the text as it is: it refuses NUL, and UTF-8 has no lone surrogates. */
export function isStorable(text: string): boolean {
  return HAS_NATIVE_TEST
    ? (text as NewString).isWellFormed() && !text.includes("\0")
    : !UNSTORABLE.test(text);
}

/** Whether the text is short, storable, and of one UTF-16 unit for each code point. For that, a loop beats the built-ins. */
export function isBasicText(text: string): boolean {
  if (text.length > 48) return false;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit === 0 || unit >= 0xd800) return false;
  }
  return true;
}

/** Whether the text is empty, or only white space and invisible characters. */
export function isBlank(text: string): boolean {
  const first = text.charCodeAt(0);
  return !(first > 32 && first < 127) && !VISIBLE.test(text);
}

/** Whether the text has a control or invisible character, or white space other than the plain space. */
export function hasHiddenCharacter(text: string): boolean {
  return DECEPTIVE.test(text);
}

/** The length in code points, as PostgreSQL's `char_length` counts. */
export function codePoints(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    if ((text.charCodeAt(index) & 0xfc00) === 0xdc00) count--;
  }
  return count;
}

/** A published pattern has no flags, except that one with `\p{…}` or `\u{…}` is read as Unicode, where those mean something. */
export function flagsOf(pattern: string): "u" | "" {
  return /\\[pPu]\{/.test(pattern.replaceAll("\\\\", "")) ? "u" : "";
}
