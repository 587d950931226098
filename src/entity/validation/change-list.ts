import type { EntityManager } from "@mikro-orm/postgresql";
import { LOCKS, type Lock, type Need } from "../constraints/batch.js";
import type { Write } from "../orm/change-sets.js";
import { isStored, snapshotOf } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import { Identities } from "../orm/identities.js";
import type { Loans } from "../orm/loans.js";
import { keyProps, metaFor, type Meta, type Prop, type Row } from "../orm/metadata.js";
import { readRows, type StoredRow } from "../orm/rows.js";
import { lockOptions } from "./locks.js";
import type { Model } from "./model.js";
import { RowChange, type Stage } from "./row-change.js";

function isStronger(a: Lock, b: Lock | undefined): boolean {
  return b === undefined || LOCKS.indexOf(a) > LOCKS.indexOf(b);
}

/** The rows that a flush changes, and those that its rules read. */
export class ChangeList implements Stage {
  readonly identities: Identities;
  private readonly byEntity = new Map<Row, RowChange>();
  /** Those that do change, by table. */
  private readonly listed = new Map<unknown, Set<RowChange>>();
  private readonly inOrder = new Set<RowChange>();

  constructor(
    readonly em: EntityManager,
    readonly model: Model,
    readonly loans: Loans,
  ) {
    this.identities = new Identities(em);
    loans.afterEnd(() => {
      this.identities.release();
    });
  }

  /** The changes, less those of rows that have turned out to be gone. */
  get all(): RowChange[] {
    return [...this.inOrder].filter(({ isGone }) => !isGone);
  }

  get gone(): RowChange[] {
    return [...this.inOrder].filter(({ isGone }) => isGone);
  }

  in(table: Meta): RowChange[] {
    return [...(this.listed.get(table.root.class) ?? [])].filter(({ isGone }) => !isGone);
  }

  add(write: Write): RowChange {
    const change = new RowChange(this, write);
    this.byEntity.set(write.entity, change);
    return this.include(change);
  }

  /** Counts a row among the changes. */
  include(change: RowChange): RowChange {
    const table = change.meta.root.class;
    this.listed.set(table, (this.listed.get(table) ?? new Set()).add(change));
    this.inOrder.add(change);
    return change;
  }

  /** The same for a row that a collection or a cascade takes along. */
  imply(change: RowChange): RowChange {
    if (!this.inOrder.has(change)) change.isImplied = true;
    return this.include(change);
  }

  find(entity: Row): RowChange | undefined {
    return this.byEntity.get(entity);
  }

  /** The entity's change, or an update of nothing. */
  of(entity: Row): RowChange {
    let change = this.byEntity.get(entity);
    if (!change) {
      const meta = metaFor(this.em, entity.constructor);
      change = new RowChange(this, {
        entity,
        meta,
        operation: "update",
        payload: {},
        snapshot: snapshotOf(entity),
      });
      this.byEntity.set(entity, change);
    }
    return change;
  }

  /** The value that a foreign key to the entity has. */
  keyValueOf(entity: Row): unknown {
    const { key } = this.of(entity);
    return key.length > 1 ? key : key[0];
  }

  /** The change of a row that has been read. */
  ofRow(row: StoredRow, lock: Lock): RowChange {
    const change = this.of(this.identities.get(row.meta, row.schema, row.key));
    if (isStronger(lock, change.lock)) {
      change.lock = lock;
      change.receive(row);
    }
    return change;
  }

  /** Locks and reads the rows that have these values. Gives each with the position of the values that found it. */
  async readBy(
    meta: Meta,
    schema: string | undefined,
    by: readonly Prop[],
    values: readonly (readonly unknown[])[],
  ): Promise<[number, RowChange][]> {
    const { em } = this;
    const options = { ...lockOptions(em, this.model.rulesOf(meta), "exclusive"), queue: undefined };
    const rows = await readRows(em, meta, { schema, by, values, ...options });
    return rows.map(([position, row]) => [position, this.ofRow(row, "exclusive")]);
  }

  /**
   * Meets needs that have not been met, and says whether there were any: what is read may lead to more. It goes by table
   * and key, so that two flushes lock in the same order. That takes one statement for a table, with its strongest lock.
   */
  async meetSome(needs: Iterable<Need>): Promise<boolean> {
    const wanted = new Map<RowChange, Lock>();
    for (const need of needs) {
      const change = this.of(need.entity);
      const lock = this.lockFor(change, need.lock);
      const isThere = change.operation !== "create" && !change.isGone && isStored(need.entity);
      if (isThere && isStronger(lock, change.lock) && isStronger(lock, wanted.get(change)))
        wanted.set(change, lock);
    }
    const groups = groupBy(
      wanted,
      ([{ schema, meta }, lock]) =>
        `${schema ?? ""}.${meta.tableName} ${lock === "none" ? "without" : "with"}`,
    );
    for (const [, group] of [...groups].sort(([a], [b]) => (a < b ? -1 : 1))) await this.read(group);
    return wanted.size > 0;
  }

  private lockFor(change: RowChange, lock: Lock): Lock {
    if (lock !== "write") return lock;
    const { hasCounter, readByOthers } = this.model.rulesOf(change.meta);
    return change.operation === "delete" || (hasCounter && change.touches(...readByOthers))
      ? "exclusive"
      : lock;
  }

  private async read(group: readonly [RowChange, Lock][]): Promise<void> {
    const { em } = this;
    const [{ meta, schema }] = group[0] as [RowChange, Lock];
    const lock = LOCKS.findLast((strongest) => group.some(([, wanted]) => wanted === strongest)) as Lock;
    const values = group.map(([{ key }]) => key);
    const options = lockOptions(em, this.model.rulesOf(meta), lock);
    const rows = new Map(await readRows(em, meta, { schema, by: keyProps(meta), values, ...options }));
    for (const [position, [change]] of group.entries()) {
      const row = rows.get(position);
      change.lock = lock;
      if (row) change.receive(row);
      else change.isGone = true;
    }
  }
}
