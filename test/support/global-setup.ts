import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { EmbeddedPostgres } from "../../src/server/postgres/embedded.js";

/** One PostgreSQL for the run, in which each test file makes databases of its own. */
export default async function setup() {
  // A developer's DATABASE_URL may hold data, so only this other name points the tests at a server.
  if (process.env.TEST_DATABASE_URL) return undefined;
  const folder = mkdtempSync(join(tmpdir(), "fullclean-test-"));
  const postgres = await EmbeddedPostgres.start(folder);
  process.env.TEST_DATABASE_URL = postgres.url;
  return async () => {
    await postgres.stop();
    rmSync(folder, { recursive: true });
  };
}
