import { FlushMode, TransactionContext } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { setTimeout as sleep } from "node:timers/promises";
import type { AnyField } from "../../input/schema-specs.js";
import { query } from "../sql.js";
import { ValidatingEntityManager } from "./entity-manager.js";
import { ledgerOf } from "./ledger.js";
import { explain, violationBehind } from "./violations.js";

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

async function attempt<T>(
  em: ValidatingEntityManager,
  work: Work<T>,
  options: TransactionOptions,
  field?: AnyField,
): Promise<T> {
  const { lockTimeout = 5000, dryRun, context } = options;
  await em.begin({ lockTimeout });
  const ledger = ledgerOf(em);
  if (!ledger) throw new Error("transaction() cannot run while MikroORM's transactions are disabled.");
  Object.assign(ledger, { context, field });
  let result: T;
  try {
    result = await work(em);
    if (dryRun) {
      await em.flush();
      await query(em, "set constraints all immediate");
    }
  } catch (error) {
    await em.rollback();
    throw explain(em, error, ledger);
  }
  await (dryRun ? em.rollback() : em.commitOrRollBack());
  return result;
}

export async function runTransaction<T>(
  em: EntityManager,
  work: Work<T>,
  options: TransactionOptions,
  field?: AnyField,
): Promise<T> {
  const { attempts = 8 } = options;
  const lost = new Set<string>();
  for (let count = 1; ; count++) {
    // A query between two assignments must not flush half a change.
    const fork = em.fork({ flushMode: FlushMode.COMMIT });
    if (!(fork instanceof ValidatingEntityManager))
      throw new Error("Pass MikroORM's options through withValidation().");
    try {
      return await TransactionContext.create(fork, () => attempt(fork, work, options, field));
    } catch (error) {
      // After a lost race the winner's row can be seen, so a second run finds it, or reports every issue exactly.
      const violation = violationBehind(error);
      const race = violation && `${String(violation.constraint)} ${String(violation.detail)}`;
      const isDeadlock = ["40P01", "40001"].includes(String((error as { code?: unknown } | undefined)?.code));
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
