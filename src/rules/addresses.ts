import { hasHiddenCharacter } from "./text.js";

// These give the verdicts of class-validator's defaults, which a test checks. Its own code is a fifth of a form's bundle.

const OCTET = /^(?:25[0-5]|(?:2[0-4]|1\d|[1-9])?\d)$/;

export function isIPv4(text: string): boolean {
  const octets = text.split(".", 5);
  return octets.length === 4 && octets.every((octet) => OCTET.test(octet));
}

export function isIPv6(text: string): boolean {
  try {
    return /^[\da-f:.]{2,45}$/i.test(text) && Boolean(new URL(`http://[${text}]`));
  } catch {
    return false;
  }
}

// At 67 characters or fewer, no part can be over its limit.
const PLAIN_EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-+[a-z\d]+)*\.)+[a-z]{2,}$/i;

/** Surrogates, private use and non-characters. */
const UNASSIGNABLE = /[\ud800-\uf8ff\ufdd0-\ufdef\ufff0-\uffff]/;
const LOCAL_PART = /^(?:"(?:[^"\\]|\\.)*"|[^ ."(),:;<>@[\\\]]+(?:\.[^ ."(),:;<>@[\\\]]+)*)$/;
/** Full-width forms of ASCII are left out, since they would be read as other names. */
const LABEL = /^(?!-)[a-z\d\xa1-\uff00\uff5f-\uffff-]{1,63}(?<!-)$/i;
const TOP_LEVEL = /^(?:[^\d©-]{2,}|xn[a-z\d-]{2,})$/i;

const bytesIn = (text: string): number => new TextEncoder().encode(text).length;

/** Whether it is an address of the usual kind, which is ASCII. It is a quick way past `isEmail`, which takes all of these. */
export function isPlainEmail(text: string): boolean {
  return text.length <= 67 && PLAIN_EMAIL.test(text);
}

export function isEmail(text: string): boolean {
  const at = text.lastIndexOf("@");
  if (at < 0 || text.length > 254 || hasHiddenCharacter(text)) return false;
  const [local, domain] = [text.slice(0, at), text.slice(at + 1)];
  const labels = domain.split(".");
  const top = labels.at(-1) ?? "";
  return (
    bytesIn(local) <= 64 &&
    bytesIn(domain) <= 254 &&
    LOCAL_PART.test(local) &&
    labels.length > 1 &&
    labels.every((label) => LABEL.test(label)) &&
    TOP_LEVEL.test(top) &&
    !UNASSIGNABLE.test(local + top)
  );
}
