import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { runningDatabaseUrl } from "../../src/server/postgres/embedded.js";
import { newUser, op } from "../support/api.js";
import { connect, contents, sql } from "../support/database.js";
import { fullclean, launch, SERVER_URL, startServer, temporaryFolder } from "../support/server.js";

const isRoot = process.getuid?.() === 0;
const urlOf = async (folder: string) => (await runningDatabaseUrl(folder)) ?? "";
const postmasterPid = (folder: string) =>
  Number.parseInt(fs.readFileSync(join(folder, "postgres/data/postmaster.pid"), "utf8"));

test("it is private, UTF-8 with no LANG, the server's alone, stopped with it, and whole in a copy of its folder", async () => {
  const parent = temporaryFolder();
  const DATA_DIR = join(parent, "not yet/there");
  const server = await startServer({ DATA_DIR });
  const url = await urlOf(DATA_DIR);
  const facts =
    "select current_setting('listen_addresses') as host, current_setting('server_version_num')::int / 10000 as major, lower('É'), char_length('é')";
  expect(await sql(url, facts)).toEqual([{ host: "127.0.0.1", major: 18, lower: "é", char_length: 1 }]);
  await expect(connect(url.replace(/:\w+@/, ":password@"))).rejects.toThrow("password authentication failed");
  expect(fs.statSync(parent).mode & 0o777).toBe(0o700);

  const user = await newUser(server.url, url);
  const event = await user.event();
  await user.register(event.id);
  expect(await fullclean(["serve"], { DATA_DIR, PORT: "0" })).toEqual({
    code: 1,
    output: expect.stringMatching(/^DATA_DIR .* is in use by another server/) as unknown,
  });
  expect(await fullclean(["migrate"], { DATA_DIR })).toEqual({
    code: 0,
    output: "The database is up to date.\n",
  });
  const before = await contents(url);
  expect(await server.stop()).toBe(0);
  await expect(connect(url)).rejects.toThrow("ECONNREFUSED");

  // The backup that docs/operations.md gives.
  const [archive, restored] = [join(parent, "backup.tar.gz"), temporaryFolder()];
  execFileSync("tar", ["-czf", archive, "-C", DATA_DIR, "."]);
  execFileSync("tar", ["-xzf", archive, "-C", restored]);
  for (const folder of [DATA_DIR, restored]) {
    const again = await startServer({ DATA_DIR: folder });
    expect(await contents(await urlOf(folder))).toEqual(before);
    expect(await user.via(again.url).get(op.EventDocument, { slug: event.slug })).toEqual({
      ...event,
      seatsTaken: 1,
    });
    await again.stop();
  }

  fs.writeFileSync(join(restored, "postgres/data/PG_VERSION"), "17\n");
  expect((await fullclean(["serve"], { DATA_DIR: restored })).output).toContain(
    "it holds data of PostgreSQL 17, and this is 18",
  );
});

test.runIf(process.platform === "linux")(
  "a PostgreSQL whose server and keeper were both killed is taken over",
  async () => {
    const DATA_DIR = temporaryFolder();
    const server = await startServer({ DATA_DIR });
    const orphan = postmasterPid(DATA_DIR);
    const keeper = Number(fs.readFileSync(`/proc/${orphan}/stat`, "utf8").split(" ")[3]);
    server.child.kill("SIGSTOP");
    process.kill(keeper, "SIGKILL");
    await server.stop("SIGKILL");
    await startServer({ DATA_DIR });
    expect(postmasterPid(DATA_DIR)).not.toBe(orphan);
  },
);

/** A copy of the built package, with hard links for its dependencies where the file system allows. */
function checkoutIn(folder: string) {
  execFileSync("cp", ["-a", "dist", "package.json", folder]);
  try {
    execFileSync("cp", ["-al", resolve("node_modules"), folder], { stdio: "ignore" });
  } catch {
    execFileSync("cp", ["-aT", resolve("node_modules"), join(folder, "node_modules")]);
  }
  return join(folder, "dist/src/server/cli.js");
}

test.runIf(isRoot)(
  "it runs as root from a checkout in a private folder, and as an ordinary user, whose data stays theirs when root runs it",
  async () => {
    const folder = temporaryFolder();
    const cli = checkoutIn(folder);
    const asRoot = await startServer({}, { cwd: folder }, cli);
    expect([(await fetch(new URL("/readyz", asRoot.url))).status, fs.statSync(folder).mode & 0o777]).toEqual([
      200, 0o700,
    ]);
    await asRoot.stop();

    // Neither of the users that root would otherwise choose.
    const user = { uid: 1, gid: 1 };
    fs.chownSync(folder, user.uid, user.gid);
    // Node itself may be installed where only root can reach it.
    fs.copyFileSync(process.execPath, join(folder, "node"));
    const runAs = async (who: object, DATA_DIR: string) => {
      const command = [join(folder, "node"), cli, "serve"];
      const server = launch(command, { PORT: "0", DATA_DIR }, { cwd: folder, ...who });
      expect((await fetch(new URL("/readyz", await server.printed(SERVER_URL)))).status).toBe(200);
      await server.stop();
    };
    for (const who of [user, {}, user]) await runAs(who, "own");
    for (const who of [{}, user]) await runAs(who, "made/by/root");
    const strays = execFileSync("find", ["own", "made", "!", "-uid", String(user.uid)], { cwd: folder });
    expect(String(strays)).toBe("");
  },
  180_000,
);
