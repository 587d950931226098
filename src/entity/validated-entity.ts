import { TransactionContext } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { isInIdentityMap, managerOf } from "./orm/entities.js";
import type { Row } from "./orm/metadata.js";
import { managerThatPersisted } from "./transactions/entity-manager.js";
import { flushesOf } from "./transactions/flushes.js";

/** `em.transactional()` shares entities with its fork, and they go on naming the outer EntityManager. */
function managerFor(entity: Row): EntityManager {
  const own = managerOf(entity) ?? managerThatPersisted(entity);
  const inner = TransactionContext.getEntityManager(own?.name) as EntityManager | undefined;
  const isShared = inner && inner !== own && (!own || isInIdentityMap(inner, entity));
  const em = isShared ? inner : own;
  if (!em)
    throw new Error(
      "validate() needs an EntityManager: make the entity with em.create(), or persist it first.",
    );
  return em.getContext(false);
}

/** Gives an entity `validate()`. Every flush validates all entities, whether or not they extend this. */
export abstract class ValidatedEntity {
  /**
   * Runs the rules of this entity and of everything else that the next flush would write.
   * Throws one `ValidationError` with all the issues.
   */
  async validate(): Promise<void> {
    const entity = this as unknown as Row;
    await flushesOf(managerFor(entity)).validate(entity);
  }
}
