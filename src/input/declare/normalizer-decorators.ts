import { declare } from "./records.js";
import type { FieldDecorator } from "./store.js";

/** Removes white space from both ends. */
export function Trim(): FieldDecorator {
  return declare({ normalize: { trim: true } });
}

/** Converts to Unicode's composed form, so that text that looks the same is the same. */
export function Nfc(): FieldDecorator {
  return declare({ normalize: { nfc: true } });
}

/** Converts to lower case. */
export function LowerCase(): FieldDecorator {
  return declare({ normalize: { lowerCase: true } });
}

/** Converts to upper case. */
export function UpperCase(): FieldDecorator {
  return declare({ normalize: { upperCase: true } });
}

/** Turns İ, which a Turkish keyboard gives as the capital of i, into I. Lower-casing would leave its dot on top of the i's own. */
export function PlainI(): FieldDecorator {
  return declare({ normalize: { plainI: true } });
}

/** Writes the digits of any script in ASCII, and the full-width forms of ASCII too: "＋٤２" gives "+42". */
export function AsciiDigits(): FieldDecorator {
  return declare({ normalize: { asciiDigits: true } });
}

/** Drops each of these characters, wherever it stands. */
export function RemoveCharacters(characters: string): FieldDecorator {
  return declare({ normalize: { remove: characters } });
}

/** Puts `<scheme>://` before text that has no scheme. */
export function UrlScheme(scheme = "https"): FieldDecorator {
  return declare({ normalize: { urlScheme: scheme } });
}

/** Rounds half away from zero, on the decimal digits: 1.005 gives 1.01. */
export function Round(decimals: number): FieldDecorator {
  return declare({ normalize: { round: decimals } });
}

/** Turns the empty string into null, after any trimming. */
export function EmptyToNull(): FieldDecorator {
  return declare({ normalize: { emptyToNull: true } });
}

/**
 * Runs your own normaliser after the built-in ones, on each value that is not null. It must be synchronous.
 * If the entity shares it, it runs again on its own result, which it must then leave as it is.
 */
export function Normalize<Value>(
  normalizer: (value: Value) => Value | null,
  options?: {
    /** Promises that it only respells: what the field's rules accept stays accepted, and the rest refused. They are then still published. */
    readonly keepsVerdicts?: boolean;
  },
): FieldDecorator {
  const own = (value: Value): Value | null => normalizer(value);
  return declare({ normalizers: [Object.assign(own, { keepsVerdicts: options?.keepsVerdicts })] });
}
