import { FlushMode, IsolationLevel, TransactionContext } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { setTimeout as sleep } from "node:timers/promises";
import { ValidationError } from "../../rules/validation-error.js";
import { sqlStateOf } from "../orm/errors.js";
import { assertBegun } from "../orm/events.js";
import { literal, query } from "../orm/sql.js";
import type { Locate } from "../validation/rejection.js";
import { stateOfTransaction } from "../validation/transaction-state.js";
import { explain, violationOf } from "../validation/violations.js";
import { during } from "../orm/activity.js";
import { endingOf, isOutcomeUnknown } from "./commit.js";
import { hasValidation } from "./entity-manager.js";

export interface RetryOptions {
  /** How long a statement may wait for a lock, in milliseconds. The default is 5,000. */
  readonly lockTimeout?: number;
  /** How often the work may run in all. The default is 8. */
  readonly attempts?: number;
}

export interface TransactionOptions extends RetryOptions {
  /** Runs every rule and constraint, and then rolls back. */
  readonly dryRun?: boolean;
  /** What rules and hooks get as their `context`. */
  readonly context?: unknown;
}

type Work<T> = (em: EntityManager) => T | Promise<T>;

/** Whatever the database's default is. Under a stricter level, a rule's queries would miss what others commit. */
const isolationLevel = IsolationLevel.READ_COMMITTED;

async function attempt<T>(
  em: EntityManager,
  work: Work<T>,
  options: TransactionOptions,
  locate?: Locate,
): Promise<T> {
  const { lockTimeout = 5000, dryRun, context } = options;
  await em.begin({ isolationLevel });
  const transaction = em.getTransactionContext<object>();
  if (!transaction) throw new Error("transaction() cannot run while MikroORM's transactions are disabled.");
  const state = Object.assign(stateOfTransaction(transaction), { isolation: isolationLevel });
  state.purpose = { context, locate };
  endingOf(state).isWatched = true;
  const rehearse = async (): Promise<T> => {
    const result = await work(em);
    await em.flush();
    await query(em, "set constraints all immediate");
    return result;
  };
  try {
    await assertBegun(transaction);
    // Local to the transaction, so that it is safe behind a pooler.
    await query(em, `set local lock_timeout = ${literal(lockTimeout)}`);
    const result = await (dryRun ? during({ dryRun: { em, transaction } }, rehearse) : work(em));
    await (dryRun ? em.rollback() : em.commit());
    return result;
  } catch (error) {
    if (em.isInTransaction()) await em.rollback().catch(() => undefined);
    if (!isOutcomeUnknown(state, error)) throw explain(em, error, state, state.lastFlush);
    // It has no code, so that nothing takes it for an outage, which is safe to retry.
    throw new Error(
      "The connection was lost during COMMIT, so it is unknown whether the change was stored.",
      {
        cause: error,
      },
    );
  }
}

export async function runTransaction<T>(
  em: EntityManager,
  work: Work<T>,
  options: TransactionOptions,
  locate?: Locate,
): Promise<T> {
  if (!hasValidation(em)) throw new Error("Pass MikroORM's options through withValidation().");
  const { attempts = 8 } = options;
  const lost = new Set<string>();
  for (let count = 1; ; count++) {
    // A query between two assignments must not flush half a change.
    const fork = em.fork({ flushMode: FlushMode.COMMIT });
    try {
      return await TransactionContext.create(fork, () => attempt(fork, work, options, locate));
    } catch (error) {
      // After a lost race the winner's row can be seen, so a second run finds it, or reports every issue exactly.
      const violation = error instanceof ValidationError ? violationOf(error) : undefined;
      const race = violation && `${String(violation.constraint)} ${String(violation.detail)}`;
      const isDeadlock = ["40P01", "40001"].includes(sqlStateOf(error) ?? "");
      if (count >= attempts || (race ? lost.has(race) : !isDeadlock)) throw error;
      if (race) lost.add(race);
      else await sleep(Math.random() * 10 * 2 ** count);
    }
  }
}

/**
 * Runs `work` in a new transaction with an EntityManager of its own, flushes and commits.
 * After a deadlock or a lost race it runs `work` again, so keep other side effects in `@AfterCommit` hooks.
 */
export function transaction<T>(
  em: EntityManager,
  work: Work<T>,
  options: TransactionOptions = {},
): Promise<T> {
  return runTransaction(em, work, options);
}
