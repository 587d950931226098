import { MikroORM, type Options } from "@mikro-orm/postgresql";
import { readdir } from "node:fs/promises";
import { entities } from "../api/entities.js";
import { withValidation } from "../entity/index.js";
import { packageFile } from "./package-files.js";
import { EmbeddedPostgres, runningDatabaseUrl } from "./postgres/embedded.js";
import type { Settings } from "./settings.js";
import { StartError } from "./start-error.js";

/** How long a request may wait for a connection from the pool, in milliseconds. */
const POOL_TIMEOUT = 10_000;

export function ormOptions(url: string, poolSize = 10): Options {
  return withValidation({
    entities,
    clientUrl: url,
    // pg reads the URL too, for what MikroORM ignores in it, such as sslmode.
    driverOptions: {
      connection: { connectionString: url, connectionTimeoutMillis: 3000, keepAlive: true },
      acquireConnectionTimeout: POOL_TIMEOUT,
      // Knex would print to the console. Each of its failures is thrown too, and logged where it is caught.
      log: { warn: () => undefined, error: () => undefined },
    },
    pool: { min: 0, max: poolSize, propagateCreateError: true },
    forceUtcTimezone: true,
    ensureDatabase: false,
    preferTs: false,
    // The largest mutation is 100 events with 10 tags each.
    batchSize: 1000,
    migrations: {
      path: packageFile("dist/src/migrations"),
      pathTs: packageFile("src/migrations"),
      silent: true,
      snapshot: false,
    },
  });
}

/** For commands beside the server: the database that it runs on, or the embedded one until this process ends. */
export async function databaseUrlFor({ databaseUrl, dataDir }: Settings): Promise<string> {
  return databaseUrl ?? (await runningDatabaseUrl(dataDir)) ?? (await EmbeddedPostgres.start(dataDir)).url;
}

async function assertSuitable(orm: MikroORM): Promise<void> {
  const sql = `select current_setting('server_version_num')::int as version, current_setting('server_encoding') as encoding,
    lower('É') = 'é' as folds`;
  const facts = await orm.em
    .getConnection()
    .execute<{ version: number; encoding: string; folds: boolean }>(sql, [], "get")
    .catch((cause: unknown) => {
      const { message, code } = cause as NodeJS.ErrnoException;
      const reason = message.split(" - ").at(-1)?.trim() || code;
      throw new StartError(`The database of DATABASE_URL cannot be reached: ${String(reason)}.`, { cause });
    });
  const refuse = (reason: string): never => {
    throw new StartError(`The database of DATABASE_URL cannot be used: ${reason}.`);
  };
  if (facts.version < 150000) refuse("it must be PostgreSQL 15 or later");
  if (facts.encoding !== "UTF8") refuse(`its encoding is ${facts.encoding}, and must be UTF-8`);
  if (!facts.folds)
    refuse("its locale knows the case of ASCII letters only; create it with one such as C.UTF-8");
}

/** Applies the pending migrations, and gives their names. Servers that start together wait for each other. */
export async function migrate(orm: MikroORM): Promise<string[]> {
  const connection = orm.em.getConnection();
  // A lock of the transaction, not of the session, which a pooler would hand to somebody else.
  return connection.transactional(async (transaction) => {
    await connection.execute(
      "select pg_advisory_xact_lock(hashtext('fullclean migrations'))",
      [],
      "run",
      transaction,
    );
    const executed = (await orm.migrator.getExecutedMigrations()).map(({ name }) => name);
    const shipped = await shippedMigrations();
    const unknown = executed.filter((name) => !shipped.includes(name));
    if (unknown.length > 0) {
      throw new StartError(
        `The database is newer than this server: it has ${unknown.join(", ")}. Upgrade Fullclean.`,
      );
    }
    return (await orm.migrator.up()).map(({ name }) => name);
  });
}

async function shippedMigrations(): Promise<string[]> {
  const files = await readdir(packageFile("dist/src/migrations"));
  return files.filter((file) => file.endsWith(".js")).map((file) => file.slice(0, -3));
}

/** Connects, and refuses a database in which the rules would not hold. */
export async function openDatabase(url: string, poolSize?: number): Promise<MikroORM> {
  const orm = await MikroORM.init(ormOptions(url, poolSize));
  try {
    await assertSuitable(orm);
  } catch (error) {
    await orm.close(true);
    throw error;
  }
  return orm;
}
