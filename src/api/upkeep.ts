import type { EntityManager } from "@mikro-orm/postgresql";
import { transaction } from "../entity/index.js";

const BATCH_SIZE = 1000;

interface Unused {
  readonly table: string;
  readonly key: string;
  /** SQL: the row `t` is of no more use. */
  readonly condition: string;
}

const UNUSED: readonly Unused[] = [
  { table: "session", key: "secret_hash", condition: "t.expires_at <= now()" },
  { table: "sign_in_failure", key: "subject", condition: "t.expires_at <= now()" },
  { table: "tag", key: "id", condition: "not exists (select from event_tag where tag_id = t.id)" },
  {
    table: "attendee",
    key: "id",
    condition: "not exists (select from registration where attendee_id = t.id)",
  },
];

interface Batch {
  readonly removed: number;
  /** The key to go on from, if there may be more. */
  readonly next: string | undefined;
}

async function removeBatch(
  em: EntityManager,
  { table, key, condition }: Unused,
  after: string | null = null,
): Promise<Batch> {
  // A locked row is one that another server is removing, or that a mutation is about to refer to.
  const locked = await em.execute<{ key: string }[]>(
    `select ${key} as key from ${table} t where (? is null or ${key} > ?) and ${condition}
     order by ${key} limit ${BATCH_SIZE} for update skip locked`,
    [after, after],
  );
  const keys = locked.map((row) => row.key);
  if (keys.length === 0) return { removed: 0, next: undefined };
  // The condition again: a reference that was committed while the first statement ran would be deleted with the row.
  const deleted = await em.execute(
    `delete from ${table} t where ${key} in (?) and ${condition} returning 1`,
    [keys],
  );
  return { removed: deleted.length, next: keys[BATCH_SIZE - 1] };
}

/** Removes what has expired and what nothing refers to, and counts it by table. Servers may do so side by side. */
export async function removeUnusedRows(
  em: EntityManager,
  stop?: AbortSignal,
): Promise<Record<string, number>> {
  const counts: Record<string, number> = {};
  for (const unused of UNUSED) {
    let after: string | undefined;
    do {
      if (stop?.aborted) return counts;
      const { removed, next } = await transaction<Batch>(em, (fork) => removeBatch(fork, unused, after));
      if (removed > 0) counts[unused.table] = (counts[unused.table] ?? 0) + removed;
      after = next;
    } while (after !== undefined);
  }
  return counts;
}
