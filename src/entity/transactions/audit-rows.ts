import { IsolationLevel, wrap, type EntityClass } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue } from "../../rules/issue.js";
import { renderMessage } from "../../rules/messages/render.js";
import type { ValidatorIssue } from "../../rules/validator.js";
import type { Placement } from "../constraints/database-object.js";
import { ruledProperties } from "../constraints/field-spec.js";
import { during } from "../orm/activity.js";
import { schemaOf } from "../orm/entities.js";
import {
  allMetas,
  columnProps,
  keyProps,
  metaFor,
  ownsTable,
  propOf,
  rootName,
  sharesTable,
  type Meta,
  type Row,
} from "../orm/metadata.js";
import { rowOf, scratchManager, selectOne } from "../orm/rows.js";
import { columnsOf, columnTypeOf, keyColumns, literal, qualified, query } from "../orm/sql.js";
import { auditPage, rowRulesOf } from "../validation/audit-page.js";
import { lockOptions } from "../validation/locks.js";
import { modelOf } from "../validation/model.js";
import { stateOfTransaction } from "../validation/transaction-state.js";
import { hasValidation } from "./entity-manager.js";

/** A stored row that breaks a rule, or that a normaliser would change. */
export interface AuditedRow {
  /** The name of its class. */
  readonly entity: string;
  /** Its primary key, as `em.findOne` takes it. */
  readonly key: unknown;
  readonly issues: readonly ValidatorIssue[];
}

export interface AuditOptions {
  /** Only the tables of these entities. The default is every table that has a rule. */
  readonly entities?: readonly EntityClass<object>[];
}

const PAGE_SIZE = 100;

/**
 * Pages start at one row. If V8's first collection met a full page, it would find nearly every object alive,
 * allocate all later ones of their kind in the old generation, and let the heap grow.
 */
async function* pagesOfCursor(em: EntityManager): AsyncGenerator<Row[]> {
  for (let size = 1; ; size = Math.min(size + 1, PAGE_SIZE)) {
    const results = await query(em, `fetch ${size} from audit`);
    if (results.length === 0) return;
    yield results;
  }
}

/** For each table that the database has, the properties whose columns it lacks. An audit comes before a migration. */
async function absentColumns(em: EntityManager, tables: readonly Meta[]): Promise<Map<unknown, string[]>> {
  const names = tables.map((meta) => literal(qualified(schemaOf(em, meta), meta.tableName)));
  const found = await query<{ place: string; columns: string[] }>(
    em,
    `select place, array(select attname::text from pg_attribute where attrelid = to_regclass(name)) as columns ` +
      `from unnest(array[${names.join(", ")}]::text[]) with ordinality t (name, place) where to_regclass(name) is not null`,
  );
  return new Map(
    found.map(({ place, columns }) => {
      const meta = tables[Number(place) - 1] as Meta;
      const absent = columnProps(meta).filter(
        ({ fieldNames }) => !fieldNames.every((name) => columns.includes(name)),
      );
      return [meta.class, absent.map(({ name }) => name)];
    }),
  );
}

function published(issue: Issue): ValidatorIssue {
  const { path, code, params = {} } = issue;
  return { path, code, params, message: renderMessage(issue) };
}

