import { IsolationLevel, type MikroORM, type Knex } from "@mikro-orm/postgresql";
import { readdir } from "node:fs/promises";
import pg from "pg";
import { isOutage } from "../../input/failures.js";
import { packageFile } from "../package-files.js";
import { StartError } from "../start-error.js";
import { refuse, TELLTALE_TABLE } from "./inspect.js";

/** The table in which MikroORM records the migrations that have run. */
export const HISTORY_TABLE = "mikro_orm_migrations";

const FIRST_MIGRATION = "Migration20261220023137_initial";

// SQLSTATE: no privilege, and the two for an extension that is not installed.
const NEEDS_ADMINISTRATOR = ["42501", "0A000", "58P01"];

async function hasTable(orm: MikroORM, schema: string, table: string): Promise<boolean> {
  const sql = "select 1 from pg_tables where schemaname = ? and tablename = ?";
  return (await orm.em.execute(sql, [schema, table])).length > 0;
}

/** Release 0.1.0 kept the history in public, or in the URL's `?schema=`, whichever schema had the tables. */
async function moveHistoryBesideTables(orm: MikroORM, schema: string): Promise<void> {
  if (!(await hasTable(orm, schema, TELLTALE_TABLE)) || (await hasTable(orm, schema, HISTORY_TABLE))) return;
  const strays = await orm.em.execute<{ name: string }[]>(
    `select format('%I.%I', schemaname, tablename) as name from pg_tables h
     where tablename = ? and pg_has_role(tableowner, 'usage')
       and not exists (select from pg_tables where schemaname = h.schemaname and tablename = ?)`,
    [HISTORY_TABLE, TELLTALE_TABLE],
  );
  for (const { name } of strays) {
    // Another program's history has the same name.
    const ours = await orm.em.execute(`select 1 from ${name} where name = ?`, [FIRST_MIGRATION]);
    if (ours.length === 0) continue;
    await orm.em.execute(`alter table ${name} set schema ${pg.escapeIdentifier(schema)}`);
    return;
  }
}

async function assertKnownHistory(orm: MikroORM, schema: string): Promise<void> {
  const executed = (await orm.migrator.getExecutedMigrations()).map(({ name }) => name);
  const shipped = await readdir(packageFile("dist/src/migrations"));
  const unknown = executed.filter((name) => !shipped.includes(`${name}.js`));
  if (unknown.length > 0) {
    throw new StartError(
      `The database is newer than this server: it has ${unknown.join(", ")}. Upgrade Fullclean.`,
    );
  }
  if (executed.length > 0 && !(await hasTable(orm, schema, TELLTALE_TABLE))) {
    refuse(
      `${schema}.${HISTORY_TABLE} lists migrations, but the tables are not in ${schema}; name the schema that has them, or drop that table to start empty`,
    );
  }
}

async function migrateIn(orm: MikroORM, schema: string, transaction: Knex.Transaction): Promise<string[]> {
  const run = (sql: string, params: unknown[] = []): Promise<unknown> =>
    orm.em.getConnection().execute(sql, params, "run", transaction);
  // Limits that suit a request would cut a migration short, or the wait for another server's.
  await run("set local statement_timeout = 0; set local lock_timeout = 0");
  // A lock of the transaction, not of the session, which a pooler would hand to somebody else.
  await run("select pg_advisory_xact_lock(hashtext('fullclean migrations'))");
  await moveHistoryBesideTables(orm, schema);
  await assertKnownHistory(orm, schema);
  // Migrations name no schema, for our objects or for the extensions'.
  await run(
    `select set_config('search_path', concat_ws(', ', quote_ident(?), string_agg(extnamespace::regnamespace::text, ', ')), true)
     from pg_extension where extname in ('btree_gist', 'pg_trgm')`,
    [schema],
  );
  return (await orm.migrator.up({ transaction })).map(({ name }) => name);
}

/** The database's refusal in one line. Any other error is left as it is. */
function explain(error: unknown): unknown {
  const { cause = error } = error as Error;
  const inOneLine = (reason: string, cure: string): StartError =>
    new StartError(`The database of DATABASE_URL cannot be migrated: ${reason}. ${cure}.`, { cause });
  if (isOutage(cause))
    return inOneLine("a connection was refused or lost", "Allow the role two at once, and start again");
  const { message, severity, code = "" } = cause as Partial<pg.DatabaseError> & Error;
  if (severity === undefined) return error;
  // Knex puts the statement before PostgreSQL's message, and MikroORM the detail and the hint after it.
  const [withStatement = ""] = message.split(/\n - (?:detail|hint): /);
  const cure = NEEDS_ADMINISTRATOR.includes(code)
    ? "Have an administrator create the extensions btree_gist and pg_trgm, and a schema that the role owns"
    : "Use a schema that is empty or Fullclean's own";
  return inOneLine(withStatement.split(" - ").at(-1) ?? "", cure);
}

/** Applies all of the pending migrations or none, and gives their names. Servers that start together take turns. */
export async function migrate(orm: MikroORM, schema: string): Promise<string[]> {
  try {
    return await orm.em
      .getConnection()
      .transactional((transaction: Knex.Transaction) => migrateIn(orm, schema, transaction), {
        isolationLevel: IsolationLevel.READ_COMMITTED,
      });
  } catch (error) {
    throw explain(error);
  }
}
