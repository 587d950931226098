import { execFile } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { temporaryFolder } from "../support/server.js";

// As in a user's shell: without what `npm run` and Vitest add to the environment.
export const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache))|VITEST|NODE_ENV|INIT_CWD)/.test(name),
  ),
) as Record<string, string>;
env.npm_config_prefer_offline = "true";

/** What a command line prints. If it fails, the error has that. */
export async function run(cwd: string, line: string, more: Record<string, string> = {}) {
  const options = { cwd, env: { ...env, ...more }, maxBuffer: 2 ** 26 };
  const { stdout } = await promisify(execFile)("sh", ["-ec", line], options).catch((error: unknown) => {
    throw new Error(`${String(error)}\n${(error as { stdout: string }).stdout}`);
  });
  return stdout;
}

/** The two packages' files. */
export async function tarballs() {
  const folder = temporaryFolder();
  await run(".", `npm run pack -- ${folder}`);
  const [whole = "", core = ""] = readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
  return { whole, core };
}

/** A folder with these files. Any that is not text is written as JSON. */
export function project(files: Record<string, unknown>) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  return folder;
}
