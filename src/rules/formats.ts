import { isEmail, isIPv4, isIPv6, isPlainEmail } from "./addresses.js";
import { isDate, parseDateTime, secondsOfDay } from "./date-time.js";
import { isDecimalText } from "./decimal.js";
import { hasHiddenCharacter } from "./text.js";

const URI_PARTS = /^[a-z][a-z\d+.-]*:(?:\/\/([^/?#]*))?([^#]*)(?:#([^#]*))?$/i;
const URI_AUTHORITY = /^(?:[^@[\]]*@)?(?:\[([^\]]*)\]|[^@:[\]]*)(?::\d*)?$/;
const URI_FAULT = /[^\w.~:/?#[\]@!$&'()*+,;=%-]|%(?![\da-f]{2})|#[^#]*#/i;

/** RFC 3986's URI: absolute, ASCII, any scheme. */
function isUri(text: string): boolean {
  const parts = URI_FAULT.test(text) ? null : URI_PARTS.exec(text);
  if (!parts) return false;
  const [, authority = "", pathAndQuery = "", fragment = ""] = parts;
  const host = URI_AUTHORITY.exec(authority);
  if (!host || /[[\]]/.test(pathAndQuery + fragment)) return false;
  return host[1] === undefined || isIPv6(host[1]) || /^v[\da-f]+\.[^%/?#@[]+$/i.test(host[1]);
}

const WEB_HOST = /^(?:[a-z\d_](?:[a-z\d_-]{0,61}[a-z\d])?\.)+[a-z\d][a-z\d-]{0,62}\.?$|^\[/;

/** An address to link to: http or https, a dotted host or an IP address, no credentials. Need not be ASCII. */
function isWebUrl(text: string): boolean {
  if (!/^https?:\/\/[^/?#@]{1,260}(?:[/?#]|$)/i.test(text)) return false;
  if (/[ \\<>"]/.test(text) || hasHiddenCharacter(text)) return false;
  try {
    return WEB_HOST.test(new URL(text).hostname);
  } catch {
    return false;
  }
}

/** An IANA name. Engines also take bare offsets, and abbreviations such as BST, which they read as Bangladesh's. */
function isTimeZone(timeZone: string): boolean {
  try {
    return (
      /^(?:[a-z][\w+/-]{3,}|UTC|UCT|GMT|[CEMW]ET|[EHM]ST|PRC|RO[CK]|GB|NZ)$/i.test(timeZone) &&
      Boolean(new Intl.DateTimeFormat("en", { timeZone }))
    );
  } catch {
    return false;
  }
}

const formats = new Map<string, (text: string) => boolean>([
  ["email", (text) => isPlainEmail(text) || isEmail(text)],
  ["uri", isUri],
  ["url", isWebUrl],
  ["uuid", (text) => /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)],
  ["date", isDate],
  ["date-time", (text) => parseDateTime(text) !== undefined],
  ["ipv4", isIPv4],
  ["ipv6", isIPv6],
  ["byte", (text) => text.length % 4 === 0 && /^[a-z\d+/]*={0,2}$/i.test(text)],
]);

/** Built-in formats that give way to a program's own of the same name, which it may have had first. */
const replaceable = new Map<string, (text: string) => boolean>([
  ["decimal", isDecimalText],
  ["number-string", isDecimalText],
  ["integer", (text) => !text.includes(".") && isDecimalText(text)],
  ["time-zone", isTimeZone],
  ["time", (text) => text[2] === ":" && secondsOfDay(text) !== undefined],
]);

const added = new Map<string, (text: string) => boolean>();

export const isBuiltInFormat = (name: string): boolean => formats.has(name) || replaceable.has(name);

/** Whether `addFormat` has put a program's own format in the place of a built-in one. */
export function isReplacedFormat(name: string): boolean {
  return added.has(name) && replaceable.has(name);
}

/** Adds a format for `@Format(name)` and `@constraint(format: name)`. Call it before the schema is built. */
export function addFormat(name: string, test: (text: string) => boolean): void {
  if (formats.has(name)) throw new Error(`The format "${name}" is built in: choose another name.`);
  added.set(name, test);
}

export function formatTest(name: string): (text: string) => boolean {
  const test = added.get(name) ?? formats.get(name) ?? replaceable.get(name);
  if (!test) throw new Error(`unknown format "${name}": add it with addFormat()`);
  return test;
}
