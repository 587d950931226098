import {
  Cascade,
  ReferenceKind,
  type EntityClass,
  type EntityMetadata,
  type EntityProperty,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import { IS_VERSION_7 } from "./version.js";

/** Any entity, or its values. The layer reads them by name. */
export type Row = Record<string, unknown>;
export type Meta = EntityMetadata<Row>;
export type Prop = EntityProperty<Row, Row>;

/** What MikroORM's methods take for an entity's type: its name in version 6, and its class in 7. */
export function entityName(meta: Meta): string {
  return (IS_VERSION_7 ? meta.class : meta.className) as string;
}

/** This ORM's metadata for a class. An entity's own belongs to the last ORM of the process that discovered it. */
export function metaFor(em: EntityManager, type: object): Meta {
  return em.getMetadata(type as EntityClass<Row>);
}

export function allMetas(em: EntityManager): Meta[] {
  const all: unknown = em.getMetadata().getAll();
  return (all instanceof Map ? [...all.values()] : Object.values(all as object)) as Meta[];
}

/** Early releases of version 6 describe a plain pivot table without a class, by which the layer knows a table. */
export function givePivotsClasses(em: EntityManager): void {
  for (const meta of allMetas(em)) {
    if (!meta.pivotTable || (meta.class as unknown)) continue;
    meta.class = Object.defineProperty(class extends Object {}, "name", { value: meta.className }) as never;
  }
}

/** Lets such a pivot's rows be entities, as later releases do. It is only for a pivot that rules watch. */
export function completePivot(meta: Meta): void {
  if (!meta.pivotTable || (meta.prototype as unknown)) return;
  meta.prototype = meta.class.prototype as Row;
  meta.primaryKeys = meta.props.filter(({ primary }) => primary).map(({ name }) => name);
}

/** The schema that the entity names, or else the one that was chosen, or else the configured one. */
export function schemaFor(em: EntityManager, meta: Meta, chosen: string | undefined): string | undefined {
  return em.getDriver().getSchemaName(meta, { schema: chosen });
}

/** By class, because MikroORM copies metadata. */
export function sharesTable(a: Meta, b: Meta): boolean {
  return a.root.class === b.root.class;
}

/** Whether the class has its table to itself, or is the parent of those that share one. */
export function ownsTable(meta: Meta): boolean {
  return meta.root.class === meta.class;
}

/** Whether the entity is spread over its own table and its parents', which version 7 allows. */
export function spansTables(meta: Meta): boolean {
  return Reflect.get(meta, "inheritanceType") === "tpt";
}

/** The subclass that a row or an embeddable belongs to, by its discriminator. */
export function concreteMeta(em: EntityManager, meta: Meta, values: Row): Meta {
  const { discriminatorColumn, discriminatorMap } = meta.root;
  const type = discriminatorColumn && discriminatorMap?.[String(values[discriminatorColumn])];
  return (type ? em.getMetadata().find<Row>(type) : undefined) ?? meta;
}

export function propOf(meta: Meta, name: string): Prop {
  const prop = Object.hasOwn(meta.properties, name) ? meta.properties[name] : undefined;
  must(prop, `"${name}" is not a property of ${meta.className}`);
  return prop as Prop;
}

/** The class's own properties, without those that MikroORM flattens out of embeddables. */
export function ownProps(meta: Meta): Prop[] {
  return (meta.props as Prop[]).filter((prop) => !prop.embedded);
}

/** The way from an entity to a property that may have been flattened out of an embeddable. */
export function pathOf(meta: Meta, name: string): string[] {
  const embedded = meta.properties[name]?.embedded;
  return embedded ? [...pathOf(meta, embedded[0]), embedded[1]] : [name];
}

/** The property of the class that a flattened one belongs to. */
export function rootName(meta: Meta, name: string): string {
  const parent = meta.properties[name]?.embedded?.[0];
  return parent === undefined ? name : rootName(meta, parent);
}

/** Whether the property is a foreign key of its own table. */
export function isReference({ kind, owner }: Prop): boolean {
  return kind === ReferenceKind.MANY_TO_ONE || (kind === ReferenceKind.ONE_TO_ONE && owner);
}

export function isToMany({ kind }: Prop): boolean {
  return kind === ReferenceKind.ONE_TO_MANY || kind === ReferenceKind.MANY_TO_MANY;
}

/** The properties that are columns of the table, those of flattened embeddables among them. */
export function columnProps(meta: Meta): Prop[] {
  const isInsideJson = ({ embedded }: Prop): boolean => {
    const parent = embedded && (meta.properties[embedded[0]] as Prop | undefined);
    return parent !== undefined && (parent.object === true || isInsideJson(parent));
  };
  return (meta.props as Prop[]).filter((prop) => {
    if (prop.persist === false || prop.formula || isInsideJson(prop)) return false;
    if (prop.kind === ReferenceKind.EMBEDDED) return prop.object === true;
    return prop.kind === ReferenceKind.SCALAR || isReference(prop);
  });
}

const withDefault = new WeakMap<Meta, Prop[]>();

/** The columns whose default is a value, and not something that the database works out. */
export function propsWithDefault(meta: Meta): Prop[] {
  const isValue = (value: unknown): boolean =>
    Array.isArray(value) || ["string", "number", "boolean"].includes(typeof value);
  const props =
    withDefault.get(meta) ??
    columnProps(meta).filter(
      (prop) => isValue(prop.default) && prop.runtimeType !== "Date" && !prop.primary && !prop.version,
    );
  withDefault.set(meta, props);
  return props;
}

export function keyProps(meta: Meta): Prop[] {
  return meta.getPrimaryProps() as Prop[];
}

export function cascades(prop: Prop, kind: Cascade): boolean {
  const kinds = (prop.cascade as Cascade[] | undefined) ?? [];
  return kinds.includes(kind) || kinds.includes(Cascade.ALL);
}

/** Whether the relation is a foreign key to the primary key of one table, as in version 7 it need not be. */
export function pointsAtKey(prop: Prop): boolean {
  return isReference(prop) && !Reflect.get(prop, "polymorphic") && !Reflect.get(prop, "targetKey");
}

/** Whether the database has a foreign key for the relation. */
export function hasForeignKey(prop: Prop): boolean {
  return (
    pointsAtKey(prop) &&
    prop.persist !== false &&
    (prop as Partial<Prop>).createForeignKeyConstraint !== false
  );
}

/** What the database does with a row when the target of this relation is deleted. */
export function onDelete(em: EntityManager, prop: Prop): "cascade" | "refuse" | "keep" {
  const configured = Reflect.get(em.config.get("schemaGenerator"), "defaultDeleteRule") as string | undefined;
  const unnamed = !IS_VERSION_7 && cascades(prop, Cascade.REMOVE) ? "cascade" : undefined;
  const rule = prop.deleteRule ?? unnamed ?? configured ?? (prop.nullable ? "set null" : "no action");
  if (rule === "cascade") return rule;
  return rule.startsWith("set") ? "keep" : "refuse";
}

/** The entity whose rows are the members of a collection: the pivot, or the children themselves. */
export function memberMeta(em: EntityManager, collection: Prop): Meta {
  if (collection.kind !== ReferenceKind.MANY_TO_MANY)
    return metaFor(em, (collection.targetMeta as Meta).class);
  return em.getMetadata().get<Row>(collection.pivotEntity);
}

/** The conditions of the filters that the entity or the configuration turns on for it. Some may be functions. */
export function defaultFilters(em: EntityManager, meta: Meta): unknown[] {
  interface Filter {
    readonly cond: unknown;
    readonly default?: boolean;
    readonly entity?: unknown;
  }
  const isForMeta = ({ entity = meta.class }: Filter): boolean =>
    [entity].flat().some((type) => type === meta.className || type === meta.class);
  const configured = Object.values(em.config.get("filters") as Record<string, Filter>);
  return [
    ...Object.values(meta.filters as Record<string, Filter>).filter((filter) => filter.default),
    ...configured.filter((filter) => filter.default !== false && isForMeta(filter)),
  ].map(({ cond }) => cond);
}

/** Adds a hidden counter to metadata that is being discovered, ahead of another property. */
export function addHiddenCounter(meta: Meta, name: string, before: string, isSum: boolean): void {
  const type = isSum
    ? { type: "decimal", columnType: "numeric", columnTypes: ["numeric"] }
    : { type: "integer" };
  const added = { name, kind: ReferenceKind.SCALAR, ...type, default: 0, hidden: true };
  const entries = Object.entries(meta.properties).flatMap((entry) =>
    entry[0] === before ? [[name, added], entry] : [entry],
  );
  meta.properties = Object.fromEntries(entries) as Meta["properties"];
}
