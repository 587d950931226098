import { ChangeSetType, Utils, type ChangeSet, type Collection } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { Operation } from "../../input/declare/method-decorators.js";
import {
  detachedEntity,
  endProcessing,
  isStored,
  restoreSnapshot,
  schemaOf,
  snapshotOf,
} from "./entities.js";
import type { Loans } from "./loans.js";
import { memberMeta, metaFor, type Meta, type Prop, type Row } from "./metadata.js";
import { StoredRow } from "./rows.js";

/** What a flush does to one entity. */
export interface Write {
  readonly entity: Row;
  readonly meta: Meta;
  readonly operation: Operation;
  /** The columns that it sets, in the database's form. */
  readonly payload: Row;
  /** What MikroORM took to be stored. */
  readonly snapshot: Row | undefined;
  /** Whether it is a deletion that goes before the inserts. */
  readonly isEarly?: boolean;
}

export interface Writes {
  readonly entities: readonly Write[];
  /** The collections that have changed. A many-to-many link has no other trace. */
  readonly collections: readonly Collection<Row, Row>[];
}

export const NO_WRITES: Writes = { entities: [], collections: [] };

/** What `em.insert` and its like were given, as writes. They take an entity's name and data, or entities. */
export function directWrites(em: EntityManager, subject: unknown, data: unknown): Writes {
  const entities = [data ?? subject].flat().flatMap((row): Write[] => {
    const meta = em.getMetadata().find<Row>((Utils.isEntity(row) ? row.constructor : subject) as never);
    if (!meta) return [];
    const payload = { ...(row as Row) };
    return [
      {
        entity: detachedEntity(meta, undefined, payload),
        meta,
        operation: "update",
        payload,
        snapshot: undefined,
      },
    ];
  });
  return { entities, collections: [] };
}

const OPERATIONS: Record<ChangeSetType, Operation> = {
  [ChangeSetType.CREATE]: "create",
  [ChangeSetType.UPDATE]: "update",
  [ChangeSetType.UPDATE_EARLY]: "update",
  [ChangeSetType.DELETE]: "delete",
  [ChangeSetType.DELETE_EARLY]: "delete",
};

/** A value that MikroORM has taken off its entity, to write it in a later statement. */
interface Postponed {
  readonly entity: Row;
  readonly name: string;
  readonly get: () => unknown;
  readonly set: (value: unknown) => void;
  readonly changeSet: ChangeSet<Row> | undefined;
}

/** The change sets of the flush that is under way, once MikroORM has computed them. */
export class ChangeSets {
  private readonly changeSets: ChangeSet<Row>[];
  private readonly collections: Collection<Row, Row>[];
  private readonly postponed: Postponed[] = [];

  constructor(private readonly em: EntityManager) {
    const unit = em.getUnitOfWork(false);
    this.changeSets = unit.getChangeSets() as ChangeSet<Row>[];
    this.collections = unit.getCollectionUpdates() as Collection<Row, Row>[];
    for (const update of unit.getExtraUpdates() as Set<unknown[]>) {
      const [entity, names, values, changeSet] = update as [
        Row,
        string | string[],
        unknown[],
        ChangeSet<Row>?,
      ];
      const [holder, offset] = Array.isArray(names) ? [values, 0] : [update, 2];
      for (const [index, name] of [names].flat().entries()) {
        const get = (): unknown => holder[offset + index];
        const set = (value: unknown): void => void (holder[offset + index] = value);
        this.postponed.push({ entity, name, get, set, changeSet });
      }
    }
  }

  get isEmpty(): boolean {
    return this.changeSets.length + this.collections.length + this.postponed.length === 0;
  }

  /** Whether the flush writes anything of a class that passes the test. */
  involves(test: (meta: Meta) => boolean): boolean {
    const { em } = this;
    const ends = this.changedCollections().flatMap(({ owner, property }) => [
      owner.constructor,
      (property.targetMeta as Meta).class,
      memberMeta(em, property as Prop).class,
    ]);
    const others = new Set([...ends, ...this.postponed.map(({ entity }) => entity.constructor)]);
    return (
      this.changeSets.some(({ meta }) => test(meta)) || [...others].some((type) => test(metaFor(em, type)))
    );
  }

