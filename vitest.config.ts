import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { defineConfig, type Plugin } from "vitest/config";
import { extractDocs } from "./test/docs/extract.js";

extractDocs();

const entries = {
  "": "input",
  "/apollo": "apollo",
  "/mikro-orm": "entity",
  "/client": "client",
  "/codegen": "codegen",
};

/** With ORM_VERSION, MikroORM comes from that folder of test/versions, as does any other peer that it has. */
function ormVersion(folder: string): Plugin {
  const shim = resolve(folder, "core.js");
  return {
    name: "orm-version",
    enforce: "pre",
    resolveId(id, importer = "") {
      if (!/^(@mikro-orm\/|class-validator$|type-graphql$)/.test(id) || importer.startsWith(folder))
        return null;
      if (id === "@mikro-orm/core" && importer.startsWith(resolve("test")) && existsSync(shim)) return shim;
      return this.resolve(id, resolve(folder, "package.json"));
    },
  };
}

export default defineConfig({
  plugins: process.env.ORM_VERSION ? [ormVersion(resolve("test/versions", process.env.ORM_VERSION))] : [],
  resolve: {
    alias: [
      ...Object.entries(entries).map(([path, folder]) => ({
        find: new RegExp(`^fullclean${path}$`),
        replacement: resolve(`src/${folder}/index.ts`),
      })),
      // Vite would take the ES module build, and Node gives every dependency the other: two copies.
      { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") },
    ],
  },
  test: {
    globalSetup: "test/support/global-setup.ts",
    maxWorkers: 2,
    testTimeout: 90_000,
    hookTimeout: 90_000,
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/browser", "test/package", "test/versions"],
        },
      },
      {
        extends: true,
        test: {
          // A part of "main" that takes about a minute, and touches every layer.
          name: "quick",
          include: [
            "test/{rules,apollo}/*.test.ts",
            "test/input/{declarations,drop-in,mapped,mistakes,values}.test.ts",
            "test/entity/{capacity,errors,every-write,guest,transactions}.test.ts",
            "test/api/{events,registrations,schema}.test.ts",
            "test/client/edit-forms.test.ts",
            "test/docs/generated/*-recipes.test.ts",
          ],
        },
      },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      {
        extends: true,
        test: {
          name: "package",
          include: ["test/package/*.test.ts"],
          testTimeout: 400_000,
          maxConcurrency: 3,
        },
      },
    ],
  },
});
