import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runningDatabaseUrl } from "../../src/server/postgres/embedded.js";
import { brokenInvariants, newUser, person } from "../support/api.js";
import { sql, unique, until } from "../support/database.js";
import { times } from "../support/http.js";
import { startServer, temporaryFolder } from "../support/server.js";

test("after SIGKILL of the server, and of PostgreSQL, ten times each, what was acknowledged is there and whole", async () => {
  const DATA_DIR = temporaryFolder();
  let server = await startServer({ DATA_DIR, LOG_LEVEL: "error" });
  const databaseUrl = async () => (await runningDatabaseUrl(DATA_DIR)) ?? "";
  const user = await newUser(server.url, await databaseUrl());
  const { id } = await user.event({ capacity: 1_000_000 });
  const acknowledged: string[] = [];
  const refused: string[] = [];

  for (let round = 0; round < 20; round++) {
    const client = user.via(server.url);
    const rush = { on: true };
    const register = async () => {
      for (let sent = 0; rush.on && sent < 500; sent++) {
        const name = unique();
        const reply = await client
          .register(
            id,
            times(3, () => ({ ...person(), name })),
          )
          .catch(() => undefined);
        if (reply?.data?.register) acknowledged.push(name);
        if (reply?.errors?.[0]?.extensions.code === "SERVICE_UNAVAILABLE") refused.push(name);
      }
    };
    const enough = acknowledged.length + 5 + round;
    const workers = times(8, register);
    await until(() => acknowledged.length >= enough);

    // The PostgreSQL that this test's server started, by the pid in its own folder.
    const postgres = Number.parseInt(readFileSync(join(DATA_DIR, "postgres/data/postmaster.pid"), "utf8"));
    if (round % 2) process.kill(postgres, "SIGKILL");
    else server.child.kill("SIGKILL");
    rush.on = false;
    await Promise.all(workers);
    if (round % 2 === 0) server = await startServer({ DATA_DIR, LOG_LEVEL: "error" });
    await until(async () => (await databaseUrl()) !== "" && (await fetch(new URL("/readyz", server.url))).ok);
  }

  const groups = await sql<{ name: string; size: number; seats: number }>(
    await databaseUrl(),
    "select a.name, count(*)::int as size, count(r.id)::int as seats from attendee a left join registration r on r.attendee_id = a.id group by a.name",
  );
  const stored = new Set(groups.map(({ name }) => name));
  expect(acknowledged.filter((name) => !stored.has(name))).toEqual([]);
  expect(refused.filter((name) => stored.has(name))).toEqual([]);
  expect(groups.filter(({ size, seats }) => size !== 3 || seats !== 3)).toEqual([]);
  expect(await brokenInvariants(await databaseUrl())).toEqual([]);
}, 300_000);
