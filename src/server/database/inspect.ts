import pg from "pg";
import { StartError } from "../start-error.js";
import { parameterOf, urlsToTry, withSettings } from "./url.js";

export const CONNECTION_TIMEOUT = 3000;

/** A table that every release has, and that no other program is likely to. */
export const TELLTALE_TABLE = "sign_in_failure";

/** A database that the server can run on. */
export interface Database {
  /** For pg. Its connections find the schema's tables by their bare names. */
  readonly url: string;
  readonly schema: string;
}

interface Facts {
  readonly version: number;
  readonly encoding: string;
  readonly foldsCase: boolean;
  readonly ctype: string;
  readonly readOnly: boolean;
  readonly dateStyle: string;
  readonly searchPath: string;
  /** The first schema of the search path that exists. */
  readonly schema: string | null;
  /** The schema in which the search path finds our tables. */
  readonly tablesIn: string | null;
  /** A schema that has one of our extensions, and that the role may not use. */
  readonly closedSchema: string | null;
}

const FACTS = `select
  current_setting('server_version_num')::int as version,
  current_setting('server_encoding') as encoding,
  lower('É') = 'é' as "foldsCase",
  (select datctype from pg_database where datname = current_database()) as ctype,
  current_setting('transaction_read_only')::boolean as "readOnly",
  current_setting('DateStyle') as "dateStyle",
  current_setting('search_path') as "searchPath",
  current_schema() as schema,
  (select nspname from pg_class c join pg_namespace n on n.oid = relnamespace
   where c.oid = to_regclass('${TELLTALE_TABLE}')) as "tablesIn",
  (select min(extnamespace::regnamespace::text) from pg_extension
   where extname in ('btree_gist', 'pg_trgm') and not has_schema_privilege(extnamespace, 'usage')) as "closedSchema"`;

export function refuse(reason: string): never {
  throw new StartError(`The database of DATABASE_URL cannot be used: ${reason}.`);
}

async function factsAt(url: string): Promise<Facts> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECTION_TIMEOUT });
  await client.on("error", () => undefined).connect();
  const { rows } = await client.query<Facts>(FACTS).finally(() => client.end());
  return rows[0] as Facts;
}

function cureFor(reason: string): string {
  if (/certificate/i.test(reason))
    return "Check sslmode, and name its authority's certificate in sslrootcert";
  if (/SSL|encryption/.test(reason)) return "Choose an sslmode that it accepts";
  return "Check the URL, and that PostgreSQL runs there";
}

/** Connects with the first of the URLs that works. */
async function reach(urls: readonly string[]): Promise<{ url: string; facts: Facts }> {
  const reasons: string[] = [];
  for (const url of urls) {
    try {
      return { url, facts: await factsAt(url) };
    } catch (error) {
      const { message, code = "" } = error as NodeJS.ErrnoException;
      reasons.push(message.replace(/\s+/g, " ") || code);
    }
  }
  // That one of two choices is not on offer is not why the other failed.
  const reason = reasons.find((text) => !/support SSL|no encryption/.test(text)) ?? reasons[0] ?? "";
  throw new StartError(`The database of DATABASE_URL cannot be reached: ${reason}. ${cureFor(reason)}.`);
}

function assertSuitable(facts: Facts, embedded: boolean): void {
  const recreate = "create it with a locale such as C.UTF-8, and restore a backup into that";
  if (facts.version < 150000) refuse("it must be PostgreSQL 15 or later");
  if (facts.encoding !== "UTF8") refuse(`its encoding is ${facts.encoding}, and must be UTF-8; ${recreate}`);
  if (!facts.foldsCase) refuse(`its locale knows the case of ASCII letters only; ${recreate}`);
  // The embedded database already has the best one that the system offers.
  if (!embedded && ["C", "POSIX"].includes(facts.ctype))
    refuse(
      `its LC_CTYPE is ${facts.ctype}, so pg_trgm would compare names by ASCII letters only; ${recreate}`,
    );
  if (facts.readOnly) refuse("it is read-only; name the primary, and turn default_transaction_read_only off");
  if (facts.closedSchema)
    refuse(`the role may not use the extensions' schema; GRANT USAGE ON SCHEMA ${facts.closedSchema} to it`);
}

/** The settings that differ from what the server needs. Only those are sent, because a pooler accepts none. */
function neededSettings({ dateStyle, searchPath, schema }: Facts, wanted?: string): Map<string, string> {
  const settings = new Map<string, string>();
  if (!dateStyle.startsWith("ISO")) settings.set("DateStyle", "ISO");
  if (wanted !== undefined && wanted !== schema && pg.escapeIdentifier(wanted) !== searchPath)
    settings.set("search_path", pg.escapeIdentifier(wanted));
  return settings;
}

function schemaOf({ schema: first, tablesIn, searchPath }: Facts, wanted?: string): string {
  const schema = wanted ?? first;
  if (schema === null)
    refuse(`its search_path (${searchPath}) has no schema that the role may use; create one, or grant USAGE`);
  if (schema.includes(".")) refuse(`the name of the schema ${schema} has a dot; choose one without`);
  if (tablesIn !== null && tablesIn !== schema) {
    refuse(
      `its search_path starts with ${schema} but finds Fullclean's tables in ${tablesIn}; leave only the one that you mean`,
    );
  }
  return schema;
}

/** Finds out how to connect, and refuses a database in which the rules would not hold. */
export async function inspectDatabase(given: string, { embedded }: { embedded: boolean }): Promise<Database> {
  const wanted = parameterOf(given, "schema");
  const { url, facts } = await reach(embedded ? [given] : urlsToTry(given));
  assertSuitable(facts, embedded);
  const settings = neededSettings(facts, wanted);
  if (settings.size === 0) return { url, schema: schemaOf(facts, wanted) };

  const adjustedUrl = withSettings(url, settings);
  const adjusted = await factsAt(adjustedUrl).catch(() => facts);
  if (neededSettings(adjusted, wanted).size > 0) {
    const commands = [...settings].map(([name, value]) => `ALTER ROLE CURRENT_USER SET ${name} = ${value}`);
    refuse(
      `a connection cannot choose its ${[...settings.keys()].join(" or ")}, as behind a pooler; run ${commands.join("; ")}`,
    );
  }
  return { url: adjustedUrl, schema: schemaOf(adjusted, wanted) };
}
