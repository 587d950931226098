import { defineConfig, type MikroORM, type Options } from "@mikro-orm/postgresql";
import { modelOf } from "./model.js";
import { extendSchemaTools } from "./schema/schema-generator.js";
import { ValidatingEntityManager } from "./transactions/entity-manager.js";
import { FlushGuard } from "./transactions/flush-guard.js";

function register(orm: MikroORM): void {
  // Our SQL takes a table's schema from its entity, where MikroORM looks up the default for each query.
  const schema = orm.config.get("schema");
  const isDefault = !schema || schema === orm.em.getPlatform().getDefaultSchemaName();
  for (const meta of isDefault ? [] : Object.values(orm.getMetadata().getAll())) {
    for (const copy of [meta, meta.root]) copy.schema ??= schema;
  }
  // Compiled now, so that a mistake in a declaration stops the start.
  modelOf(orm.em);
  extendSchemaTools(orm);
}

/** MikroORM's options for PostgreSQL, with the entity rules on every flush and their objects in every migration. */
export function withValidation(options: Options): Options {
  if (options.entityManager) throw new Error("withValidation() brings its own entityManager class.");
  return defineConfig({
    ...options,
    entityManager: ValidatingEntityManager as unknown as Options["entityManager"],
    // Last, so that it sees what the other subscribers have changed.
    subscribers: [...(options.subscribers ?? []), new FlushGuard()],
    extensions: [...(options.extensions ?? []), { register: register as (orm: unknown) => void }],
    // A snapshot has no place for triggers, so migrations are made by comparing with the database itself.
    migrations: { ...options.migrations, snapshot: false },
  });
}
