import { createRequire } from "node:module";
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { extractDocs } from "./test/docs/extract.js";

extractDocs();

const entries = {
  "": "input",
  "/apollo": "apollo",
  "/mikro-orm": "entity",
  "/client": "client",
  "/codegen": "codegen",
};

export default defineConfig({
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
        test: { name: "main", include: ["test/**/*.test.ts"], exclude: ["test/browser", "test/package"] },
      },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      { extends: true, test: { name: "package", include: ["test/package/*.test.ts"], testTimeout: 400_000 } },
    ],
  },
});
