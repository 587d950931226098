import { grouped, isControls, isEmpty, isGroup, isWithin, itemsOf } from "./controls.js";
import { toInstant } from "./date-time.js";
import type { Key } from "./issue.js";
import { fromLocal, toLocal } from "./local-time.js";
import type { FieldSpec, ObjectSpec, Scalar, TypeSpec } from "./spec.js";

type Values = Record<string, unknown>;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map<unknown, boolean>(
  ["on", "true", "1", "off", "false", "0"].map((text, index) => [text, index < 3]),
);

export const own = (values: Values, name: string): unknown =>
  Object.hasOwn(values, name) ? values[name] : undefined;
export const hasRule = ({ rules = [] }: FieldSpec, ...names: string[]): boolean =>
  rules.some(({ name }) => names.includes(name));
const hasFormat = ({ rules = [] }: FieldSpec, ...formats: string[]): boolean =>
  rules.some((rule) => rule.name === "format" && formats.includes(rule.value));
export const isInstant = (field: FieldSpec, { kind }: TypeSpec): boolean =>
  kind === "DateTime" || hasFormat(field, "date-time");

/** Whether the field's control may not be left empty. In a patch, that goes for a value that may not be cleared. */
export function mustBeFilled(field: FieldSpec, { fields }: ObjectSpec): boolean {
  const isRequired = (one: FieldSpec): boolean =>
    (one.type.nonNull === true || hasRule(one, "required")) && one.defaultValue === undefined;
  return isRequired(field) || (hasRule(field, "notNull") && !Object.values(fields).some(isRequired));
}

/** One reading of a form. Its paths have the numbers that the controls have. */
export interface Reading {
  readonly offsetAt: (instant: number) => number;
  /** Whether a checkbox that is not there is an unchecked one, even if its field is optional. */
  readonly isComplete: boolean;
  /** The paths that have controls, if not all do. */
  readonly fields?: readonly string[] | undefined;
  /** What the controls were filled from. */
  readonly stored?: object | undefined;
  /** Gets the path of each time that the clocks skip. */
  readonly skipped: Set<string>;
  /** Gets the path of each list, with the number of each item that is kept. */
  readonly numbers: Map<string, number[]>;
}

function storedAt(path: readonly Key[], { stored }: Reading): unknown {
  return path.reduce<unknown>((parent, key) => (parent as Values | undefined)?.[key], stored);
}

function readInstant(sent: string, path: Key[], reading: Reading): string {
  const { offsetAt } = reading;
  const [typed, stored] = [fromLocal(sent.trim(), offsetAt), toInstant(storedAt(path, reading))];
  if (typed === null) reading.skipped.add(path.join("."));
  if (!typed) return sent;
  // The clocks may show this time twice, and only the stored one says which is meant.
  return (stored && toLocal(stored, offsetAt) === toLocal(typed, offsetAt) ? stored : typed).toISOString();
}

function readLeaf(sent: unknown, field: FieldSpec, type: TypeSpec, path: Key[], reading: Reading): unknown {
  if (sent instanceof Date && isInstant(field, type)) return sent.toISOString();
  if (typeof sent === "number" && type.kind === "String") return String(sent);
  if (typeof sent !== "string") return sent;
  if (type.kind === "Boolean") return BOOLEANS.get(sent) ?? sent;
  if (type.kind === "Int" || type.kind === "Float") return NUMBER.test(sent.trim()) ? Number(sent) : sent;
  if (hasFormat(field, "decimal", "integer", "number-string")) return sent.trim();
  return isInstant(field, type) ? readInstant(sent, path, reading) : sent;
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
  const isKept = ([, item]: [number, unknown]): boolean =>
    type.of.kind === "Object" || type.of.kind === "Boolean" || (item !== false && !isEmpty(item));
  const items = itemsOf(sent)?.filter(isKept);
  if (!items) return "";
  reading.numbers.set(
    path.join("."),
    items.map(([number]) => number),
  );
  return items.map(([number, item]) => readValue(item, field, type.of, [...path, number], reading));
}

