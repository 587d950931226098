import type { EntityManager } from "@mikro-orm/postgresql";
import DataLoader from "dataloader";
import type { Context } from "./context.js";

export type Load<Key, Value> = (context: Context, key: Key) => Promise<Value>;

/** A statement's rows are turned into fields without a pause, so a large reply is read in parts of this size. */
export const ROWS_PER_STATEMENT = 1000;

const latestReads = new WeakMap<Context, Promise<unknown>>();

/**
 * Runs a request's reads one after another, so that it takes one connection and other requests get turns in between.
 * When one fails, those behind it fail too, and do not each wait for a database that is down. Each has a fresh
 * EntityManager, because an earlier root field may have changed the rows.
 */
export async function read<T>(context: Context, work: (em: EntityManager) => Promise<T>): Promise<T> {
  const result = Promise.resolve(latestReads.get(context)).then(() => work(context.em.fork()));
  latestReads.set(context, result);
  try {
    return await result;
  } finally {
    if (latestReads.get(context) === result) latestReads.delete(context);
  }
}

/** Gathers a request's calls into few reads. Nothing is cached. */
export function batched<Key, Value>(
  loadAll: (em: EntityManager, keys: readonly Key[]) => Promise<Value[]>,
  maxBatchSize = ROWS_PER_STATEMENT,
): Load<Key, Value> {
  const loaders = new WeakMap<Context, DataLoader<Key, Value>>();
  return (context, key) => {
    const loader =
      loaders.get(context) ??
      new DataLoader((keys) => read(context, (em) => loadAll(em, keys)), { cache: false, maxBatchSize });
    loaders.set(context, loader);
    return loader.load(key);
  };
}

/** The rows of a query for each parent. The query takes the ids as `?`, and names each row's parent `parent_id`. */
export function byParent<Row>(sql: string): Load<string, Row[]> {
  return batched(async (em, ids) => {
    const found = new Map(ids.map((id) => [id, [] as Row[]]));
    for (const row of await em.execute<(Row & { parent_id: string })[]>(sql, [[...found.keys()]])) {
      found.get(row.parent_id)?.push(row);
    }
    return ids.map((id) => found.get(id) ?? []);
  });
}
