import { existsSync, readFileSync, writeFileSync } from "node:fs";
import type { StoredObject } from "../constraints/database-object.js";

/** MikroORM's snapshot has no place for our objects, and is not ours to change. They go in a file beside it. */
function pathBeside(snapshot: string): string {
  return snapshot.replace(/\.json$/, ".fullclean.json");
}

export function hasObjectsBeside(snapshot: string): boolean {
  return existsSync(pathBeside(snapshot));
}

export function readObjectsBeside(snapshot: string): StoredObject[] {
  return (JSON.parse(readFileSync(pathBeside(snapshot), "utf8")) as { objects: StoredObject[] }).objects;
}

/** A project that has never had an object gets no file. */
export function writeObjectsBeside(snapshot: string, all: readonly StoredObject[]): void {
  if (all.length === 0 && !hasObjectsBeside(snapshot)) return;
  const objects = all.map(({ name, schema, tables, create, drop }) => ({
    name,
    schema,
    tables,
    create,
    drop,
  }));
  writeFileSync(pathBeside(snapshot), `${JSON.stringify({ objects }, null, 2)}\n`);
}
