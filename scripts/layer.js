import * as fs from "node:fs";
import { join } from "node:path";

/** The folders of src that the five entry points need. */
export const LAYER = ["rules", "input", "apollo", "entity", "client", "codegen"];

/**
 * Writes the layer as CommonJS, for loaders such as Jest's that cannot require an ES module. Node can, and gets the
 * ES module either way, so a program never has two copies with half of its rules in each.
 */
export async function buildCommonJs() {
  const { build } = await import("esbuild");
  const files = LAYER.flatMap((folder) =>
    fs
      .readdirSync(join("dist/src", folder), { recursive: true, encoding: "utf8" })
      .map((name) => join(folder, name)),
  );
  await build({
    entryPoints: files.filter((name) => name.endsWith(".js")).map((name) => join("dist/src", name)),
    outbase: "dist/src",
    outdir: "dist/cjs",
    format: "cjs",
    platform: "node",
    banner: { js: '"use strict";' },
    define: { "import.meta.url": "__filename" },
    logLevel: "error",
  });
  for (const name of files.filter((one) => one.endsWith(".d.ts")))
    fs.copyFileSync(join("dist/src", name), join("dist/cjs", name));
  fs.writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
}