/** What a field comes to whose control is empty, or is not there. */
function readNothing(sent: unknown, field: FieldSpec, object: ObjectSpec, reading: Reading): unknown {
  if (object.oneOf) return undefined;
  const { type, defaultValue } = field;
  const isUnchecked = sent === undefined && (reading.isComplete || type.nonNull === true);
  if (type.kind === "Boolean" && isUnchecked) return false;
  if (type.kind === "List") {
    // A list with no items has no controls, so only `fields` can say that the form has it.
    const isOnForm = reading.fields !== undefined || type.of.kind === "Enum" || hasRule(field, "choices");
    const isRequired = type.nonNull === true && defaultValue === undefined;
    if (sent === undefined) return isRequired || (isUnchecked && isOnForm) ? [] : undefined;
    if (sent !== null) return [];
  }
  if (sent === undefined) return undefined;
  if (mustBeFilled(field, object)) return sent === "" && type.kind === "String" ? sent : null;
  return defaultValue === undefined && !hasRule(field, "notNull") ? null : undefined;
}

/** Whether a group that needs a value has nothing but its defaults, as when nobody has touched it. */
function isUntouched(sent: unknown, object: ObjectSpec): boolean {
  const isInitial = ([name, value]: [string, unknown]): boolean =>
    value === false ||
    isEmpty(value) ||
    [value, BOOLEANS.get(value)]
      .map(String)
      .includes(String((object.fields[name]?.defaultValue as Scalar | undefined) ?? ""));
  return (
    (isControls(sent) || isGroup(sent)) &&
    Object.values(object.fields).some((field) => mustBeFilled(field, object)) &&
    Object.entries(grouped(sent)).every(isInitial)
  );
}

function readField(
  sent: unknown,
  field: FieldSpec,
  object: ObjectSpec,
  path: Key[],
  reading: Reading,
): unknown {
  const { type } = field;
  const [name, { fields }] = [path.join("."), reading];
  const isShown = !fields || isWithin(name, fields) || fields.some((one) => isWithin(one, [name]));
  if (sent === undefined && !isShown) return undefined;
  // A group that must be there has its issues at its controls, and a row counts even if it is blank.
  const isGroupWanted = type.kind === "Object" && type.nonNull === true && field.defaultValue === undefined;
  const hasRows = type.kind === "List" && type.of.kind === "Object" && sent != null && sent !== "";
  const isData = type.kind === "Any" && (Array.isArray(sent) || isGroup(sent));
  const isNothing =
    isEmpty(typeof sent === "string" && type.kind !== "String" ? sent.trim() : sent) ||
    (type.kind === "Object" && isUntouched(sent, type.spec()));
  if (isNothing && !isData && !isGroupWanted && !hasRows) return readNothing(sent, field, object, reading);
  return readValue(sent ?? {}, field, type, path, reading);
}

/** An unchecked box and a list with no items are also how null is shown. */
const isBlank = (value: unknown): boolean => value === false || (Array.isArray(value) && value.length === 0);

/** What controls give, as the values that a client would send. What cannot be read stays, for the rules to refuse. */
export function readObject(values: Values, object: ObjectSpec, path: Key[], reading: Reading): Values {
  const read = Object.entries(object.fields).map(([name, field]): [string, unknown] => {
    const value = readField(own(values, name), field, object, [...path, name], reading);
    const staysNull = isBlank(value) && !field.type.nonNull && storedAt([...path, name], reading) === null;
    return [name, staysNull ? null : value];
  });
  const given = Object.entries({ ...values, ...Object.fromEntries(read) }).filter(
    ([, value]) => value !== undefined,
  );
  const isChoice = object.oneOf && given.length > 1;
  return Object.fromEntries(given.filter(([, value]) => !isChoice || (value !== null && !isBlank(value))));
}

/** The path of the control that a path in the value was read from. */
export function controlPath(path: readonly Key[], { numbers }: Reading): Key[] {
  return path.reduce<Key[]>(
    (parent, key) => [...parent, numbers.get(parent.join("."))?.[key as number] ?? key],
    [],
  );
}
