import { toInstant } from "./date-time.js";
import { isPlain } from "./identity.js";
import type { Key } from "./issue.js";
import { isRecord } from "./leaf-types.js";
import { fromLocal, toLocal } from "./local-time.js";
import type { FieldSpec, ObjectSpec, TypeSpec } from "./spec.js";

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

const MAX_INDEX = 9999;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map<unknown, boolean>(
  ["on", "true", "1", "off", "false", "0"].map((text, index) => [text, index < 3]),
);

export const isControls = (value: unknown): value is Controls =>
  isRecord(value) && typeof value.getAll === "function";
const isGroup = (value: unknown): value is Values => isRecord(value) && isPlain(value);
const own = (values: Values, name: string): unknown =>
  Object.hasOwn(values, name) ? values[name] : undefined;
export const hasRule = ({ rules = [] }: FieldSpec, ...names: string[]): boolean =>
  rules.some(({ name }) => names.includes(name));
export const isInstant = (field: FieldSpec, { kind }: TypeSpec): boolean =>
  kind === "DateTime" ||
  (field.rules ?? []).some((rule) => rule.name === "format" && rule.value === "date-time");

export const keysOf = (name: string): string[] => name.split(/[.[\]]+/).filter(Boolean);

/** Whether the field's control may not be left empty. In a patch, that goes for a value that may not be cleared. */
export function mustBeFilled(field: FieldSpec, { fields }: ObjectSpec): boolean {
  const isRequired = (one: FieldSpec): boolean =>
    (one.type.nonNull === true || hasRule(one, "required")) && one.defaultValue === undefined;
  return isRequired(field) || (hasRule(field, "notNull") && !Object.values(fields).some(isRequired));
}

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

function isEmpty(value: unknown): boolean {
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

export interface Reading {
  readonly offsetAt: (instant: number) => number;
  /** Whether a checkbox that is not there is an unchecked one, even if its field is optional. */
  readonly isComplete: boolean;
  /** Gets the dotted path of each time that the clocks skip. */
  readonly skipped: Set<string>;
}

function readLeaf(sent: unknown, field: FieldSpec, type: TypeSpec, path: Key[], reading: Reading): unknown {
  if (sent instanceof Date && isInstant(field, type)) return sent.toISOString();
  if (typeof sent !== "string") return sent;
  if (type.kind === "Boolean") return BOOLEANS.get(sent) ?? sent;
  if (type.kind === "Int" || type.kind === "Float") return NUMBER.test(sent.trim()) ? Number(sent) : sent;
  const instant = isInstant(field, type) ? fromLocal(sent.trim(), reading.offsetAt) : undefined;
  if (instant === null) reading.skipped.add(path.join("."));
  return instant?.toISOString() ?? sent;
}

/** A list's items. Where a row's number is missing, so is its item, and the others keep theirs. */
function itemsOf(sent: unknown): unknown[] | undefined {
  if (!isControls(sent)) return [sent].flat();
  const rows = grouped(sent);
  const isIndexed = Object.keys(rows).every((key) => /^\d+$/.test(key) && Number(key) <= MAX_INDEX);
  return isIndexed ? Array.from(Object.assign([], rows)) : undefined;
}

function readValue(sent: unknown, field: FieldSpec, type: TypeSpec, path: Key[], reading: Reading): unknown {
  if (type.kind === "Object")
    return isControls(sent) || isGroup(sent) ? readObject(grouped(sent), type.spec(), path, reading) : sent;
  // A hidden input before a checkbox of the same name gives its value when that is unchecked.
  if (type.kind !== "List")
    return readLeaf(
      Array.isArray(sent) && type.kind === "Boolean" ? sent.at(-1) : sent,
      field,
      type,
      path,
      reading,
    );
  const isKept = (item: unknown): boolean =>
    type.of.kind === "Object" || type.of.kind === "Boolean" || (item !== false && !isEmpty(item));
  return (
    itemsOf(sent)
      ?.filter(isKept)
      .map((item, index) => readValue(item, field, type.of, [...path, index], reading)) ?? ""
  );
}

/** What a field comes to whose control is empty, or is not there. */
function readNothing(sent: unknown, field: FieldSpec, object: ObjectSpec, { isComplete }: Reading): unknown {
  const { type, defaultValue } = field;
  const isUnchecked = sent === undefined && (isComplete || type.nonNull === true);
  if (type.kind === "Boolean" && isUnchecked) return false;
  if (type.kind === "List") {
    const hasBoxes = type.of.kind === "Enum" || hasRule(field, "choices");
    const isRequired = type.nonNull === true && defaultValue === undefined;
    if (sent === undefined) return isRequired || (isUnchecked && hasBoxes) ? [] : undefined;
    if (sent !== null) return [];
  }
  if (sent === undefined || object.oneOf) return undefined;
  if (mustBeFilled(field, object)) return sent === "" && type.kind === "String" ? sent : null;
  return defaultValue === undefined && !hasRule(field, "notNull") ? null : undefined;
}

/** What controls give, as the values that a client would send. What cannot be read stays, for the rules to refuse. */
export function readObject(
  values: Values,
  object: ObjectSpec,
  path: Key[],
  reading: Reading,
  shown?: readonly string[],
): Values {
  const read = Object.entries(object.fields).map(([name, field]): [string, unknown] => {
    const { type } = field;
    const sent = own(values, name);
    if (sent === undefined && shown?.includes(name) === false) return [name, undefined];
    // A group that must be there has its issues at its controls, and a row counts even if it is blank.
    const isGroupWanted = type.kind === "Object" && type.nonNull === true && field.defaultValue === undefined;
    const hasRows = type.kind === "List" && type.of.kind === "Object" && sent != null && sent !== "";
    const isData = type.kind === "Any" && (Array.isArray(sent) || isGroup(sent));
    const isNothing =
      !isData && isEmpty(typeof sent === "string" && type.kind !== "String" ? sent.trim() : sent);
    if (isNothing && !isGroupWanted && !hasRows) return [name, readNothing(sent, field, object, reading)];
    return [name, readValue(sent ?? {}, field, type, [...path, name], reading)];
  });
  return Object.fromEntries(
    Object.entries({ ...values, ...Object.fromEntries(read) }).filter(([, value]) => value !== undefined),
  );
}

/** The other way: an object's values for the input's fields, as their controls take them. */
export function controlValues(values: Values, { fields }: ObjectSpec, offsetAt: Reading["offsetAt"]): Values {
  const shown = (value: unknown, field: FieldSpec, type: TypeSpec): unknown => {
    if (type.kind === "List") return [value ?? []].flat().map((item) => shown(item, field, type.of));
    if (type.kind === "Object") return isRecord(value) ? controlValues(value, type.spec(), offsetAt) : null;
    const instant = isInstant(field, type) && toInstant(value);
    return instant ? toLocal(instant, offsetAt) : (value ?? (type.kind !== "Boolean" && ""));
  };
  const known = Object.entries(fields).map(
    ([name, field]) =>
      [name, field, own(values, name) === undefined ? field.defaultValue : values[name]] as const,
  );
  return Object.fromEntries(
    known.flatMap(([name, field, value]) =>
      value === undefined ? [] : [[name, shown(value, field, field.type)]],
    ),
  );
}
