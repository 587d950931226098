import type { EntityManager } from "@mikro-orm/postgresql";
import { AsyncLocalStorage } from "node:async_hooks";

/** What the code that is running has been called from. */
export interface Activity {
  /** The EntityManager whose flush it is part of. */
  readonly flushing?: EntityManager;
  /** The one whose rules it is part of. */
  readonly judging?: EntityManager;
  /** The EntityManager of the dry run that it is part of, and that run's transaction. */
  readonly dryRun?: { readonly em: EntityManager; readonly transaction: object };
}

const storage = new AsyncLocalStorage<Activity>();

export function currentActivity(): Activity | undefined {
  return storage.getStore();
}

export function during<T>(activity: Activity, work: () => T): T {
  return storage.run({ ...storage.getStore(), ...activity }, work);
}
