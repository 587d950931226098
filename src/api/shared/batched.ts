import type { EntityClass, FilterQuery } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import DataLoader from "dataloader";
import type { Context } from "./context.js";
import type { RecordEntity } from "./record.entity.js";

type Load<Key, Value> = (context: Context, key: Key) => Promise<Value>;

/**
 * Gathers a request's calls into one. Nothing is cached, and each batch has a fresh EntityManager, because an earlier
 * root field of the same request may have changed the rows.
 */
export function batched<Key, Value>(
  loadAll: (em: EntityManager, keys: readonly Key[]) => Promise<Value[]>,
): Load<Key, Value> {
  const loaders = new WeakMap<Context, DataLoader<Key, Value>>();
  return (context, key) => {
    const loader =
      loaders.get(context) ?? new DataLoader((keys) => loadAll(context.em.fork(), keys), { cache: false });
    loaders.set(context, loader);
    return loader.load(key);
  };
}

export function byId<Entity extends RecordEntity>(
  type: () => EntityClass<Entity>,
): Load<string, Entity | undefined> {
  return batched(async (em, ids) => {
    const rows = await em.find(type(), [...new Set(ids)] as FilterQuery<Entity>);
    const found = new Map(rows.map((row) => [row.id as string, row]));
    return ids.map((id) => found.get(id));
  });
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
