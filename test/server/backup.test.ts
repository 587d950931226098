import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { brokenInvariants, Client, op, PASSWORD, people, startApi } from "../support/api.js";
import { contents, newDatabase, newRole, sql } from "../support/database.js";
import { outcome } from "../support/http.js";
import { startServer, temporaryFolder } from "../support/server.js";

const [{ major } = { major: 0 }] = await sql<{ major: number }>(
  process.env.TEST_DATABASE_URL ?? "",
  "select current_setting('server_version_num')::int / 10000 as major",
);
const toolMajor = Number(/\d+/.exec(String(spawnSync("pg_dump", ["--version"]).stdout))?.[0]);

const extensionsIn = (schema: string) =>
  `create extension if not exists btree_gist schema ${schema}; create extension if not exists pg_trgm schema ${schema}`;

// The embedded PostgreSQL comes without pg_dump, and an older one refuses it. `npm run test:external` runs this.
const withTools = test.runIf(toolMajor >= major && !process.env.TEST_POOLED);

/** The commands that docs/operations.md gives. */
function dumpAndRestore(from: string, to: string, schema: string) {
  const file = join(temporaryFolder(), "fullclean.dump");
  execFileSync("pg_dump", ["--format=custom", `--schema=${schema}`, `--file=${file}`, from]);
  execFileSync("psql", ["--quiet", `--command=${extensionsIn(schema)}`, to], { stdio: "ignore" });
  const options = [`--schema=${schema}`, "--no-owner", "--no-privileges", "--single-transaction"];
  execFileSync("pg_restore", [...options, `--dbname=${to}`, file]);
}

withTools("a dump of another schema restores, and its triggers work from any search path", async () => {
  const [from, to] = [await newDatabase(), await newDatabase()];
  const first = new Client((await startServer({ DATABASE_URL: `${from}?schema=studio` })).url);
  const input = { email: "ada@example.org", name: "Ada", password: PASSWORD };
  const user = new Client(first.url, (await first.get(op.SignUpDocument, { input })).token);
  await user.event({ slug: "raku" });

  await sql(to, "create schema studio");
  dumpAndRestore(from, to, "studio");
  await sql(to, "update studio.event set starts_at = starts_at - interval '1 hour'");
  const { url } = await startServer({ DATABASE_URL: `${to}?schema=studio` });
  expect((await user.via(url).get(op.EventsDocument)).nodes).toMatchObject([{ slug: "raku" }]);
});

withTools.each(["its own", "an administrator's"])(
  "a dump restores into an empty database, whole and with its rules, where the extensions are %s",
  async (whose) => {
    const api = await startApi();
    const user = await api.user();
    const { id } = await user.event({ capacity: 3, tags: ["é"], venueId: (await user.venue()).id });
    await user.get(op.CreateInviteDocument, { input: { eventId: id, code: "CODE", maxUses: 2 } });
    await user.register(id, people(2), "code");

    const adminUrl = await newDatabase();
    const { role, url: restored } = await newRole(adminUrl);
    await sql(adminUrl, `alter database ${new URL(adminUrl).pathname.slice(1)} owner to ${role}`);
    if (whose !== "its own") await sql(adminUrl, extensionsIn("public"));

    dumpAndRestore(api.databaseUrl, restored, "public");

    expect(await contents(restored)).toEqual(await contents(api.databaseUrl));
    expect(await brokenInvariants(restored)).toEqual([]);
    const { url } = await startServer({ DATABASE_URL: restored });
    expect(outcome(await user.via(url).register(id, people(2)))).toEqual({
      "input.attendees": "FULL capacity=3 remaining=1",
    });
    await expect(sql(restored, "update event set capacity = 1")).rejects.toMatchObject({ code: "23514" });
  },
);
