import { defineConfig, EntityManager, type Options } from "@mikro-orm/postgresql";
import { addToSchemaTools } from "./migrations/index.js";
import type { Meta } from "./orm/metadata.js";
import { extendManager, type ManagerClass } from "./transactions/entity-manager.js";
import { addCounters } from "./validation/declarations.js";
import { modelOf } from "./validation/model.js";

const extended = new WeakMap<ManagerClass, ManagerClass>();

function start(em: EntityManager): void {
  // Compiled now, so that a mistake in a declaration stops the start.
  modelOf(em);
  addToSchemaTools(em);
}

function managerClassFor(base: ManagerClass): ManagerClass {
  let manager = extended.get(base);
  if (!manager) {
    manager = extendManager(base, start);
    // Options that have been through here may come again.
    extended.set(base, manager).set(manager, manager);
  }
  return manager;
}

/** MikroORM's options for PostgreSQL, with the entity rules on every flush and their objects in every migration. */
export function withValidation(options: Options): Options {
  const { discovery, entityManager = EntityManager } = options;
  return defineConfig({
    ...options,
    entityManager: managerClassFor(entityManager) as Options["entityManager"],
    discovery: {
      ...discovery,
      onMetadata: (meta, platform) => {
        addCounters(meta as Meta);
        return discovery?.onMetadata?.(meta, platform);
      },
    },
  });
}
