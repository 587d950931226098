import type { EntityClass } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { findOrReject } from "../../entity/index.js";

export interface Permission<Entity> {
  readonly at: string;
  readonly lock: "read" | "write";
  /** False is `NOT_FOUND`. It may throw another refusal. */
  readonly visible: (entity: Entity) => boolean | Promise<boolean>;
}

/**
 * Finds and locks a row for a caller who has permission. That is asked before the lock, so that a stranger can hold
 * nobody up, and again with it, because whoever held the lock may have taken the permission away.
 */
export async function lockPermitted<Entity extends object>(
  em: EntityManager,
  type: EntityClass<Entity>,
  id: string,
  { at, lock, visible }: Permission<Entity>,
): Promise<Entity> {
  await findOrReject(em, type, id, { at, visible });
  return findOrReject(em, type, id, { at, visible, lock });
}
