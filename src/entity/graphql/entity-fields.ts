import { ReferenceKind } from "@mikro-orm/core";
import { Float, getMetadataStorage, ID, Int } from "type-graphql";
import { must } from "../../input/declare/mistakes.js";
import { lineage, type Class } from "../../input/declare/store.js";
import { fieldShapesOf, type FieldShape } from "../../input/derive/input-class.js";
import { declaredConstraints } from "../constraints/constraint.js";
import { parseColumnType } from "../orm/column-type.js";
import {
  declaredColumn,
  declaredEnum,
  declaredProps,
  declaredTarget,
  type DeclaredProp,
} from "../orm/declared.js";

export function isRelation({ kind }: Pick<DeclaredProp, "kind">): boolean {
  return kind !== ReferenceKind.SCALAR && kind !== ReferenceKind.EMBEDDED;
}

export function isList({ kind }: Pick<DeclaredProp, "kind">): boolean {
  return kind === ReferenceKind.ONE_TO_MANY || kind === ReferenceKind.MANY_TO_MANY;
}

/** The field for a relation's keys: `roomId` for `room`, and `tagIds` for `tags`. */
export function keyFieldOf(prop: Pick<DeclaredProp, "kind" | "name">): string {
  return isList(prop) ? `${prop.name.replace(/s$/, "")}Ids` : `${prop.name}Id`;
}

/** Whether it is the key by which a list's item names a stored row. */
export function isRowId({ name, primary }: Pick<DeclaredProp, "name" | "primary">): boolean {
  return name === "id" && primary === true;
}

function isConstant(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isConstant);
  return ["string", "number", "boolean", "bigint"].includes(typeof value);
}

/** What each property's initialiser gives in two new entities. A constructor that needs arguments gives nothing. */
export function initialValues(entity: Class): Record<string, unknown>[] {
  try {
    return [1, 2].map(() => new (entity as new () => Record<string, unknown>)());
  } catch {
    return [];
  }
}

/** Whether the property's initialiser calls something. Two new entities agree on today's date, which is no default. */
function isComputed(entity: Class, name: string): boolean {
  const initialiser = new RegExp(`(?<![\\w$])${name.replaceAll("$", "\\$")}(?:\\s*=(?![=>])|["'],)(.*)`);
  const found = lineage(entity).map(
    (ancestor) => initialiser.exec(Function.prototype.toString.call(ancestor))?.[1],
  );
  const [code = ""] =
    found
      .findLast((text) => text !== undefined)
      ?.replace(/"[^"]*"|'[^']*'/g, "")
      .split(";") ?? [];
  return /[\w)]\(|\bnew /.test(code);
}

function typeOfScalar(entity: Class, prop: DeclaredProp): () => object {
  const { sql, heldAs } = declaredColumn(entity, prop);
  const { family, isArray } = parseColumnType(sql ?? "");
  const own = fieldShapesOf(entity).get(prop.name);
  const isBig = sql === "bigint" || sql === "int8";
  if (isBig && heldAs !== "number") return () => String;
  if (own) return own.type;
  const choices = declaredEnum(prop);
  const byFamily: Partial<Record<typeof family, object>> = {
    integer: isBig ? Float : Int,
    decimal: heldAs === "number" ? Float : String,
    real: Float,
    double: Float,
    date: heldAs === "date" ? Date : String,
    timestamp: Date,
    timestamptz: Date,
    boolean: Boolean,
    ...{ time: String, text: String, char: String, uuid: String },
  };
  const item = choices ? (choices.values.every(Number.isInteger) ? Int : String) : byFamily[family];
  must(
    item,
    "its column does not say which GraphQL type it has: give the entity's property a `type`, or a @Field",
  );
  return () => {
    // An enum may be registered after the input is declared.
    const isRegistered = getMetadataStorage().enums.some(({ enumObj }) => enumObj === choices?.object);
    const type = isRegistered ? (choices?.object as object) : item;
    return isArray ? [type] : type;
  };
}

function typeOf(entity: Class, prop: DeclaredProp, inputFor: (embeddable: Class) => Class): () => object {
  if (isRowId(prop)) return () => ID;
  if (prop.kind === ReferenceKind.SCALAR) return typeOfScalar(entity, prop);
  const target = declaredTarget(entity, prop);
  if (isRelation(prop)) {
    const keys = target ? [...declaredProps(target).values()].filter(({ primary }) => primary) : [];
    must(keys.length <= 1, "an id cannot stand for a key of several columns");
    return isList(prop) ? () => [ID] : () => ID;
  }
  must(target, "only an embeddable of one class, given as that class, can be a nested input");
  const input = inputFor(target);
  return prop.array ? () => [input] : () => input;
}

export interface EntityField extends FieldShape {
  /** Whether the entity or the database gives it a value that a schema cannot publish, if the input has none. */
  readonly isFilledLater: boolean;
}

/** The GraphQL field for a property. `initial` has the values that the class's initialisers give it. Without `hasDefault`, it is left to those. */
export function fieldFor(
  entity: Class,
  prop: DeclaredProp,
  initial: readonly unknown[],
  hasDefault: boolean,
  inputFor: (embeddable: Class) => Class,
): EntityField {
  must(
    !prop.formula && !prop.generated && !(prop.getter && !prop.setter),
    "it is worked out, and cannot be assigned",
  );
  const type = typeOf(entity, prop, inputFor);
  const description =
    (isRelation(prop) ? undefined : fieldShapesOf(entity).get(prop.name)?.description) ?? prop.comment;
  if (isList(prop)) return { type, description, nullable: true, isFilledLater: true };

  const [first, second] = initial;
  const isSteady = isConstant(first) && String(first) === String(second) && !isComputed(entity, prop.name);
  const isTemporal = parseColumnType(declaredColumn(entity, prop).sql ?? "").scale === "instant";
  const ofColumn = isConstant(prop.default) && !isTemporal && first == null ? prop.default : undefined;
  const constant =
    hasDefault && prop.kind === ReferenceKind.SCALAR && !isRowId(prop) && !prop.version
      ? isSteady
        ? first
        : ofColumn
      : undefined;
  if (constant !== undefined) {
    const defaultValue = type() === String ? (constant as number | bigint).toString() : constant;
    return { type, description, defaultValue, nullable: prop.nullable === true, isFilledLater: false };
  }
  const isGenerated = declaredConstraints
    .all(entity)
    .some(({ property, generates }) => property === prop.name && generates);
  const isFilledLater =
    [first, prop.default, prop.defaultRaw, prop.onCreate].some((value) => value != null) ||
    isGenerated ||
    isRowId(prop);
  const isOptional =
    prop.nullable === true ||
    prop.persist === false ||
    prop.version === true ||
    (prop.kind === ReferenceKind.ONE_TO_ONE && prop.mappedBy !== undefined);
  return { type, description, nullable: isOptional || isFilledLater, isFilledLater };
}
