import type { EntityManager } from "@mikro-orm/postgresql";
import {
  sharesTable,
  bookkeeping,
  groupBy,
  isStored,
  keyOf,
  metaOf,
  rootName,
  type Meta,
  type Prop,
  type Row,
} from "../metadata.js";
import { modelOf } from "../model.js";
import { fitsColumn, isOneOf, keyColumns, literal, query, tableOf } from "../sql.js";
import { ledgerOf, type LockMode } from "../transactions/ledger.js";
import { changedProps } from "./change.js";

/**
 * A read lock must keep editors out and let the counter's trigger in. `key share` does both, as long as editors take
 * the lock that excludes it. Rows without a counter get `share`, which keeps raw updates out too.
 */
function lockClause(em: EntityManager, meta: Meta, mode: LockMode): string {
  const counted = modelOf(em).constraints.some((rule) => rule.keepsCounter && sharesTable(rule.meta, meta));
  if (mode === "read") return counted ? "for key share" : "for share";
  return counted || mode === "delete" ? "for update" : "for no key update";
}

// Each ticket takes a slot in PostgreSQL's shared lock table, so large batches go without.
const MAX_TICKETS = 8;

/**
 * Readers of a row never queue behind a waiting editor, so a rush of them could starve it. Advisory locks do queue,
 * so each takes one first, as a ticket.
 */
function tickets(meta: Meta, keys: readonly string[], mode: LockMode): string[] {
  if (keys.length === 0 || keys.length > MAX_TICKETS) return [];
  const lock = `pg_advisory_xact_lock${mode === "read" ? "_shared" : ""}`;
  const calls = keys
    .toSorted()
    .map((key) => `${lock}(hashtextextended(${literal(`${meta.tableName} ${key}`)}, 0))`);
  return [`select ${calls.join(", ")}`];
}

/** Makes the row an entity, or refreshes the one that stands for it and keeps its unflushed changes. */
function absorb(em: EntityManager, meta: Meta, row: Row): Row {
  const data = em.getDriver().mapResult<Row>(row, meta) as Row;
  const key = meta.primaryKeys.map((name) => data[name]);
  const known = em.getUnitOfWork().getById<Row>(meta.className, key, undefined, true);
  const changed = known ? changedProps(em, known) : new Set<string>();
  // An entity that is about to be written keeps the version that it was read at, or optimistic locking would pass.
  const stored = known && changed.size > 0 ? bookkeeping(known).__originalEntityData : undefined;
  for (const name of stored ? [meta.versionProperty, ...meta.concurrencyCheckKeys] : []) {
    if (stored?.[name] !== undefined) data[name] = stored[name];
  }
  const isChanged = ([name]: [string, unknown]): boolean => changed.has(rootName(meta, name));
  const rest =
    changed.size > 0 ? Object.fromEntries(Object.entries(data).filter((entry) => !isChanged(entry))) : data;
  const entity = em
    .getEntityFactory()
    .create<Row>(meta.className, rest, { merge: true, refresh: true, convertCustomTypes: true });
  if (changed.size > 0) {
    Object.assign(
      bookkeeping(entity).__originalEntityData ?? {},
      Object.fromEntries(Object.entries(data).filter(isChanged)),
    );
  }
  return entity;
}

/**
 * Loads the rows that meet the condition, fresh, in key order. Inside a transaction it locks them too.
 * `em.lock()` would not do: it does not refresh, and has no mode for `key share`.
 */
export async function loadRows(
  em: EntityManager,
  meta: Meta,
  { where, lock, keys = [] }: { where: string; lock?: LockMode | undefined; keys?: readonly string[] },
): Promise<Row[]> {
  const ledger = ledgerOf(em);
  const mode = ledger && lock;
  const select = `select * from ${tableOf(meta)} where ${where} order by ${keyColumns(meta).join(", ")}`;
  const statements = mode
    ? [...tickets(meta, keys, mode), `${select} ${lockClause(em, meta, mode)}`]
    : [select];
  const entities = (await query(em, ...statements)).map((row) => absorb(em, meta, row));
  if (mode) for (const entity of entities) ledger.hold(entity, mode);
  return entities;
}

/** Locks and refreshes stored entities, table by table in a fixed order. Gives back those whose rows are gone. */
export async function lockEntities(
  em: EntityManager,
  entities: Iterable<Row>,
  modeOf: (entity: Row) => LockMode,
): Promise<Row[]> {
  const ledger = ledgerOf(em);
  const wanted = [...entities].filter((entity) => isStored(entity) && !ledger?.holds(entity, modeOf(entity)));
  const groups = groupBy(wanted, (entity) => `${metaOf(entity).root.tableName} ${modeOf(entity)}`);
  const gone: Row[] = [];
  for (const [, group] of [...groups].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const [first] = group as [Row];
    const meta = metaOf(first).root;
    const [keyProp] = meta.getPrimaryProps() as [Prop];
    const plausible = group.filter((entity) => meta.compositePK || fitsColumn(keyProp, keyOf(entity)[0]));
    const keys = plausible.map((entity) => String(keyOf(entity)));
    const rows = await loadRows(em, meta, { where: isOneOf(meta, plausible), lock: modeOf(first), keys });
    const found = new Set(rows.map((row) => String(keyOf(row))));
    gone.push(...group.filter((entity) => !found.has(String(keyOf(entity)))));
  }
  return gone;
}
