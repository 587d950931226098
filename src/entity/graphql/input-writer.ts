import { ref, ReferenceKind, type Collection, type RequiredEntityData } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import type { Issue, Key } from "../../rules/issue.js";
import { isRecord } from "../../rules/leaf-types.js";
import { missingEntity } from "../constraints/missing.js";
import { heldValue, typeOfColumn } from "../orm/column-values.js";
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
import { entityName, keyProps, metaFor, propOf, type Meta, type Prop, type Row } from "../orm/metadata.js";
import { fitsColumn } from "../orm/sql.js";
import { pendingWorkOf } from "../validation/pending-work.js";
import { reportInside } from "../validation/rejection.js";
import { dependantsOf, loadDependants } from "./dependants.js";
import { isList, isRelation, isRowId } from "./entity-fields.js";
import { entityValue, entriesOf, givenId, hasId, isDerived, keyText, ownId } from "./input-values.js";

type ValuesOfEach = (input: Row, index: number) => Row;

/** Whether the relation's members have a foreign key to their parent that may not be null. */
function cannotBeLetGo({ kind, mappedBy, targetMeta }: Prop): boolean {
  return (
    kind !== ReferenceKind.MANY_TO_MANY && Boolean(mappedBy) && !targetMeta?.properties[mappedBy]?.nullable
  );
}

/** Writes inputs to entities. What needs the database waits for the next `validate()` or flush. */
export class InputWriter {
  /** The EntityManager is asked for only where a relation needs it. */
  constructor(private readonly manager: () => EntityManager) {}

  create(meta: Meta, input: Row, values: Row): Row {
    const entries = [...entriesOf(meta, input, values)];
    const namesRow = ([prop]: (typeof entries)[number]): boolean =>
      isDerived(input) && (isRowId(prop) || prop.version === true);
    const data: Row = {};
    for (const [prop, value, field] of entries.filter((entry) => !namesRow(entry))) {
      if (prop.kind === ReferenceKind.SCALAR && !(prop.primary && value === null))
        data[field] = entityValue(prop, value);
      const isArgument =
        (meta.constructorParams as string[] | undefined)?.includes(prop.name) &&
        !isList(prop) &&
        field !== prop.name;
      if (isArgument && value !== null) data[prop.name] = this.referenceTo(prop, keyText(value));
    }
    for (const [name, value] of Object.entries(values))
      if (value !== undefined && typeof value !== "function")
        data[name] = entityValue(propOf(meta, name), value);
    const entity = this.manager().create(meta.class, data as RequiredEntityData<Row>, {
      partial: true,
      persist: true,
    });
    for (const entry of entries) {
      const [prop, value, field] = entry;
      if (namesRow(entry) && !prop.version) this.compare(entity, prop, value);
      // MikroORM may keep a property that is not stored from a new entity.
      else if (prop.kind !== ReferenceKind.SCALAR || prop.persist === false)
        this.write(entity, prop, value, field, values[prop.name]);
    }
    return entity;
  }

  update(entity: Row, input: Row, values: Row): void {
    const meta = ownMeta(entity);
    for (const [prop, value, field] of entriesOf(meta, input, values)) {
      const isOwnKey =
        prop.primary && isStored(entity) && (value === null || (!meta.compositePK && hasId(entity, value)));
      if (isDerived(input) && (isRowId(prop) || prop.version)) this.compare(entity, prop, value);
      else if (isDerived(input) && value === null && field === prop.name && cannotBeLetGo(prop))
        this.removeChild(entity, prop);
      else if (!isOwnKey) this.write(entity, prop, value, field, values[prop.name]);
    }
    for (const [name, value] of Object.entries(values))
      if (value !== undefined && typeof value !== "function")
        this.write(entity, propOf(meta, name), value, name, undefined);
  }

  /** A derived input's id and version say which row its sender has seen, and are never written. */
  private compare(entity: Row, prop: Prop, value: unknown): void {
    const { name } = prop;
    const isSame = value === null || (isStored(entity) && ownId(prop, entity) === givenId(prop, value));
    if (isSame) pendingWorkOf(this.manager()).set(entity, name, undefined);
    else this.refuse(entity, name, [{ path: [name], code: prop.version ? "STALE" : "NOT_FOUND" }]);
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

  private referenceTo(prop: Prop, id: string): Row {
    const em = this.manager();
    const meta = metaFor(em, (prop.targetMeta as Meta).class);
    const [key] = keyProps(meta) as [Prop];
    const canonical = typeOfColumn(key).family === "uuid" ? heldValue(key, id) : entityValue(key, id);
    return fitsColumn(key, id)
      ? em.getReference(entityName(meta), canonical as never)
      : missingEntity(em, meta);
  }

  private writeId(entity: Row, prop: Prop, id: string): void {
    const em = this.manager();
    const { name } = prop;
    const meta = metaFor(em, (prop.targetMeta as Meta).class);
    const [key] = keyProps(meta) as [Prop];
    const before = related(entity, name);
    if (before && isStored(entity) && hasId(before, id)) return;
    const assign = (target: Row): void => {
      entity[name] = prop.mapToPk ? entityValue(key, id) : prop.ref ? ref(target) : target;
    };
    const reference = this.referenceTo(prop, id);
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
          const kept = new Set(found);
          const losesSome = collection.getItems().some((member) => !kept.has(member));
          // A list of ids only links rows, so it deletes none unless the relation says so.
          if (losesSome && cannotBeLetGo(prop) && !prop.orphanRemoval)
            this.refuse(entity, name, [{ path: [name], code: "IN_USE" }]);
          else collection.set(found);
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
    else this.remove(entity, name, leftOut);
    putInOrder(collection, children);
  }

  private removeChild(entity: Row, { name }: Prop): void {
    const remove = (): void => {
      const child = related(entity, name);
      this.remove(entity, name, child ? [child] : []);
    };
    this.once(
      entity,
      name,
      entity[name] === undefined && (() => this.manager().populate(entity, [name] as never)),
      remove,
    );
  }

  /** MikroORM's cascades reach only what is loaded, so children with dependants are removed once those are. */
  private remove(parent: Row, name: string, children: Row[]): void {
    const em = this.manager();
    for (const child of children) reportInside(child, parent, [name]);
    const hasDependants = children.some((child) => dependantsOf(ownMeta(child)).length > 0);
    this.once(parent, name, hasDependants && (() => loadDependants(em, children)), () => em.remove(children));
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
