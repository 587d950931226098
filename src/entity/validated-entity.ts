import { TransactionContext } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { bookkeeping, type Row } from "./metadata.js";
import { validatePending } from "./unit/validate.js";

/** `em.transactional()` shares entities with its fork, and they go on naming the outer EntityManager. */
function managerOf(entity: Row): EntityManager {
  const own = bookkeeping(entity).__em as EntityManager | undefined;
  const inner = TransactionContext.getEntityManager() as EntityManager | undefined;
  const isShared =
    inner && inner !== own && (!own || inner.getUnitOfWork().getIdentityMap().values().includes(entity));
  const em = isShared ? inner : own;
  if (!em)
    throw new Error(
      "validate() needs an EntityManager: make the entity with em.create(), or persist it first.",
    );
  return em;
}

/** Gives an entity `validate()`. Every flush validates all entities, whether or not they extend this. */
export abstract class ValidatedEntity {
  /**
   * Runs the rules of this entity and of everything else that the next flush would write.
   * Throws one `ValidationError` with all the issues.
   */
  async validate(): Promise<void> {
    const entity = this as unknown as Row;
    await validatePending(managerOf(entity), entity);
  }
}
