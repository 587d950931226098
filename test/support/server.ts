import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const CLI = resolve("dist/src/server/cli.js");

const cleanUps: (() => unknown)[] = [];

afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** A private folder, as `mktemp -d` makes, that is removed after the file's tests. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "fullclean-test-"));
  cleanUps.push(() => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 20 });
  });
  return folder;
}

/** Starts a command with no setting but these, and no LANG. */
export function launch(command: string[], env: Record<string, string> = {}, options: SpawnOptions = {}) {
  const [program = "", ...args] = command;
  const child = spawn(program, args, { env: { PATH: process.env.PATH, ...env }, stdio: "pipe", ...options });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding("utf8").on("data", (text: string) => (output += text));
  const exited = once(child, "close").then(([code]) => code as number | null);
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  cleanUps.push(stop);
  /** The first match in the output. It fails if the command ends first. */
  const printed = (pattern: RegExp) =>
    new Promise<string>((found, failed) => {
      const look = () => {
        const match = pattern.exec(output);
        if (match) found(match[0]);
      };
      child.stdout?.on("data", look);
      look();
      void exited.then(() => {
        failed(new Error(`It ended without printing ${String(pattern)}:\n${output}`));
      });
    });
  return { child, exited, stop, printed, output: () => output };
}

export async function fullclean(args: string[], env: Record<string, string> = {}) {
  const { exited, output } = launch([process.execPath, CLI, ...args], env);
  return { code: await exited, output: output() };
}

export const SERVER_URL = /http:\/\/[\d.]+:\d+\/graphql/;

/** The real command, in a process of its own. */
export async function startServer(env: Record<string, string>, options?: SpawnOptions, cli = CLI) {
  const server = launch([process.execPath, cli, "serve"], { PORT: "0", RATE_LIMIT: "0", ...env }, options);
  return { ...server, url: await server.printed(SERVER_URL) };
}

export type Server = Awaited<ReturnType<typeof startServer>>;