  /** Puts the postponed values back on their entities, for as long as the loans last. */
  showPostponed(loans: Loans): void {
    for (const { entity, name, get, set } of this.postponed) loans.lend(entity, name, get, set);
  }

  /** `valuesOf` must see the postponed values. Without it they are left out of the payloads. */
  writes(valuesOf?: (entity: Row) => Row): Writes {
    const writes = new Map<Row, Write>();
    const add = (changeSet: ChangeSet<Row>): Write => {
      const { entity, meta, type, payload, originalEntity } = changeSet;
      const operation = OPERATIONS[type];
      const snapshot = operation === "create" ? undefined : (originalEntity ?? snapshotOf(entity));
      const isEarly = type === ChangeSetType.DELETE_EARLY;
      const write = { entity, meta, operation, payload: { ...payload }, snapshot, isEarly };
      writes.set(entity, write);
      return write;
    };
    this.changeSets.forEach(add);
    for (const { entity, name, changeSet } of this.postponed) {
      if (changeSet && valuesOf)
        (writes.get(entity) ?? add(changeSet)).payload[name] = valuesOf(entity)[name];
    }
    return { entities: [...writes.values()], collections: this.changedCollections() };
  }

  /** Has these entities deleted or updated before the inserts. MikroORM goes by this until `onFlush` has ended. */
  hasten(entities: ReadonlySet<Row>): void {
    for (const changeSet of entities.size > 0 ? this.changeSets : []) {
      if (!entities.has(changeSet.entity)) continue;
      if (changeSet.type === ChangeSetType.DELETE) changeSet.type = ChangeSetType.DELETE_EARLY;
      if (changeSet.type === ChangeSetType.UPDATE) changeSet.type = ChangeSetType.UPDATE_EARLY;
    }
  }

  /** Has the flush write these columns' values in place of those that it had. */
  amend(amendments: ReadonlyMap<Row, Row>): void {
    const later = new Map<Row, Set<string>>();
    for (const { entity, name } of this.postponed)
      later.set(entity, (later.get(entity) ?? new Set()).add(name));
    for (const { entity, payload } of this.changeSets) {
      for (const [name, value] of Object.entries(amendments.get(entity) ?? {})) {
        if (!later.get(entity)?.has(name)) payload[name] = value;
      }
    }
  }

  /** Undoes what computing the change sets did to the entities. It is for a flush that has written nothing. */
  undo(): void {
    for (const { entity, name, get } of this.postponed) entity[name] = get();
    for (const { entity, meta, type, originalEntity } of this.changeSets) {
      endProcessing(entity);
      // A subscriber that computes a change set makes MikroORM take it for written.
      if (type === ChangeSetType.CREATE || originalEntity) restoreSnapshot(entity, originalEntity);
      const stamps = (meta.hydrateProps as Prop[]).filter(
        ({ name, onUpdate }) => onUpdate && name in (originalEntity ?? {}),
      );
      if (stamps.length === 0) continue;
      const schema = schemaOf(this.em, meta, entity);
      const before = StoredRow.fromValues(this.em, meta, schema, originalEntity as Row).toEntity();
      for (const { name, targetMeta } of stamps) if (!targetMeta) entity[name] = before[name];
    }
  }

  private changedCollections(): Collection<Row, Row>[] {
    const postponed = this.postponed
      .map(({ get }) => get())
      .filter((value) => Utils.isCollection<Row, Row>(value));
    return [...this.collections, ...postponed];
  }
}

/** Notes what has been given to `persist` and `remove`. The function that it gives asks for the same again. */
export function rememberRequests(em: EntityManager): () => void {
  const unit = em.getUnitOfWork(false);
  const persisted = [...unit.getPersistStack()];
  const removed = [...unit.getRemoveStack()] as Row[];
  const orphaned = [...unit.getOrphanRemoveStack()] as Row[];
  const wasStored = new Set([...removed, ...orphaned].filter(isStored));
  // A flush that went ahead of the refused one may have deleted it.
  const isLeft = (entity: Row): boolean => !wasStored.has(entity) || snapshotOf(entity) !== undefined;
  return () => {
    for (const entity of persisted) unit.persist(entity, undefined, { cascade: false });
    for (const entity of removed.filter(isLeft)) unit.remove(entity, undefined, { cascade: false });
    for (const entity of orphaned.filter(isLeft)) unit.scheduleOrphanRemoval(entity);
  };
}
