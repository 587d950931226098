import emailModule from "validator/lib/isEmail.js";
import ipModule from "validator/lib/isIP.js";
import { isDate, parseDateTime } from "./date-time.js";
import { hasHiddenCharacter } from "./text.js";

const isEmailAddress = emailModule.default;
const isIP = ipModule.default;

// validator's isEmail is most of a plan's time, so plainly valid addresses skip it. At 67 characters or
// fewer, no part of such an address can be over its limit.
const PLAIN_EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d]+(?:-+[a-z\d]+)*\.)+[a-z]{2,}$/i;

function isEmail(text: string): boolean {
  if (text.length <= 67 && PLAIN_EMAIL.test(text)) return true;
  // validator takes a lone quote for a quoted local part.
  return (
    text.length <= 254 &&
    text.includes("@") &&
    !hasHiddenCharacter(text) &&
    !/^"@[^@]*$/.test(text) &&
    isEmailAddress(text)
  );
}

function isIPv6(text: string): boolean {
  return text.length <= 45 && !text.includes("%") && isIP(text, 6);
}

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

const formats = new Map<string, (text: string) => boolean>([
  ["email", isEmail],
  ["uri", isUri],
  ["url", isWebUrl],
  ["uuid", (text) => /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)],
  ["date", isDate],
  ["date-time", (text) => parseDateTime(text) !== undefined],
  ["ipv4", (text) => text.length <= 15 && isIP(text, 4)],
  ["ipv6", isIPv6],
  ["byte", (text) => text.length % 4 === 0 && /^[a-z\d+/]*={0,2}$/i.test(text)],
]);

export const BUILT_IN_FORMATS: readonly string[] = [...formats.keys()];

/** Adds a format for `@Format(name)` and `@constraint(format: name)`. Call it before the schema is built. */
export function addFormat(name: string, test: (text: string) => boolean): void {
  if (BUILT_IN_FORMATS.includes(name))
    throw new Error(`The format "${name}" is built in: choose another name.`);
  formats.set(name, test);
}

export function formatTest(name: string): (text: string) => boolean {
  const test = formats.get(name);
  if (!test) throw new Error(`unknown format "${name}": add it with addFormat()`);
  return test;
}
