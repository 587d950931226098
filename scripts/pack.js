// Writes the tarballs of both packages to a folder. @fullclean/core is the layer from this same build, with no server.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { LAYER } from "./layer.js";

const NAME = "@fullclean/core";
const DEPENDENCIES = ["@graphql-tools/utils", "@standard-schema/spec", "reflect-metadata"];

/** From the oldest versions that the tests run on. */
const PEERS = {
  "@apollo/server": "^5.0.0",
  "@mikro-orm/core": "^6.4.0 || ^7.0.0",
  "@mikro-orm/migrations": "^6.4.0 || ^7.0.0",
  "@mikro-orm/postgresql": "^6.4.0 || ^7.0.0",
  "class-validator": "^0.14.0 || ^0.15.0",
  graphql: "^16.12.0 || ^17.0.0",
  "type-graphql": "^2.0.0-rc.2",
};

const destination = resolve(process.env.INIT_CWD ?? ".", process.argv[2] ?? ".");
process.chdir(join(import.meta.dirname, ".."));
fs.mkdirSync(destination, { recursive: true });

function pack(folder) {
  execFileSync("npm", ["pack", "--ignore-scripts", "--loglevel=error", "--pack-destination", destination], {
    cwd: folder,
    stdio: "inherit",
  });
}

function writeCore(folder) {
  const whole = JSON.parse(fs.readFileSync("package.json", "utf8"));
  const copied = [
    "LICENSE",
    "README.md",
    "docs",
    "examples",
    "schema",
    "dist/cjs",
    ...LAYER.map((name) => `dist/src/${name}`),
  ];
  for (const path of copied)
    fs.cpSync(path, join(folder, path), { recursive: true, filter: (name) => !name.endsWith(".build") });
  for (const build of ["src", "cjs"]) {
    const file = join(folder, "dist", build, "codegen/package-name.js");
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace('"fullclean"', JSON.stringify(NAME)));
  }
  const kept = [
    "version",
    "keywords",
    "license",
    "type",
    "engines",
    "main",
    "types",
    "exports",
    "typesVersions",
  ];
  const optional = Object.keys(PEERS).filter((name) => name !== "graphql");
  const manifest = {
    name: NAME,
    description:
      "Write a validation rule once and it holds in the form, the GraphQL schema, the resolver, the entity and PostgreSQL.",
    ...Object.fromEntries(kept.map((key) => [key, whole[key]])),
    dependencies: Object.fromEntries(DEPENDENCIES.map((name) => [name, whole.dependencies[name]])),
    peerDependencies: PEERS,
    peerDependenciesMeta: Object.fromEntries(optional.map((name) => [name, { optional: true }])),
  };
  fs.writeFileSync(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

pack(".");
const folder = fs.mkdtempSync(join(tmpdir(), "fullclean-core-"));
try {
  writeCore(folder);
  pack(folder);
} finally {
  fs.rmSync(folder, { recursive: true });
}
