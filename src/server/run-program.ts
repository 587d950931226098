import { spawn } from "node:child_process";
import { once } from "node:events";
import { EmbeddedPostgres, runningDatabaseUrl } from "./postgres/embedded.js";
import type { Settings } from "./settings.js";

/** Runs a program with `DATABASE_URL` set to the embedded database, and gives its exit status. */
export async function runOnDatabase(
  [program = "", ...args]: string[],
  { dataDir }: Settings,
): Promise<number> {
  const running = await runningDatabaseUrl(dataDir);
  const postgres = running === undefined ? await EmbeddedPostgres.start(dataDir) : undefined;
  const env = { ...process.env, DATABASE_URL: running ?? postgres?.url };
  const child = spawn(program, args, { env, stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  try {
    const [status] = (await once(child, "exit")) as [number | null];
    return status ?? 1;
  } finally {
    await postgres?.stop();
  }
}
