import type { FastifyInstance } from "fastify";
import { isIPv6, type AddressInfo } from "node:net";
import { setFlagsFromString } from "node:v8";
import { pino, type Logger } from "pino";
import { useBannedWords } from "../api/reviews/banned-words.js";
import { buildApiSchema } from "../api/schema.js";
import { describeFailure } from "../input/failures.js";
import { openDatabase } from "./database.js";
import { inspectDatabase } from "./database/inspect.js";
import { migrate } from "./database/migrate.js";
import { buildApp } from "./http.js";
import { EmbeddedPostgres } from "./postgres/embedded.js";
import type { Settings } from "./settings.js";
import { StartError } from "./start-error.js";
import { startUpkeep } from "./upkeep.js";

// In milliseconds after the signal: when the requests in flight are cut off, and when the process ends regardless.
const GRACE = 19_000;
const DEADLINE = 19_750;

/** Resolves at the first SIGTERM or SIGINT. From then on, a database that hangs cannot keep the process alive. */
async function stopSignal(logger: Logger): Promise<void> {
  await new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  setTimeout(() => {
    logger.error("stopped without waiting longer for the database");
    process.exit(1);
  }, DEADLINE).unref();
}

async function listen(app: FastifyInstance, { host, port }: Settings): Promise<string> {
  try {
    // Fastify would log each address itself.
    app.log.level = "silent";
    await app.listen({ host, port });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === "EADDRINUSE")
      throw new StartError(`PORT ${port} is in use on ${host}. Stop what listens there, or choose another.`);
    throw new StartError(`Cannot listen on HOST ${host} and PORT ${port}: ${String(code)}.`, { cause });
  }
  return `http://${isIPv6(host) ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}/graphql`;
}

/** Runs the API until SIGTERM or SIGINT, and then stops what it started, last first. */
export async function serve(settings: Settings): Promise<void> {
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  setFlagsFromString("--heap-growing-percent=50");
  // Fastify logs errors as `err`, and one from the HTTP parser carries the request's bytes.
  const logger = pino({ level: settings.logLevel, serializers: { err: describeFailure } });
  const signalled = stopSignal(logger);
  const started: (() => Promise<unknown>)[] = [];
  try {
    if (settings.bannedWords) {
      useBannedWords(settings.bannedWords);
      logger.info({ entries: settings.bannedWords.size }, "read the banned words");
    }
    let url = settings.databaseUrl;
    if (url === undefined) {
      const postgres = await EmbeddedPostgres.start(settings.dataDir, logger.error.bind(logger));
      started.push(() => postgres.stop());
      url = postgres.url;
    }
    const database = await inspectDatabase(url, { embedded: settings.databaseUrl === undefined });
    const orm = await openDatabase(database, settings.poolSize);
    started.push(() => orm.close());
    for (const migration of await migrate(orm, database.schema)) logger.info({ migration }, "migrated");
    started.push(startUpkeep(orm.em, logger));

    const app = await buildApp(settings, buildApiSchema(), orm, logger);
    started.push(() => {
      setTimeout(app.server.closeAllConnections.bind(app.server), GRACE).unref();
      return app.close();
    });
    const address = await listen(app, settings);
    app.log.level = settings.logLevel;
    // Said at any log level: as a sentence to a person, and as a log entry to anything else.
    if (process.stdout.isTTY) console.log(`Fullclean is ready at ${address}`);
    else logger.child({}, { level: "info" }).info({ url: address }, `Fullclean is ready at ${address}`);

    await signalled;
    logger.info("stopping");
  } finally {
    for (const stop of started.reverse()) await stop();
  }
}
