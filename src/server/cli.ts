#!/usr/bin/env node
import { writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { VERSION } from "./package-files.js";
import { StartError } from "./start-error.js";

const HELP = `Usage: fullclean <command>

Commands:
  serve                 Migrate the database and serve the API
  migrate               Migrate the database and exit
  schema [--out <file>] Print the API's SDL, with its directives
  database -- <program> Run a program of yours with DATABASE_URL set to the embedded database

Options:
  -h, --help            Show this text
  -v, --version         Show the version

Settings, from the environment:
  PORT                  4000
  HOST                  127.0.0.1
  DATABASE_URL          PostgreSQL 15 or later; without it, an embedded one is started
  DATABASE_POOL_SIZE    10
  DATA_DIR              .data, the embedded database's folder
  CORS_ORIGINS          Origins that browsers may call from, or *
  RATE_LIMIT            6000 requests a minute per caller; 0 for no limit
  TRUSTED_PROXIES       Addresses or ranges whose X-Forwarded-For is believed
  BANNED_WORDS_FILE     Words that reviews may not have, one a line
  LOG_LEVEL             info`;

// Each loads its own code, so that --help is instant.
const COMMANDS: Record<string, (out: string | undefined, program: string[]) => Promise<void>> = {
  serve: async () => {
    const settings = (await import("./settings.js")).readSettings();
    await (await import("./serve.js")).serve(settings);
  },
  migrate: async () => {
    const settings = (await import("./settings.js")).readSettings();
    const { databaseFor, openDatabase } = await import("./database.js");
    const { migrate } = await import("./database/migrate.js");
    const database = await databaseFor(settings);
    const orm = await openDatabase(database);
    const applied = await migrate(orm, database.schema).finally(() => orm.close());
    console.log(applied.length > 0 ? `Applied ${applied.join(", ")}.` : "The database is up to date.");
  },
  database: async (_, program) => {
    const settings = (await import("./settings.js")).readSettings();
    process.exit(await (await import("./run-program.js")).runOnDatabase(program, settings));
  },
  schema: async (out) => {
    const { printValidatedSchema } = await import("../input/index.js");
    const sdl = printValidatedSchema((await import("../api/schema.js")).buildApiSchema());
    if (out === undefined) process.stdout.write(sdl);
    else await writeFile(out, sdl);
  },
};

function readCommandLine(): () => Promise<void> | void {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      help: { type: "boolean", short: "h" },
      version: { type: "boolean", short: "v" },
      out: { type: "string" },
    },
  });
  if (values.help ?? values.version) return console.log.bind(console, values.help ? HELP : VERSION);
  const [name = "", ...rest] = positionals;
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command) throw new Error(name ? `There is no command "${name}".` : "Name a command.");
  if (name === "database" && rest.length === 0) throw new Error("Name a program after --.");
  if ((rest.length > 0 && name !== "database") || (values.out !== undefined && name !== "schema"))
    throw new Error(`"${name}" takes no such argument.`);
  return () => command(values.out, rest);
}

let run: ReturnType<typeof readCommandLine>;
try {
  run = readCommandLine();
} catch (error) {
  console.error(`${(error as Error).message}\n\n${HELP}`);
  process.exit(2);
}

// graphql-js checks every type test for a second copy of itself unless this is set, which costs a third of a request.
if (process.argv[2] !== "database") process.env.NODE_ENV ??= "production";
try {
  await run();
} catch (error) {
  console.error(
    error instanceof StartError || (error as NodeJS.ErrnoException).syscall
      ? (error as Error).message
      : error,
  );
  process.exit(1);
}
