// Builds dist/, unless nothing has changed since the last build. That keeps `npm start` quick.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import process from "node:process";
import { buildCommonJs } from "./layer.js";

process.chdir(join(import.meta.dirname, ".."));

const inputs = [
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "tsconfig.build.json",
  "mikro-orm.config.ts",
  "scripts/build.js",
  "scripts/layer.js",
];
for (const folder of ["src", "playground"]) {
  inputs.push(
    ...fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
}
const hash = createHash("sha256");
for (const path of inputs.sort()) {
  if (fs.statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(path).update(fs.readFileSync(path));
}
const stamp = hash.digest("hex");

if (!fs.existsSync("dist/.stamp") || fs.readFileSync("dist/.stamp", "utf8") !== stamp) {
  fs.rmSync("dist", { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  try {
    execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { stdio: "inherit" });
  } catch {
    process.exit(1);
  }
  const { build } = await import("esbuild");
  await build({
    entryPoints: ["playground/playground.tsx", "playground/index.html"],
    outdir: "dist/playground",
    bundle: true,
    minify: true,
    loader: { ".html": "copy" },
    logLevel: "error",
  });
  await buildCommonJs();
  fs.chmodSync("dist/src/server/cli.js", 0o755);
  fs.writeFileSync("dist/.stamp", stamp);
}
