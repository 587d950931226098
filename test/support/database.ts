import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import pg from "pg";

export const unique = (prefix = "x") => `${prefix}${randomBytes(6).toString("hex")}`;

export async function connect(url: string) {
  const client = new pg.Client(url).on("error", () => undefined);
  await client.connect();
  return client;
}

export async function sql<Row = Record<string, unknown>>(url: string, text: string, values?: unknown[]) {
  const client = await connect(url);
  try {
    return (await client.query(text, values)).rows as Row[];
  } finally {
    await client.end();
  }
}

/** The URL of a new, empty database. */
export async function newDatabase(options = "") {
  const url = new URL(process.env.TEST_DATABASE_URL ?? "");
  const name = unique("fullclean_test_");
  await sql(url.href, `create database ${name} ${options}`);
  url.pathname = name;
  return url.href;
}

/** The URL of a new database with the dump of a release. */
export async function databaseOfRelease(version: string) {
  const url = await newDatabase();
  // A dump changes settings, which a pooler would keep for the next session.
  await sql(url, `${readFileSync(`test/fixtures/${version}.sql`, "utf8")}; reset all`);
  return url;
}

/** The URL with these parameters. */
export function withUrl(url: string, parameters: Record<string, string>) {
  return `${url}?${new URLSearchParams(parameters).toString()}`;
}

/** A role with no privileges, and its URL for the same database. */
export async function newRole(adminUrl: string, options = "") {
  const role = unique("fullclean_test_");
  await sql(adminUrl, `create role ${role} login password '${role}' ${options}`);
  return { role, url: Object.assign(new URL(adminUrl), { username: role, password: role }).href };
}

/** Every row of every table, to compare a database with itself or with a copy. */
export async function contents(url: string) {
  const tables = await sql<{ name: string }>(
    url,
    "select tablename as name from pg_tables where schemaname = 'public' order by 1",
  );
  const selects = tables.map(
    ({ name }) => `(select json_agg(t::text order by t::text collate "C") from "${name}" t) as "${name}"`,
  );
  return (await sql(url, `select ${selects.join(", ")}`))[0];
}

/** Resolves once this many sessions of the database wait for a lock. */
export async function untilBlocked(url: string, count = 1) {
  const waiting =
    "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
  await until(async () => (await sql(url, waiting)).length >= count);
}

/** Makes the calls together. None can write to the table until all of them are waiting, for that or for each other. */
export async function together<T>(url: string, table: string, calls: (() => Promise<T>)[]) {
  const gate = await connect(url);
  await gate.query(`begin; lock table ${table} in share mode`);
  const results = Promise.all(calls.map((call) => call()));
  await untilBlocked(url, calls.length);
  await gate.end();
  return results;
}

/** Makes the call while a transaction of these statements is open, and commits that once the call waits for it. */
export async function whileHolding<T>(url: string, statements: string, call: () => Promise<T>) {
  const holder = await connect(url);
  try {
    await holder.query(`begin; ${statements}`);
    const result = call();
    await untilBlocked(url);
    await holder.query("commit");
    return await result;
  } finally {
    await holder.end();
  }
}

export async function until(condition: () => boolean | Promise<boolean>) {
  for (let attempt = 0; !(await condition()); attempt++) {
    if (attempt > 1500) throw new Error(`Never true: ${condition.toString()}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}
