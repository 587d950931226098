import { FlushMode, JsonType, ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { collectionOf, neighbourSchema, valuesOf } from "./entities.js";
import {
  columnProps,
  concreteMeta,
  entityName,
  metaFor,
  propOf,
  type Meta,
  type Prop,
  type Row,
} from "./metadata.js";
import { columnsOf, fitsColumn, hasValues, literal, qualified, query, valuesTable } from "./sql.js";

/** An EntityManager in the same transaction, whose entities nobody else sees. */
export function scratchManager(em: EntityManager): EntityManager {
  return em.fork({
    keepTransactionContext: true,
    flushMode: FlushMode.COMMIT,
    disableContextResolution: true,
  });
}

/** What the database has in one row. */
export class StoredRow {
  readonly meta: Meta;
  private comparable: Row | undefined;

  constructor(
    private readonly em: EntityManager,
    table: Meta,
    readonly schema: string | undefined,
    /** As the driver gives it, by property. */
    private readonly data: Row,
  ) {
    this.meta = concreteMeta(em, table, data);
  }

  /** A row with values in the form in which MikroORM writes them. */
  static fromValues(em: EntityManager, meta: Meta, schema: string | undefined, values: Row): StoredRow {
    const data = { ...values };
    for (const [name, value] of Object.entries(values)) {
      const isJson = meta.properties[name]?.customType instanceof JsonType;
      if (isJson && typeof value === "string") data[name] = JSON.parse(value);
    }
    return new StoredRow(em, meta, schema, data);
  }

  /** The row in the form in which MikroORM writes and compares values. */
  get values(): Row {
    if (this.comparable) return this.comparable;
    const platform = this.em.getPlatform();
    const values = { ...this.data };
    for (const [name, value] of Object.entries(values)) {
      const prop = this.meta.properties[name] as Prop | undefined;
      const type = prop?.kind === ReferenceKind.SCALAR ? prop.customType : undefined;
      if (value == null || !prop || !type?.ensureComparable(this.meta, prop)) continue;
      values[name] = type.convertToDatabaseValue(type.convertToJSValue(value, platform), platform, {
        key: name,
        mode: "hydration",
      });
    }
    return (this.comparable = values);
  }

  get key(): unknown[] {
    return this.meta.primaryKeys.map((name) => this.values[name]);
  }

  /** The row as an entity of `em`, which by default is one of its own. */
  toEntity(em = scratchManager(this.em)): Row {
    const options = { merge: true, refresh: true, convertCustomTypes: true, schema: this.schema };
    return em.getEntityFactory().create<Row>(entityName(this.meta), { ...this.data }, options);
  }
}

export interface RowQuery {
  readonly schema: string | undefined;
  /** The properties to look in, and a list of values, in the database's form, for each row that is wanted. */
  readonly by: readonly Prop[];
  readonly values: readonly (readonly unknown[])[];
  /** Properties that must be null. */
  readonly nulls?: readonly Prop[];
  /** The lazy properties and formulas to read. The other columns always are. */
  readonly also?: readonly string[];
  /** Properties whose columns the table lacks. */
  readonly without?: readonly string[] | undefined;
  /** The locking clause. */
  readonly lock?: string | undefined;
  /** Has the statement wait its turn, beside other readers or alone, before it asks for the rows' locks. */
  readonly queue?: "shared" | "alone" | undefined;
}

const selects = new WeakMap<Meta, Map<string, string>>();

/** MikroORM's query for the row that has the values of `k`. */
export function selectOne(em: EntityManager, meta: Meta, rows: Omit<RowQuery, "values">): string {
  const { schema, by, nulls = [], also = [], without = [] } = rows;
  const conditions = [hasValues("t", by, "k"), ...columnsOf(nulls).map((column) => `t.${column} is null`)];
  const known = selects.get(meta) ?? new Map<string, string>();
  const id = JSON.stringify([schema, conditions, also, without]);
  let select = known.get(id);
  if (select === undefined) {
    const eager = columnProps(meta).flatMap(({ name, lazy }) => (lazy ? [] : name));
    select = em
      .createQueryBuilder<Row, string>(entityName(meta), "t")
      .withSchema(schema)
      .select([...new Set([...eager, ...also])].filter((name) => !without.includes(name)))
      .where(conditions.join(" and "))
      .getFormattedQuery();
    selects.set(meta, known.set(id, select));
  }
  return select;
}

// Each place in a queue takes a slot of PostgreSQL's shared lock table, so large batches go without.
const MAX_QUEUED_ROWS = 8;

/**
 * Readers of a row never queue behind a waiting editor, so a rush of them could starve it. Advisory locks do queue.
 * Only a transaction that has not yet locked or written a row waits for one, so that they cannot cause a deadlock.
 */
function queueCondition(meta: Meta, { schema, by, values, queue }: RowQuery): string {
  if (!queue || values.length > MAX_QUEUED_ROWS) return "";
  const table = schema && schema !== "public" ? `${schema}.${meta.tableName}` : meta.tableName;
  const key = `concat_ws(',', ${columnsOf(by)
    .map((_, index) => `c${index}`)
    .join(", ")})`;
  const lock = `pg_advisory_xact_lock${queue === "shared" ? "_shared" : ""}`;
  const wait = `${lock}(hashtextextended(${literal(`${table} `)} || ${key}, 0))`;
  return ` where (select count(${wait}) from wanted where pg_current_xact_id_if_assigned() is null) >= 0`;
}

const POSITION = "fullclean position";

/**
 * Reads rows in one statement, and gives each with the position of the values that found it. They are locked in the
 * order of those values. No entity is touched and no filter applies.
 */
export async function readRows(em: EntityManager, of: Meta, rows: RowQuery): Promise<[number, StoredRow][]> {
  const { schema, by, values, lock } = rows;
  const meta = metaFor(em, of.root.class);
  const possible = values.map((row) => (by.every((prop, at) => fitsColumn(prop, row[at])) ? row : []));
  if (possible.every(({ length }) => length === 0)) return [];
  const wanted = valuesTable(em, qualified(schema, meta.tableName), by, possible);
  const order = columnsOf(by).map((_, index) => `c${index}`);
  const results = await query(
    em,
    `with wanted as materialized (select * from ${wanted} w order by ${order.join(", ")}) ` +
      `select k.i as "${POSITION}", r.* from wanted k, ` +
      `lateral (${selectOne(em, meta, rows)}${lock ? ` ${lock}` : ""}) r${queueCondition(meta, rows)}`,
  );
  return results.map(({ [POSITION]: position, ...result }) => [
    position as number,
    rowOf(em, meta, schema, result),
  ]);
}

/** A result of `selectOne`, as a row. */
export function rowOf(em: EntityManager, meta: Meta, schema: string | undefined, result: Row): StoredRow {
  const driver = em.getDriver();
  let data = driver.mapResult<Row>({ ...result }, meta) as Row;
  // Subclasses may give one name to different columns.
  const subclass = concreteMeta(em, meta, data);
  if (subclass !== meta) data = driver.mapResult<Row>(result, subclass) as Row;
  return new StoredRow(em, subclass, schema, data);
}

/** The stored members of each row's collection, as MikroORM loads it: in its order and by its `where`, under no filter. */
export async function readMembers(
  em: EntityManager,
  owners: readonly StoredRow[],
  name: string,
): Promise<StoredRow[][]> {
  const scratch = scratchManager(em);
  const copies = owners.map((owner) => owner.toEntity(scratch));
  const [first] = owners;
  if (!first) return [];
  const schema = neighbourSchema(em, propOf(first.meta, name).targetMeta as Meta, first);
  await scratch.populate(copies, [name] as never, { connectionType: "write", schema, filters: false });
  const copyOf = (item: Row): StoredRow =>
    StoredRow.fromValues(em, metaFor(em, item.constructor), schema, valuesOf(em, item));
  return copies.map((copy) => collectionOf(copy, name)?.getItems().map(copyOf) ?? []);
}
