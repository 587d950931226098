import { MikroORM, type Options } from "@mikro-orm/postgresql";
import { entities } from "../api/entities.js";
import { withValidation } from "../entity/index.js";
import { CONNECTION_TIMEOUT, inspectDatabase, type Database } from "./database/inspect.js";
import { HISTORY_TABLE } from "./database/migrate.js";
import { targetOf } from "./database/url.js";
import { packageFile } from "./package-files.js";
import { EmbeddedPostgres, runningDatabaseUrl } from "./postgres/embedded.js";
import type { Settings } from "./settings.js";

/** How long a request may wait for a connection from the pool, in milliseconds. */
const POOL_TIMEOUT = 10_000;

const TOO_MANY_CONNECTIONS = "53300";

/** MikroORM is told no schema. Our SQL and the triggers' name none either, so the search path decides for all. */
export function ormOptions(url: string, { schema = "public", poolSize = 10 } = {}): Options {
  return withValidation({
    entities,
    dbName: targetOf(url).database,
    driverOptions: {
      connection: { connectionString: url, connectionTimeoutMillis: CONNECTION_TIMEOUT, keepAlive: true },
      acquireConnectionTimeout: POOL_TIMEOUT,
      // Knex would print to the console. Each of its failures is thrown too, and logged where it is caught.
      log: { warn: () => undefined, error: () => undefined },
    },
    pool: { min: 0, max: poolSize },
    forceUtcTimezone: true,
    ensureDatabase: false,
    preferTs: false,
    // The largest mutation is 100 events with 10 tags each.
    batchSize: 1000,
    migrations: {
      tableName: `${schema}.${HISTORY_TABLE}`,
      path: packageFile("dist/src/migrations"),
      pathTs: packageFile("src/migrations"),
      silent: true,
      snapshot: false,
    },
  });
}

/** For commands beside the server: the database that it runs on, or the embedded one until this process ends. */
export async function databaseFor({ databaseUrl, dataDir }: Settings): Promise<Database> {
  const url =
    databaseUrl ?? (await runningDatabaseUrl(dataDir)) ?? (await EmbeddedPostgres.start(dataDir)).url;
  return inspectDatabase(url, { embedded: databaseUrl === undefined });
}

/** What is used here of Knex's pool, which is tarn's. */
interface Pool {
  /** Whether a failure to connect fails a waiting request. tarn reads it after each `createFail`. */
  propagateCreateError: boolean;
  on(event: "createFail", listener: (id: number, error: { code?: string }) => void): void;
}

export async function openDatabase({ url, schema }: Database, poolSize?: number): Promise<MikroORM> {
  const orm = await MikroORM.init(ormOptions(url, { schema, poolSize }));
  const { pool } = orm.em.getConnection().getKnex().client as { pool: Pool };
  // A database that is down fails a request at once. One that allows no more connections only makes the pool smaller.
  pool.on("createFail", (_, { code }) => {
    pool.propagateCreateError = code !== TOO_MANY_CONNECTIONS;
  });
  return orm;
}
