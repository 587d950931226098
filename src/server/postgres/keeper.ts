// A process of its own, between the server and PostgreSQL. Its standard input closes however the server ends, even by
// SIGKILL, and it then shuts PostgreSQL down.
import { spawn } from "node:child_process";
import { openSync, rmSync } from "node:fs";
import type { SystemUser } from "./system-user.js";

export interface KeeperOrders {
  readonly command: string;
  readonly args: readonly string[];
  readonly folder: string;
  readonly log: string;
  readonly user: SystemUser | undefined;
  readonly removeAfter: string | undefined;
}

const { command, args, folder, log, user, removeAfter } = JSON.parse(process.argv[2] ?? "") as KeeperOrders;
const output = openSync(log, "a", 0o600);
const postgres = spawn(command, args, {
  ...user,
  cwd: "/",
  stdio: ["ignore", output, output, openSync(folder, "r")],
});

// SIGINT is PostgreSQL's fast shutdown.
process.stdin.on("close", () => postgres.kill("SIGINT")).resume();
// A supervisor may signal every process at once. The server still needs the database to finish its requests.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => undefined);

postgres.on("exit", (code) => {
  if (removeAfter) rmSync(removeAfter, { recursive: true, force: true });
  process.exit(code ?? 1);
});
