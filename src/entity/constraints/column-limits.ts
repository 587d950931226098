import { ReferenceKind } from "@mikro-orm/core";
import { STAGES, toCheck } from "../../rules/checks.js";
import type { Params } from "../../rules/issue.js";
import { compareValues } from "../../rules/order.js";
import type { CodeRule, ColumnSpec, DataRule, Stage, TypeSpec, ValueRule } from "../../rules/spec.js";
import { codePoints } from "../../rules/text.js";
import { readAs, REFUSED, UNREAD, type ColumnType, type Family } from "../orm/column-type.js";
import {
  hasOwnType,
  heldValueOf,
  isFilledLater,
  toDatabaseValue,
  toParam,
  typeOfColumn,
} from "../orm/column-values.js";
import { isReference, type Prop } from "../orm/metadata.js";
import { isMissing } from "./missing.js";

/** The format that each kind of column asks for. */
export const FORMATS: Partial<Record<Family, string>> = {
  integer: "integer",
  decimal: "decimal",
  real: "decimal",
  double: "decimal",
  date: "date",
  time: "time",
  timestamp: "date-time",
  timestamptz: "date-time",
  uuid: "uuid",
};

/** How rules see the column's values. Under a custom type of the program's, they see what the entity has. */
export function columnSpecOf(prop: Prop): ColumnSpec {
  const type = typeOfColumn(prop);
  if (isReference(prop)) {
    const asStored = (value: unknown): unknown =>
      isMissing(value as object) ? undefined : heldValueOf(prop, value);
    return { isKey: true, isText: type.scale === undefined, asStored };
  }
  if (hasOwnType(prop) || prop.kind !== ReferenceKind.SCALAR)
    return {
      asStored: (value) => (value === undefined && isFilledLater(prop) ? undefined : (value ?? null)),
    };
  return {
    scale: prop.items?.length ? undefined : type.scale,
    isText: ["text", "char", "uuid"].includes(type.family),
    asStored: (value) => {
      if (!type.isArray || value == null) return heldValueOf(prop, value);
      if (Array.isArray(value)) return value as unknown[];
      const item = readAs(type, value);
      return typeof item === "symbol" ? undefined : item;
    },
  };
}

function rule(code: string, stage: Stage, params: Params, test: (value: unknown) => boolean): CodeRule {
  return { name: "code", code, stage, params, target: "scalar", test };
}

function readerOf(prop: Prop, type: ColumnType): (value: unknown) => unknown {
  // MikroORM writes an array as text.
  if (type.isArray) return (item) => readAs(type, item instanceof Date ? item : String(item));
  return (value) => {
    try {
      const stored = toDatabaseValue(prop, value);
      return stored == null ? null : readAs(type, stored);
    } catch {
      return REFUSED;
    }
  };
}

/**
 * What the column would refuse, as rules. PostgreSQL reads more spellings than these rules do. Those are left to it,
 * unless the value `isCompared` by a declared rule, which must be able to read it.
 */
export function columnLimits(
  prop: Prop,
  { kind }: TypeSpec,
  declared: readonly ValueRule[],
  isCompared: boolean,
): ValueRule[] {
  const type = typeOfColumn(prop);
  const { family, length, min, max } = type;
  const isOwn = hasOwnType(prop);
  if (prop.kind !== ReferenceKind.SCALAR || prop.items?.length || (type.isArray && isOwn)) return [];
  if (kind === "DateTime" || kind === "Boolean") return [];
  const read = readerOf(prop, type);
  const rules: ValueRule[] = [];

  const format = FORMATS[family];
  // A declared format has the first word, so that one mistake gets one issue.
  const hasFormat = declared.some((own) => STAGES[toCheck(own).stage] === "format");
  if (format && kind !== "Int") {
    const isRead = (held: unknown): boolean => held !== REFUSED && (held !== UNREAD || !isCompared || isOwn);
    rules.push(
      rule("INVALID_FORMAT", hasFormat ? "column" : "format", { format }, (value) => isRead(read(value))),
    );
  }
  if (min !== undefined && max !== undefined) {
    const isWithin = (text: string, sign: number): ((value: unknown) => boolean) => {
      // Two numbers compare fastest. Against text, a number would be printed again for every value.
      const asNumber = compareValues(Number(text), text) === 0 ? Number(text) : text;
      return (value) => {
        const held = read(value);
        const limit = typeof held === "number" ? asNumber : text;
        return typeof held === "symbol" || !(sign * compareValues(held, limit) > 0);
      };
    };
    rules.push(
      rule("TOO_SMALL", "column", { min: toParam(prop, min) }, isWithin(min, -1)),
      rule("TOO_LARGE", "column", { max: toParam(prop, max) }, isWithin(max, 1)),
    );
  }
  if (length !== undefined && kind === "String") {
    const isCovered = declared.some((own) => own.name === "maxLength" && !own.when && own.value <= length);
    if (!isCovered) rules.push({ name: "maxLength", value: length } satisfies DataRule);
  } else if (length !== undefined) {
    const fits = (held: unknown): boolean => typeof held !== "string" || codePoints(held) <= length;
    rules.push(rule("TOO_LONG", "column", { max: length }, (value) => fits(read(value))));
  }
  return rules;
}
