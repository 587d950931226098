import {
  Reference,
  TransactionContext,
  Utils,
  type EntityName,
  type ForkOptions,
  type TransactionOptions,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { directWrites, NO_WRITES, type Writes } from "../orm/change-sets.js";
import { isInIdentityMap, managerOf } from "../orm/entities.js";
import { withEventWrappers } from "../orm/events.js";
import type { Row } from "../orm/metadata.js";
import { forgetPendingWork, hasPendingWork } from "../validation/pending-work.js";
import {
  currentTransaction,
  stateOfTransaction,
  type TransactionState,
} from "../validation/transaction-state.js";
import { explain, explainWrite } from "../validation/violations.js";
import { currentActivity, type Activity } from "../orm/activity.js";
import { afterCommit } from "./commit.js";
import { eventWrappers } from "./events.js";
import { flushesOf } from "./flushes.js";

export type ManagerClass = new (...args: ConstructorParameters<typeof EntityManager>) => EntityManager;

/** These skip the unit of work, and so the rules. The database still judges them. */
const DIRECT_WRITES = [
  "insert",
  "insertMany",
  "upsert",
  "upsertMany",
  "nativeUpdate",
  "nativeDelete",
  "execute",
];

const managers = new WeakSet<EntityManager>();
/** The EntityManagers that belong to a dry run, each with that run. */
const dryRunForks = new WeakMap<EntityManager, Activity["dryRun"]>();
const persistedBy = new WeakMap<object, EntityManager>();

export function hasValidation(em: EntityManager): boolean {
  return managers.has(em);
}

/**
 * The EntityManager that an entity is in. MikroORM tells a new entity its own only at the flush. `em.transactional()`
 * shares entities with its fork, and they go on naming the outer one. `caller` is for the message when there is none.
 */
export function managerFor(entity: Row, caller: string): EntityManager {
  const own = managerOf(entity) ?? persistedBy.get(entity);
  const inner = TransactionContext.getEntityManager(own?.name) as EntityManager | undefined;
  const isShared = inner && inner !== own && (!own || isInIdentityMap(inner, entity));
  const em = isShared ? inner : own;
  if (!em)
    throw new Error(
      `${caller} needs an EntityManager: make the entity with em.create(), or persist it first.`,
    );
  return em.getContext(false);
}

/** The dry run that the running code is part of, if it is one of this EntityManager's ORM. */
function dryRunOver(em: EntityManager): Activity["dryRun"] {
  const dryRun = currentActivity()?.dryRun;
  return dryRun?.em.config === em.config ? dryRun : undefined;
}

/** Inside a dry run, a new transaction is a savepoint of the dry run's, which takes it along when it rolls back. */
function contained(em: EntityManager, options: TransactionOptions): TransactionOptions {
  if (!dryRunOver(em)) return options;
  const ctx: unknown = em.getTransactionContext();
  return { ...options, ctx, propagation: undefined };
}

/**
 * Extends an EntityManager class so that its flushes are judged, its violations explained and its hooks run.
 * `start` is called with each ORM's first one, when the entities have been discovered and nothing has connected.
 */
export function extendManager(Base: ManagerClass, start: (em: EntityManager) => void): ManagerClass {
  const started = new WeakSet<object>();

  class Manager extends Base {
    constructor(...args: ConstructorParameters<ManagerClass>) {
      super(...withEventWrappers(args, eventWrappers));
      managers.add(this);
      if (started.has(this.getMetadata())) return;
      started.add(this.getMetadata());
      start(this);
    }

    override getContext(validate?: boolean): this {
      const dryRun = dryRunOver(this);
      if (!dryRun) return super.getContext(validate);
      // A service may have kept an EntityManager from before, through which it would write for good.
      const em = super.getContext(false);
      return em === dryRun.em || dryRunForks.get(em) === dryRun ? em : (dryRun.em as this);
    }

    override fork(options?: ForkOptions): this {
      const fork = super.fork(options);
      const dryRun = dryRunOver(this);
      if (!dryRun) return fork;
      const transaction: unknown = this.getTransactionContext();
      dryRunForks.set(fork, dryRun);
      if (!options?.useContext) fork.setTransactionContext(transaction ?? dryRun.transaction);
      return fork;
    }

    override persist<Entity extends object>(
      entities: Entity | Reference<Entity> | Iterable<Entity | Reference<Entity>>,
    ): this {
      const all = (Utils.isEntity(entities, true) ? [entities] : Utils.asArray(entities)) as Entity[];
      const result = super.persist(Utils.isEntity(entities) ? entities : all);
      for (const entity of all.map((item) => Reference.unwrapReference(item))) {
        if ("validate" in entity) persistedBy.set(entity, this.getContext());
      }
      return result;
    }

    /** A rule's queries must not flush what is being judged. */
    override tryFlush<Entity extends object>(
      ...args: [EntityName<Entity>, Parameters<EntityManager["tryFlush"]>[1]]
    ): Promise<void> {
      return flushesOf(this.getContext(false)).isJudging ? Promise.resolve() : super.tryFlush(...args);
    }

    override clear(): void {
      forgetPendingWork(this.getContext(false));
      super.clear();
    }

    override flush(): Promise<void> {
      return flushesOf(this.getContext(false)).run(() => super.flush());
    }

    override async begin(given: TransactionOptions = {}): Promise<void> {
      const options = contained(this, given);
      await super.begin(options);
      const state = currentTransaction(this);
      const outer = options.ctx as object | undefined;
      if (state && outer && state !== stateOfTransaction(outer)) state.parent = stateOfTransaction(outer);
    }

    override async commit(): Promise<void> {
      const state = currentTransaction(this);
      try {
        await super.commit();
      } catch (error) {
        throw explain(this, error, state, state?.lastFlush);
      }
      // With transactions disabled, it has only flushed.
      if (state && currentTransaction(this) !== state) await afterCommit(state);
    }

    override async transactional<T>(
      work: (em: this) => T | Promise<T>,
      given: TransactionOptions = {},
    ): Promise<T> {
      // The fork would flush the entities that it shares without what is still to be written to them.
      if (hasPendingWork(this.getContext(false))) await flushesOf(this.getContext(false)).validate();
      const options = contained(this, given);
      const handle = (options.ctx ?? this.getTransactionContext()) as object | undefined;
      const outer = handle && stateOfTransaction(handle);
      // Some propagation modes join the transaction around them, and begin nothing.
      let begun: TransactionState | undefined;
      const run = (em: this): T | Promise<T> => {
        const state = currentTransaction(em);
        if (state !== outer) begun = state;
        if (begun && String(options.propagation) !== "requires_new") begun.parent = outer;
        return work(em);
      };
      const result = await super.transactional(run, options).catch((error: unknown) => {
        throw explain(this, error, begun ?? outer, begun?.lastFlush);
      });
      if (begun) await afterCommit(begun);
      return result;
    }
  }

  for (const name of DIRECT_WRITES) {
    const value = function (this: EntityManager, ...args: unknown[]): Promise<unknown> {
      const write = Reflect.get(Base.prototype as object, name) as (...args: unknown[]) => Promise<unknown>;
      return write.apply(this, args).catch((error: unknown) => {
        const data = name === "nativeUpdate" ? args[2] : args[1];
        const writes = (): Writes =>
          ["execute", "nativeDelete"].includes(name) ? NO_WRITES : directWrites(this, args[0], data);
        throw explainWrite(this, error, currentTransaction(this), { writes, isDirect: true });
      });
    };
    Object.defineProperty(Manager.prototype, name, { value, writable: true, configurable: true });
  }
  return Object.defineProperty(Manager, "name", { value: Base.name });
}
