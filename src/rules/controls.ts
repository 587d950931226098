import { isPlain } from "./identity.js";
import { isRecord } from "./leaf-types.js";

// The names and values of a form's controls, before any input type is known.

type Values = Record<string, unknown>;

/** `FormData` and `URLSearchParams`. */
interface Controls {
  getAll: unknown;
  [Symbol.iterator](): Iterator<[string, unknown]>;
}

/** What has been given under one name, and under longer names that start with it. */
interface Named {
  readonly whole: unknown[];
  readonly parts: [string, unknown][];
}

export const isControls = (value: unknown): value is Controls =>
  isRecord(value) && typeof value.getAll === "function";
export const isGroup = (value: unknown): value is Values => isRecord(value) && isPlain(value);

const keysOf = (name: string): string[] => name.split(/[.[\]]+/).filter(Boolean);

/** One level of names, such as `rows.0.name` or `rows[0].name`, as groups. A name that is repeated gives a list. */
export function grouped(sent: Values | Controls): Values {
  const found = new Map<string, Named>();
  for (const [name, value] of isControls(sent) ? sent : Object.entries(sent)) {
    const [first = "", ...rest] = keysOf(name);
    // React adds names that start with a dollar sign.
    if (first === "__typename" || first.startsWith("$")) continue;
    const entry = found.get(first) ?? { whole: [], parts: [] };
    found.set(first, entry);
    if (rest.length > 0) entry.parts.push([rest.join("."), value]);
    else entry.whole.push(value);
  }
  const valueOf = ({ whole, parts }: Named): unknown => {
    if (parts.length > 0) return controls(parts);
    return whole.length > 1 ? whole : whole[0];
  };
  return Object.fromEntries([...found].map(([name, entry]) => [name, valueOf(entry)]));
}

function controls(entries: [string, unknown][]): Controls {
  return { getAll: () => entries, [Symbol.iterator]: () => entries.values() };
}

export function isEmpty(value: unknown): boolean {
  if (isControls(value)) return [...value].every(([, part]) => isEmpty(part));
  if (Array.isArray(value)) return value.every(isEmpty);
  // Form libraries give false for a checkbox that nobody has touched.
  if (isGroup(value)) return Object.values(value).every((part) => part === false || isEmpty(part));
  // A file input with no file gives one with no name.
  const { name, size } = Object(value) as Partial<{ name: string; size: number }>;
  return (
    value == null ||
    value === "" ||
    Number.isNaN(value instanceof Date ? +value : value) ||
    (name === "" && size === 0)
  );
}

/** A list's items, each with the number that its controls have. It is `undefined` if a name is no number. */
export function itemsOf(sent: unknown): [number, unknown][] | undefined {
  const list: unknown[] = Array.isArray(sent) ? sent : [sent];
  const rows = Object.entries(isControls(sent) ? grouped(sent) : list);
  if (!rows.every(([key]) => /^\d+$/.test(key))) return undefined;
  return rows.map(([key, row]) => [Number(key), row]);
}

/** The fields that a path names, without its list indexes, for which `*` may stand. */
export const fieldsIn = (path: string): string[] => keysOf(path).filter((key) => !/^[\d*]/.test(key));

/** Whether a path is one of these, or inside one. */
export function isWithin(path: string, parents: readonly string[]): boolean {
  const names = fieldsIn(path);
  return parents.some((parent) => fieldsIn(parent).every((name, index) => name === names[index]));
}
