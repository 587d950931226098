import type { EntityManager } from "@mikro-orm/postgresql";
import { sqlStateOf } from "../orm/errors.js";
import type { TransactionState } from "../validation/transaction-state.js";
import { PendingHooks } from "./after-commit.js";

/** How far a transaction has got towards its end. */
interface Ending {
  readonly hooks: PendingHooks;
  /** Whether somebody relies on hearing if it did not commit. */
  isWatched: boolean;
  isCommitSent: boolean;
}

const endings = new WeakMap<TransactionState, Ending>();

export function endingOf(transaction: TransactionState): Ending {
  let ending = endings.get(transaction);
  if (!ending)
    endings.set(transaction, (ending = { hooks: new PendingHooks(), isWatched: false, isCommitSent: false }));
  return ending;
}

/** After a failed statement that somebody caught, PostgreSQL would answer COMMIT with ROLLBACK, and with no error. */
export async function confirmCommit(
  em: EntityManager,
  handle: object,
  transaction: TransactionState,
): Promise<void> {
  try {
    await em.getConnection("write").execute("select 1", [], "get", handle as never);
  } catch (cause) {
    if (sqlStateOf(cause) !== "25P02") throw cause;
    throw new Error("The transaction was rolled back, because a statement in it had failed.", { cause });
  }
  endingOf(transaction).isCommitSent = true;
}

/** Whether the connection was lost after COMMIT was sent. Class 08 and 57P are the states of a connection that ends. */
export function isOutcomeUnknown(transaction: TransactionState, error: unknown): boolean {
  return endingOf(transaction).isCommitSent && /^(?:$|08|57P|XX)/.test(sqlStateOf(error) ?? "");
}

/** Runs the hooks of a transaction that has committed, or hands those of a savepoint to the transaction around it. */
export async function afterCommit(transaction: TransactionState): Promise<void> {
  const { hooks } = endingOf(transaction);
  if (transaction.parent) {
    transaction.release();
    endingOf(transaction.parent).hooks.append(hooks);
  } else await hooks.run(transaction.purpose?.context);
}

/** From here on, an error is not about the COMMIT. */
export function markCommitted(transaction: TransactionState): void {
  endingOf(transaction).isCommitSent = false;
}
