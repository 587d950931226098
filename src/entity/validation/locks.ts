import type { EntityManager } from "@mikro-orm/postgresql";
import type { Lock } from "../constraints/batch.js";
import type { RowQuery } from "../orm/rows.js";
import { query } from "../orm/sql.js";
import type { TableRules } from "./model.js";
import { currentTransaction } from "./transaction-state.js";

/**
 * How to take a lock, if there is a transaction to hold it.
 *
 * Where a trigger keeps a count, a read lock must let that update in. `key share` does, and it still keeps out the
 * editors of what rules read, because those take an exclusive lock. Elsewhere `share` keeps raw updates out too.
 */
export function lockOptions(
  em: EntityManager,
  { table, hasCounter, lazyReads }: TableRules,
  lock: Lock,
): Pick<RowQuery, "lock" | "queue" | "also" | "without"> {
  const also = lazyReads;
  const audit = currentTransaction(em)?.audit;
  if (audit) return { also, without: audit.get(table.class) };
  if (lock === "none" || !em.isInTransaction()) return { also };
  if (lock === "read") return { also, lock: hasCounter ? "for key share" : "for share", queue: "shared" };
  if (lock === "write") return { also, lock: "for no key update", queue: hasCounter ? undefined : "alone" };
  return { also, lock: "for update", queue: "alone" };
}

export function noTransactionError(place: string): Error {
  return new Error(
    `${place} cannot hold while transactions are off, because it locks what it reads. Flush inside a transaction.`,
  );
}

/** Under a stricter level, a query does not see what was committed while its transaction waited for a lock. */
export async function assertReadCommitted(em: EntityManager, place: string): Promise<void> {
  const state = currentTransaction(em)?.root;
  if (!state) return;
  const sql = "select current_setting('transaction_isolation') as level";
  const level = (state.isolation ??= (await query<{ level: string }>(em, sql))[0]?.level ?? "");
  if (level.startsWith("read ")) return;
  throw new Error(
    `${place} cannot hold under ${level}, because its queries would miss what others commit meanwhile. ` +
      "Use transaction(), or the isolation level read committed.",
  );
}
