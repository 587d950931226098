import { BigIntType, ref, ReferenceKind, type Collection, type RequiredEntityData } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import { origins } from "../../input/declare/records.js";
import type { Class } from "../../input/declare/store.js";
import type { Issue, Key } from "../../rules/issue.js";
import { isRecord } from "../../rules/leaf-types.js";
import { missingEntity } from "../constraints/missing.js";
import { heldValue, heldValueOf, typeOfColumn } from "../orm/column-values.js";
import {
  collectionOf,
  hasKey,
  isEntity,
  isStored,
  ownMeta,
  putInOrder,
  related,
  writeValue,
} from "../orm/entities.js";
import {
  entityName,
  keyProps,
  metaFor,
  ownProps,
  propOf,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import { fitsColumn } from "../orm/sql.js";
import { pendingWorkOf } from "../validation/pending-work.js";
import { reportInside } from "../validation/rejection.js";
import { isList, isRelation, keyFieldOf } from "./entity-fields.js";

type ValuesOfEach = (input: Row, index: number) => Row;

/** A value as the entity holds it. An embeddable is replaced whole, so what the input leaves out of it is cleared. */
function entityValue(prop: Prop, value: unknown): unknown {
  const { kind, targetMeta, customType } = prop;
  if (kind === ReferenceKind.EMBEDDED && Array.isArray(value))
    return value.map((item) => entityValue(prop, item));
  if (kind === ReferenceKind.EMBEDDED && isRecord(value) && targetMeta) {
    const instance = Object.create(targetMeta.prototype) as Row;
    for (const inner of ownProps(targetMeta))
      instance[inner.name] = entityValue(inner, value[inner.name] ?? null);
    return instance;
  }
  if (typeof value !== "string" || typeOfColumn(prop).family !== "integer" || !/^[+-]?\d+$/.test(value))
    return value;
  if (customType instanceof BigIntType) return customType.convertToJSValue(value);
  return prop.primary && !customType ? Number(value) : value;
}

/** The same text for all spellings of a key. One that no row can have gives the empty text. */
function keyText(held: unknown): string {
  return held instanceof Date
    ? held.toISOString()
    : ((held as string | number | undefined)?.toString() ?? "");
}

const givenId = (key: Prop, id: unknown): string => keyText(heldValue(key, keyText(id)));
const ownId = (key: Prop, entity: Row): string => keyText(heldValueOf(key, entity[key.name]));

/** Whether the entity is the row that an id names. */
function hasId(entity: Row, id: unknown): boolean {
  const [key] = keyProps(ownMeta(entity)) as [Prop];
  return hasKey(entity) && ownId(key, entity) === givenId(key, id);
}

/** Writes inputs to entities. What needs the database waits for the next `validate()` or flush. */
export class InputWriter {
  /** The EntityManager is asked for only where a relation needs it. */
  constructor(private readonly manager: () => EntityManager) {}

  create(meta: Meta, input: Row, values: Row): Row {
    const data: Row = {};
    for (const [prop, value, field] of this.entriesOf(meta, input, values))
      if (prop.kind === ReferenceKind.SCALAR && field === prop.name && !(prop.primary && value === null))
        data[field] = entityValue(prop, value);
    for (const [name, value] of Object.entries(values))
      if (value !== undefined && typeof value !== "function")
        data[name] = entityValue(propOf(meta, name), value);
    const entity = this.manager().create(meta.class, data as RequiredEntityData<Row>, {
      partial: true,
      persist: true,
    });
    for (const [prop, value, field] of this.entriesOf(meta, input, values)) {
      // MikroORM may keep a property that is not stored from a new entity.
      if (prop.kind !== ReferenceKind.SCALAR || prop.persist === false)
        this.write(entity, prop, value, field, values[prop.name]);
    }
    return entity;
  }

  update(entity: Row, input: Row, values: Row): void {
    const meta = ownMeta(entity);
    for (const [prop, value, field] of this.entriesOf(meta, input, values)) {
      const isOwnKey =
        prop.primary && isStored(entity) && (value === null || (!meta.compositePK && hasId(entity, value)));
      if (!isOwnKey) this.write(entity, prop, value, field, values[prop.name]);
    }
    for (const [name, value] of Object.entries(values))
      if (value !== undefined && typeof value !== "function")
        this.write(entity, propOf(meta, name), value, name, undefined);
  }

  /** Each property that the input has a value for, with that value and its field, unless the resolver has its own. */
  private *entriesOf(meta: Meta, input: Row, values: Row): Generator<[Prop, unknown, string]> {
    const type = (Object.getPrototypeOf(input) as object | null)?.constructor as Class | undefined;
    const mayHaveOthers = type !== undefined && origins.all(type).length > 0;
    for (const [field, value] of Object.entries(input)) {
      if (value === undefined) continue;
      const isProperty = Object.hasOwn(meta.properties, field);
      const byKey = isProperty
        ? undefined
        : ownProps(meta).find((prop) => isRelation(prop) && keyFieldOf(prop) === field);
      if (!isProperty && !byKey && mayHaveOthers) continue;
      const prop = byKey ?? propOf(meta, field);
      if (!Object.hasOwn(values, prop.name) || typeof values[prop.name] === "function")
        yield [prop, value, field];
    }
  }

  private write(entity: Row, prop: Prop, value: unknown, field: string, each: unknown): void {
    const { name } = prop;
    const valuesOf = (typeof each === "function" ? each : () => ({})) as ValuesOfEach;
    if (!isRelation(prop)) writeValue(entity, name, entityValue(prop, value));
    else if (isList(prop)) this.writeList(entity, prop, (value ?? []) as unknown[], field !== name, valuesOf);
    else if (field !== name && value !== null) this.writeId(entity, prop, keyText(value));
    else if (isRecord(value) && !isEntity(value)) this.writeChild(entity, prop, value, valuesOf);
    else entity[name] = prop.ref && isEntity(value) ? ref(value) : value;
  }

  private writeId(entity: Row, prop: Prop, id: string): void {
    const em = this.manager();
    const { name } = prop;
    const meta = metaFor(em, (prop.targetMeta as Meta).class);
    const [key] = keyProps(meta) as [Prop];
    const before = related(entity, name);
    if (before && hasId(before, id)) return;
    const assign = (target: Row): void => {
      entity[name] = prop.mapToPk ? entityValue(key, id) : prop.ref ? ref(target) : target;
    };
    const canonical = typeOfColumn(key).family === "uuid" ? heldValue(key, id) : entityValue(key, id);
    const reference = fitsColumn(key, id)
      ? (em.getReference(entityName(meta), canonical as never) as Row)
      : missingEntity(em, meta);
    assign(reference);
    // The query applies the entity's filters, which may hide the row from this caller.
    const use = ([found]: Row[]): void => {
      if (prop.mapToPk && found && !hasKey(found))
        this.refuse(entity, name, [{ path: [name], code: "NOT_FOUND" }]);
      else if (found && related(entity, name) === reference) assign(found);
    };
    pendingWorkOf(em).set(entity, name, { meta, ids: [id], use });
  }

  private writeChild(entity: Row, prop: Prop, input: Row, valuesOf: ValuesOfEach): void {
    const { name } = prop;
    const meta = metaFor(this.manager(), (prop.targetMeta as Meta).class);
    const [key] = keyProps(meta) as [Prop];
    const isUnknown = entity[name] === undefined && isStored(entity);
    const write = (): void => {
      const before = related(entity, name);
      const id = key.name === "id" ? input.id : undefined;
      if (id != null && !(before && hasId(before, id))) {
        this.refuse(entity, name, [{ path: [name, key.name], code: "NOT_FOUND" }]);
        return;
      }
      // A row that others may refer to as well is edited only by its id.
      const child = before && (id != null || prop.kind === ReferenceKind.ONE_TO_ONE) ? before : undefined;
      const target = this.child(entity, [name], meta, child, input, valuesOf(input, 0));
      if (!child) entity[name] = prop.ref ? ref(target) : target;
    };
    this.once(entity, name, isUnknown && (() => this.manager().populate(entity, [name] as never)), write);
  }

  private writeList(
    entity: Row,
    prop: Prop,
    items: readonly unknown[],
    areIds: boolean,
    valuesOf: ValuesOfEach,
  ): void {
    const { name } = prop;
    const em = this.manager();
    const meta = metaFor(em, (prop.targetMeta as Meta).class);
    const collection = collectionOf(entity, name);
    must(collection, `${ownMeta(entity).className}.${name} has no collection: load the entity first`);
    must(
      areIds || items.every(isRecord),
      `"${name}" has neither entities nor inputs for them, so give its value yourself`,
    );
    const write = (): void => {
      if (!areIds) this.writeChildren(entity, prop, collection, items as Row[], valuesOf);
      else {
        const use = (found: Row[]): void => {
          collection.set(found);
        };
        pendingWorkOf(em).set(entity, name, { meta, ids: items.map(String), use });
      }
    };
    this.once(entity, name, !collection.isInitialized() && (() => collection.load()), write);
  }

  private writeChildren(
    entity: Row,
    prop: Prop,
    collection: Collection<Row, Row>,
    items: Row[],
    valuesOf: ValuesOfEach,
  ): void {
    const { name } = prop;
    const em = this.manager();
    const meta = metaFor(em, (prop.targetMeta as Meta).class);
    const back = prop.kind === ReferenceKind.ONE_TO_MANY ? propOf(meta, prop.mappedBy) : undefined;
    const [key, ...others] = keyProps(meta).filter((part) => part.name !== back?.name) as [Prop, ...Prop[]];
    must(others.length === 0, `the items of "${name}" need a key of one column, beside their parent`);
    const before = collection.getItems();
    const stored = new Map(
      before.filter((child) => child[key.name] != null).map((child) => [ownId(key, child), child]),
    );
    const seen = new Set<unknown>();
    const issues: Issue[] = [];
    const matches = items.map((item, index) => {
      const id = isEntity(item) ? undefined : item[key.name];
      if (id == null) return undefined;
      const text = givenId(key, id);
      const child = stored.get(text);
      // Only a key that the database gives must be a stored one.
      const code = seen.has(text) ? "DUPLICATE" : child || key.name !== "id" ? undefined : "NOT_FOUND";
      if (code) issues.push({ path: [name, index, key.name], code });
      if (child || key.name !== "id") seen.add(text);
      return child;
    });
    if (issues.length > 0) {
      this.refuse(entity, name, issues);
      return;
    }
    const children = items.map((item, index) => {
      if (isEntity(item)) return item;
      const parent = back && !matches[index] ? { [back.name]: entity } : {};
      return this.child(entity, [name, index], meta, matches[index], item, {
        ...valuesOf(item, index),
        ...parent,
      });
    });
    if (!back) {
      collection.set(children);
      return;
    }
    const kept = new Set(children);
    const leftOut = before.filter((child) => !kept.has(child));
    collection.add(children);
    if (back.nullable && !prop.orphanRemoval) collection.remove(leftOut);
    else em.remove(leftOut);
    putInOrder(collection, children);
  }

  private child(parent: Row, path: Key[], meta: Meta, stored: Row | undefined, input: Row, values: Row): Row {
    if (stored)
      this.update(stored, input, {
        ...Object.fromEntries(meta.primaryKeys.map((key) => [key, undefined])),
        ...values,
      });
    return reportInside(stored ?? this.create(meta, input, values), parent, path);
  }

  /** Writes now, or if something must be loaded first, once it has been. */
  private once(entity: Row, name: string, load: false | (() => Promise<unknown>), next: () => void): void {
    pendingWorkOf(this.manager()).set(entity, name, load ? { load, next } : undefined);
    if (!load) next();
  }

  private refuse(entity: Row, name: string, issues: readonly Issue[]): void {
    pendingWorkOf(this.manager()).set(entity, name, {
      issues: issues.map((issue) => ({ ...issue, entity })),
    });
  }
}
