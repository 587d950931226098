import {
  Reference,
  Utils,
  type EntityName,
  type ForkOptions,
  type TransactionOptions,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { withEventWrappers } from "../orm/events.js";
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

/** MikroORM tells a new entity its EntityManager only at the flush, which is too late for `validate()`. */
export function managerThatPersisted(entity: object): EntityManager | undefined {
  return persistedBy.get(entity);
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
        throw explainWrite(this, error, currentTransaction(this));
      });
    };
    Object.defineProperty(Manager.prototype, name, { value, writable: true, configurable: true });
  }
  return Object.defineProperty(Manager, "name", { value: Base.name });
}