/** One cursor goes through the table, with what each rule across rows has found joined to it. */
async function* auditTable(
  em: EntityManager,
  table: Meta,
  absent: ReadonlyMap<unknown, readonly string[]>,
): AsyncGenerator<AuditedRow> {
  const model = modelOf(em);
  const audits = model.constraints.flatMap(({ audit }) =>
    audit && sharesTable(audit.meta, table) ? audit : [],
  );
  if (audits.length + rowRulesOf(em, table).length === 0) return;
  const comingColumns = (meta: Meta): string[] =>
    (absent.get(meta.class) ?? []).flatMap((name) => {
      const prop = propOf(meta, name);
      const typeOf = (index: number): string => (prop.nativeEnumName ? "text" : columnTypeOf(prop, index));
      return columnsOf([prop]).map(
        (column, index) => `(${prop.defaultRaw ?? "null"})::${typeOf(index)} as ${column}`,
      );
    });
  const placement: Placement = Object.assign((meta: Meta) => schemaOf(em, meta), { comingColumns });
  const schema = placement(table);
  const key = keyColumns(table).map((column, index) => ({ column, alias: `c${index}` }));
  const joins: string[] = [];
  for (const [index, { sql }] of audits.entries()) {
    const sameRow = key.map(({ alias }) => `a${index}.${alias} = k.${alias}`).join(" and ");
    joins.push(`left join (${await sql(placement, em)}) a${index} on ${sameRow}`);
  }
  const ruled = model.metas.filter((meta) => sharesTable(meta, table)).flatMap(ruledProperties);
  const lazy = columnProps(table).filter((prop) => prop.lazy && ruled.includes(rootName(table, prop.name)));
  const { also = [], without } = lockOptions(em, model.rulesOf(table), "none");
  const row = selectOne(em, table, {
    schema,
    by: keyProps(table),
    also: [...also, ...lazy.map(({ name }) => name)],
    without,
  });
  const keys = `select ${key.map(({ column, alias }) => `${column} as ${alias}`).join(", ")} from ${qualified(schema, table.tableName)}`;
  const details = `array[${audits.map((_, index) => `a${index}.detail`).join(", ")}]::text[] as "fullclean details"`;
  await query(
    em,
    `declare audit no scroll cursor for select r.*, ${details} from (${keys}) k ${joins.join(" ")}, lateral (${row}) r ` +
      `order by ${key.map(({ alias }) => `k.${alias}`).join(", ")}`,
  );
  for await (const results of pagesOfCursor(em)) {
    const page = scratchManager(em);
    const rows = results.map(({ "fullclean details": _details, ...result }) =>
      rowOf(page, table, schema, result),
    );
    const judged = await during({ judging: page }, () => auditPage(page, table, rows));
    for (const [position, [entity, own]] of judged.entries()) {
      const found = results[position]?.["fullclean details"] as (string | null)[];
      const across = found.flatMap((detail, index) =>
        detail === null ? [] : (audits[index]?.issueOf(detail, entity) ?? []),
      );
      if (own.length + across.length === 0) continue;
      const { className } = metaFor(em, entity.constructor);
      yield {
        entity: className,
        key: wrap(entity, true).getPrimaryKey(),
        issues: [...own, ...across].map(published),
      };
    }
  }
  await query(em, "close audit");
}

/**
 * The stored rows that break today's rules, or that a normaliser would change, by table and key. Run it before the
 * migration for a new rule. It reads in pages, in a read-only transaction of its own, and locks no row.
 */
export async function* auditRows(
  em: EntityManager,
  { entities }: AuditOptions = {},
): AsyncGenerator<AuditedRow, void> {
  if (!hasValidation(em)) throw new Error("Pass MikroORM's options through withValidation().");
  const tables = modelOf(em, allMetas(em)).metas.filter(ownsTable);
  const chosen = entities?.map((type) => metaFor(em, type));
  const reader = em.fork({ disableTransactions: false });
  await reader.begin({ isolationLevel: IsolationLevel.READ_COMMITTED });
  try {
    // The planner would take a cursor for one whose first rows are all that is wanted.
    await query(reader, "set local cursor_tuple_fraction = 1");
    await query(reader, "set transaction read only");
    const absent = await absentColumns(reader, tables);
    stateOfTransaction(reader.getTransactionContext<object>() as object).audit = absent;
    for (const table of tables) {
      const isChosen = chosen?.some((meta) => sharesTable(meta, table)) !== false;
      if (isChosen && absent.has(table.class)) yield* auditTable(reader, table, absent);
    }
  } finally {
    await reader.rollback().catch(() => undefined);
  }
}
