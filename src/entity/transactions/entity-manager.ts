import {
  EventType,
  Reference,
  TransactionEventBroadcaster,
  Utils,
  type EntityName,
  type TransactionOptions,
} from "@mikro-orm/core";
import { EntityManager } from "@mikro-orm/postgresql";
import { ValidationError } from "../../rules/validation-error.js";
import { bookkeeping } from "../metadata.js";
import { literal } from "../sql.js";
import { pendingChanges } from "../unit/pending.js";
import { isValidating } from "../unit/validate.js";
import { ledgerOf, type Ledger } from "./ledger.js";
import { Pipeline } from "./pipeline.js";
import { explain } from "./violations.js";

type FlushOptions = Parameters<EntityManager["tryFlush"]>[1];

/** Step 7. */
async function settle(ledger: Ledger | undefined): Promise<void> {
  if (!ledger) return;
  if (ledger.parent) {
    ledger.release();
    return;
  }
  if (!(await ledger.commitOutcome))
    throw new Error("The transaction was rolled back, because a statement in it had failed.");
  await ledger.writes.runHooks(ledger.context);
}

/** Puts every flush in a transaction, turns violations into issues, and runs the after-commit hooks. */
export class ValidatingEntityManager extends EntityManager {
  private pipeline: Pipeline | undefined;

  static {
    // These skip the unit of work, and so the rules. The database still judges them.
    for (const name of [
      "insert",
      "insertMany",
      "upsert",
      "upsertMany",
      "nativeUpdate",
      "nativeDelete",
      "execute",
    ]) {
      const write = Reflect.get(EntityManager.prototype, name) as (...args: unknown[]) => Promise<unknown>;
      Reflect.set(this.prototype, name, function (this: EntityManager, ...args: unknown[]) {
        return write.apply(this, args).catch((error: unknown) => {
          throw explain(this, error, ledgerOf(this));
        });
      });
    }
  }

  /** MikroORM tells a new entity its EntityManager only at the flush, which is too late for `validate()`. */
  override persist<Entity extends object>(
    entities: Entity | Reference<Entity> | Iterable<Entity | Reference<Entity>>,
  ): this {
    const all = (Utils.isEntity(entities, true) ? [entities] : Utils.asArray(entities)) as Entity[];
    const result = super.persist(all);
    for (const entity of all) bookkeeping(Reference.unwrapReference(entity)).__em ??= this.getContext();
    return result;
  }

  override async tryFlush<Entity extends object>(
    entity: EntityName<Entity>,
    options: FlushOptions,
  ): Promise<void> {
    if (!isValidating(this)) await super.tryFlush(entity, options);
  }

  override async flush(): Promise<void> {
    const em = this.getContext();
    const unit = em.getUnitOfWork();
    const stacks = [unit.getPersistStack(), unit.getRemoveStack(), unit.getOrphanRemoveStack()];
    const queued = stacks.map((stack) => [...stack]);
    try {
      // MikroORM would begin only after the rules have run, when their locks would have protected nothing.
      const needsTransaction =
        !em.isInTransaction() && em.config.get("implicitTransactions") && pendingChanges(em).length > 0;
      if (needsTransaction) await em.begin();
      if (needsTransaction && em.isInTransaction()) await em.commitOrRollBack();
      else await super.flush();
    } catch (error) {
      // A failed flush empties these. Nothing was written, so the caller can mend the entity and flush again.
      if (error instanceof ValidationError && !error.cause) {
        for (const [index, stack] of stacks.entries())
          for (const entity of queued[index] ?? []) stack.add(entity);
      }
      throw explain(em, error, ledgerOf(em));
    }
  }

  override async begin(options: TransactionOptions & { lockTimeout?: number } = {}): Promise<void> {
    const { lockTimeout, ...special } = options;
    const em = this.getContext(false);
    if (Object.keys(special).length > 0 || Reflect.get(this, "disableTransactions"))
      return super.begin(special);
    const events = new TransactionEventBroadcaster(em, undefined, { topLevelTransaction: true });
    await events.dispatchEvent(EventType.beforeTransactionStart);
    // Local to the transaction, so that it is safe behind a pooler.
    const settings = lockTimeout === undefined ? [] : [`set local lock_timeout = ${literal(lockTimeout)}`];
    const { transaction, pipeline } = await Pipeline.begin(em.getConnection("write").getKnex(), settings);
    em.setTransactionContext(transaction);
    em.pipeline = pipeline;
    await events.dispatchEvent(EventType.afterTransactionStart, transaction);
  }

  override async commit(): Promise<void> {
    const em = this.getContext(false);
    const ledger = ledgerOf(em);
    const pipeline = ledger?.parent ? undefined : em.pipeline;
    try {
      if (pipeline) pipeline.committing = true;
      await super.commit();
    } catch (error) {
      throw explain(em, error, ledger);
    } finally {
      if (pipeline) pipeline.committing = false;
    }
    await settle(ledger);
  }

  /** Ends the transaction either way. */
  async commitOrRollBack(): Promise<void> {
    try {
      await this.commit();
    } catch (error) {
      if (this.isInTransaction()) await this.rollback();
      throw error;
    }
  }

  override async transactional<T>(
    work: (em: this) => T | Promise<T>,
    options?: TransactionOptions,
  ): Promise<T> {
    const outer = ledgerOf(this);
    let ledger: Ledger | undefined;
    const result = await super
      .transactional((em) => {
        ledger = ledgerOf(em);
        return work(em);
      }, options)
      .catch((error: unknown) => {
        throw explain(this, error, ledger);
      });
    // Some propagation modes join the transaction around them.
    if (ledger !== outer) await settle(ledger);
    return result;
  }
}
