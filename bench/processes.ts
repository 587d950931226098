import { digest, newSecret } from "#dist/api/accounts/secrets.js";
import { EmbeddedPostgres } from "#dist/server/postgres/embedded.js";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";

export interface Started {
  readonly url: string;
  readonly pid: number;
  readonly stop: () => Promise<unknown>;
}

export const SERVE = [process.execPath, "dist/src/server/cli.js", "serve"];

/** Starts a server on a free port of loopback, and waits for its URL. Its log is read and thrown away. */
export async function start(
  [program = "", ...args]: string[],
  settings: Record<string, string> = {},
): Promise<Started> {
  const env = {
    ...process.env,
    DATABASE_URL: "",
    HOST: "",
    PORT: "0",
    RATE_LIMIT: "0",
    LOG_LEVEL: "warn",
    ...settings,
  };
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "exit");
  const kill = (): boolean => child.kill();
  process.once("exit", kill);
  child.once("exit", () => process.off("exit", kill));
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", (chunk: Buffer) => {
      const found = /http:\/\/[\d.:]+\/graphql/.exec(chunk.toString());
      if (found) resolve(found[0]);
    });
    void exited.then(() => {
      reject(new Error(`${args.join(" ")} ended before it was ready.`));
    });
  });
  return { url, pid: child.pid ?? 0, stop: () => (child.kill(), exited) };
}

export function startPeer(file: string, name: string, settings?: Record<string, string>): Promise<Started> {
  return start([process.execPath, join(import.meta.dirname, file), name], settings);
}

export async function inFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "fullclean-bench-"));
  await work(folder).finally(() => {
    rmSync(folder, { recursive: true, maxRetries: 20 });
  });
}

export async function sql<Row = { id: string }>(url: string, text: string): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  const { rows } = await client.query(text).finally(() => client.end());
  return rows as Row[];
}

/** Runs the work on the embedded PostgreSQL, with its own durable settings. It gets a maker of databases. */
export function withPostgres(
  work: (newDatabase: (name: string) => Promise<string>) => Promise<void>,
): Promise<void> {
  return inFolder(async (folder) => {
    const postgres = await EmbeddedPostgres.start(folder);
    const newDatabase = async (name: string): Promise<string> => {
      await sql(postgres.url, `create database ${name}`);
      return postgres.url.replace(/\w+$/, name);
    };
    await work(newDatabase).finally(() => postgres.stop());
  });
}

export async function seedAccount(url: string): Promise<{ account: string; token: string }> {
  const token = newSecret("fcs");
  const [row] = await sql(
    url,
    `with made as (insert into account (email, name, password_hash) values ('a@example.org', 'A', '') returning id)
     insert into session select '${digest(token)}', now() + interval '1 day', id from made returning account_id as id`,
  );
  return { account: row?.id ?? "", token };
}

/** Published events, an hour apart. */
export async function seedEvents(url: string, account: string, count: number): Promise<string[]> {
  const rows = await sql(
    url,
    `with made as (
       insert into event (slug, title, starts_at, ends_at, capacity, status)
       select gen_random_uuid(), 'Event', now() + n * interval '1 hour', now() + (n + 1) * interval '1 hour', 1000000, 'PUBLISHED'
       from generate_series(1, ${count}) n returning id)
     insert into event_organizers select id, '${account}' from made returning event_id as id`,
  );
  return rows.map(({ id }) => id);
}
