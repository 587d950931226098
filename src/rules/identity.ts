const serials = new WeakMap<object, number>();
let count = 0;

// No text that has been let in has a NUL, so these marks cannot be forged.
function content(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return `\0n${value}`;
  if (Object(value) !== value || Array.isArray(value)) return value;
  const object = value as object;
  if (isPlain(object)) return Object.fromEntries(Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1)));
  if (!serials.has(object)) serials.set(object, ++count);
  return `\0#${String(serials.get(object))}`;
}

export function isPlain(object: object): boolean {
  const prototype = Object.getPrototypeOf(object) as object | null;
  // Jest runs tests with an Object of their own.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Plain data is copied, so that whoever changes a default's copy does not change the default. */
export function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  if (Object(value) !== value || !isPlain(value as object)) return value;
  return Object.fromEntries(Object.entries(value as object).map(([key, item]) => [key, copyOf(item)]));
}

/** Equal values give equal keys. Plain data and whatever has `toJSON` count by content, and an upload as itself. */
export function identityOf(value: unknown): unknown {
  return typeof value === "object" && value !== null ? `\0${JSON.stringify(value, content)}` : value;
}
