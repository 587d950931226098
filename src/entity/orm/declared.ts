import { EntitySchema, MetadataStorage, ReferenceKind, Type, types, Utils } from "@mikro-orm/core";
import { lineage, type Class } from "../../input/declare/store.js";
import type { Meta, Prop } from "./metadata.js";

/** A property as its decorator or schema has it. No ORM has discovered it, so nothing is filled in. */
export type DeclaredProp = Partial<Prop> & Pick<Prop, "name" | "kind"> & { readonly columnType?: string };

function ownProps(type: Class): Record<string, Partial<Prop>> {
  const schema = EntitySchema.REGISTRY.get(type as never);
  if (schema) {
    const { properties, extends: parent } = schema.meta as Meta;
    const base = classOf(parent);
    return { ...(base && base !== type && ownProps(base)), ...properties };
  }
  if (!Object.hasOwn(type, MetadataStorage.PATH_SYMBOL)) return {};
  // Version 7 keeps a class's metadata on the class, and version 6 by its name and file.
  const onClass: unknown = Reflect.get(
    type,
    (Reflect.get(MetadataStorage, "META_SYMBOL") as symbol | undefined) ?? "",
  );
  const path = Reflect.get(type, MetadataStorage.PATH_SYMBOL) as string;
  return ((onClass ?? MetadataStorage.getMetadata(type.name, path)) as Meta).properties;
}

/** The properties of an entity or embeddable class, with those that it inherits. It needs no ORM. */
export function declaredProps(type: Class): Map<string, DeclaredProp> {
  const all = lineage(type).flatMap((ancestor) => Object.entries(ownProps(ancestor)));
  const own = all.filter(([, prop]) => !prop.embedded);
  return new Map(own.map(([name, prop]) => [name, { kind: ReferenceKind.SCALAR, ...prop, name }]));
}

function classOf(given: unknown): Class | undefined {
  if (given instanceof EntitySchema) return given.meta.class as Class;
  if (typeof given !== "function") return undefined;
  return given.prototype === undefined ? classOf((given as () => unknown)()) : (given as Class);
}

function reflectedType(owner: Class, { name }: DeclaredProp): Class | undefined {
  return Reflect.getMetadata("design:type", owner.prototype as object, name) as Class | undefined;
}

/** The class at the other end of a relation, or of an embeddable. A name, or a list of classes, gives none. */
export function declaredTarget(owner: Class, prop: DeclaredProp): Class | undefined {
  const target = prop.targetMeta?.class ?? classOf(prop.entity ?? reflectedType(owner, prop));
  return target && declaredProps(target as Class).size > 0 ? (target as Class) : undefined;
}

export function declaredPivot({ pivotEntity }: DeclaredProp): Class | undefined {
  return classOf(pivotEntity);
}

/** The name of the property that `mappedBy` stands for, which may be a function that reads it. */
export function declaredMappedBy({ mappedBy }: DeclaredProp): string | undefined {
  const given: unknown = mappedBy;
  if (typeof given !== "function") return mappedBy;
  return (given as (names: object) => string)(new Proxy({}, { get: (_, name) => name }));
}

/** An enum's object, if the property names it, and its values. */
export function declaredEnum({
  items,
}: DeclaredProp): { object: unknown; values: (string | number)[] } | undefined {
  const object: unknown = typeof items === "function" ? (items as () => unknown)() : items;
  if (typeof object !== "object" || object === null) return undefined;
  return { object, values: Array.isArray(object) ? (object as string[]) : Utils.extractEnumValues(object) };
}

/** What MikroORM would make of a scalar property. */
export interface DeclaredColumn {
  /** Its type in SQL. A custom type of the program's has none here, since rules see other values than it stores. */
  readonly sql: string | undefined;
  /** Whether the entity holds it as a number, or as a `Date`, where it could be text. */
  readonly heldAs: "number" | "date" | undefined;
}

function sqlOf(name: string, { length, precision = 10, scale = 0 }: DeclaredProp): string {
  if (name.endsWith("[]") || name === "array") return name === "number[]" ? "int[]" : "text[]";
  const known: Record<string, string | undefined> = {
    string: `varchar(${length ?? 255})`,
    varchar: `varchar(${length ?? 255})`,
    character: `char(${length ?? 1})`,
    number: "int",
    mediumint: "int",
    tinyint: "smallint",
    float: "real",
    double: "double precision",
    decimal: `numeric(${precision},${scale})`,
    numeric: `numeric(${precision},${scale})`,
    datetime: "timestamptz",
    Date: "timestamptz",
  };
  return known[name] ?? known[name.toLowerCase()] ?? name.toLowerCase();
}

export function declaredColumn(owner: Class, prop: DeclaredProp): DeclaredColumn {
  const reflected = reflectedType(owner, prop);
  const given: unknown = prop.customType ?? prop.type ?? reflected;
  const type = Type.isMappedType(given) ? given.constructor : given;
  const builtIn = Object.entries(types).find(([, known]) => known === type)?.[0];
  const isOwn = !builtIn && typeof type === "function" && Type.isMappedType(type.prototype);
  const name = builtIn ?? (typeof type === "function" ? type.name : String(type));
  const mode: unknown = Type.isMappedType(given) ? Reflect.get(given, "mode") : undefined;
  const held = mode ?? prop.runtimeType ?? reflected?.name;
  const sql = (prop.columnType ?? prop.columnTypes?.[0])?.toLowerCase() ?? sqlOf(name, prop);
  return {
    sql: isOwn ? undefined : prop.array && !sql.endsWith("[]") ? `${sql}[]` : sql,
    heldAs:
      held === "number" || held === "Number" || name === "number"
        ? "number"
        : held === "Date"
          ? "date"
          : undefined,
  };
}
