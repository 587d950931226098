import type { EntityManager, SqlSchemaGenerator } from "@mikro-orm/postgresql";
import { createRequire } from "node:module";
import { IS_VERSION_7 } from "./version.js";

export type SchemaGenerator = SqlSchemaGenerator;

/** What the layer uses of a migrator. Version 7 gives promises where 6 gives values. */
export interface Migrator {
  getSchemaFromSnapshot(): object | undefined | Promise<object | undefined>;
  /** Without a schema, it stores the one that the entities describe. */
  storeCurrentSchema(schema?: object): Promise<void>;
  runMigrations(method: string, options?: { readonly transaction?: object }): Promise<unknown[]>;
}

export type Class<Instance> = new (...args: never[]) => Instance;

export interface SchemaTools {
  readonly generator: (base: Class<SchemaGenerator>) => Class<SchemaGenerator>;
  readonly migrator: (base: Class<Migrator>) => Class<Migrator>;
  /** The names of the checks, indexes and triggers that MikroORM must not see, or it would drop them. */
  readonly hidden: RegExp;
}

const GENERATOR = "@mikro-orm/schema-generator";
const MIGRATOR = "@mikro-orm/migrator";

function hideFromIntrospection(em: EntityManager, hidden: RegExp): void {
  type Read = (...args: unknown[]) => Promise<Record<string, { name?: string; keyName?: string }[]>>;
  const helper = em.getPlatform().getSchemaHelper() as unknown as Record<string, Read | undefined>;
  for (const method of ["getAllChecks", "getAllIndexes", "getAllTriggers"]) {
    const read = helper[method]?.bind(helper);
    if (!read) continue;
    helper[method] = async (...args) => {
      const tables = Object.entries(await read(...args));
      const visible = tables.map(([table, items]) => [
        table,
        items.filter(({ name, keyName }) => !hidden.test(name ?? keyName ?? "")),
      ]);
      return Object.fromEntries(visible) as Awaited<ReturnType<Read>>;
    };
  }
}

/** Version 6 loads the migrator by itself when the options do not list it. */
function installedMigrator(em: EntityManager): object {
  const { Migrator } = createRequire(import.meta.url)("@mikro-orm/migrations") as {
    Migrator: new (em: EntityManager) => object;
  };
  return em.config.getCachedService(Migrator, em);
}

/** Extends this ORM's schema generator and migrator, whichever classes they are, and whenever they are made. */
export function extendSchemaTools(em: EntityManager, tools: SchemaTools): void {
  const { config } = em;
  const getExtension = config.getExtension.bind(config) as (name: string) => object | undefined;
  const extended = new WeakSet<object>();
  const extend = (tool: object, subclass: (base: never) => Class<object>): object => {
    if (!extended.has(tool))
      Object.setPrototypeOf(tool, subclass(tool.constructor as never).prototype as object);
    extended.add(tool);
    return tool;
  };
  config.getExtension = ((name: string) => {
    const tool =
      getExtension(name) ?? (name === MIGRATOR && !IS_VERSION_7 ? installedMigrator(em) : undefined);
    if (tool && name === GENERATOR) return extend(tool, tools.generator);
    if (!tool || name !== MIGRATOR) return tool;
    // In version 6 the migrator makes a generator of its own.
    if (!IS_VERSION_7) extend(Reflect.get(tool, "schemaGenerator") as object, tools.generator);
    return extend(tool, tools.migrator);
  }) as typeof config.getExtension;
  hideFromIntrospection(em, tools.hidden);
}

/** Where the migrator keeps its snapshot, if it keeps one. */
export async function snapshotPathOf(em: EntityManager, migrator: Migrator): Promise<string | undefined> {
  if (!em.config.get("migrations").snapshot) return undefined;
  const members = migrator as { snapshotPath?: string; getSnapshotPath?(): Promise<string> };
  return members.snapshotPath ?? members.getSnapshotPath?.();
}

/** Whether running migrations rewrites the snapshot from the database, as later versions do unless told not to. */
export function snapshotFollowsDatabase(em: EntityManager, migrator: Migrator): boolean {
  return (
    "snapshotDiffers" in migrator && Reflect.get(em.config.get("migrations"), "snapshotOnMigrate") !== false
  );
}

export function generatorOf(em: EntityManager): SchemaGenerator {
  return em.config.getExtension(GENERATOR) as SchemaGenerator;
}

/** The tables that the entities describe, less those that the options and the configuration leave out. */
export function targetTables(
  generator: SchemaGenerator,
  options: { readonly schema?: string; readonly includeWildcardSchema?: boolean },
): { readonly schema?: string | undefined; readonly name: string }[] {
  const args = [options.schema, options.includeWildcardSchema] as unknown as [string];
  return generator.getTargetSchema(...args).getTables();
}
