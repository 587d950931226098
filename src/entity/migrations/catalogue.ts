import type { EntityManager } from "@mikro-orm/postgresql";
import { OUR_SUFFIX, type StoredObject } from "../constraints/database-object.js";

const tableOf = (oid: string): string =>
  `(select nspname || '.' || c.relname from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid = ${oid})`;

// What fills a column comes first, so that bringing the objects back in this order judges no half-filled row.
const STORED_OBJECTS = `
  select name, (select nspname from pg_namespace where oid = namespace) as schema, tables, "create", drop from (
    select conname as name, connamespace as namespace, array[${tableOf("conrelid")}] as tables,
      array[format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))] as create,
      format('alter table %s drop constraint %I', conrelid::regclass, conname) as drop, false as fills
    from pg_constraint where conname ~ '${OUR_SUFFIX}' and contype in ('c', 'u', 'x') and conislocal
    union all
    select relname, relnamespace, array[${tableOf("indrelid")}],
      array[pg_get_indexdef(indexrelid)], format('drop index %s', indexrelid::regclass), false
    from pg_index join pg_class on pg_class.oid = indexrelid where relname ~ '${OUR_SUFFIX}' and not relispartition
      and not exists (select from pg_constraint where conindid = indexrelid and contype in ('u', 'x'))
    union all
    select proname, pronamespace, array(select distinct ${tableOf("tgrelid")} from pg_trigger where tgfoid = p.oid),
      array[replace(pg_get_functiondef(p.oid), E'\\n', ' ')]
        || array(select unnest(array[format('comment on function %s is %L', p.oid::regprocedure, backfill), backfill])
                 where backfill is not null)
        || array(select pg_get_triggerdef(oid) from pg_trigger where tgfoid = p.oid and tgparentid = 0 order by tgname),
      format('drop function %s cascade', p.oid::regprocedure), backfill is not null
    from pg_proc p, obj_description(p.oid, 'pg_proc') as backfill where proname ~ '${OUR_SUFFIX}'
  ) objects order by fills desc, name`;

/** Every object of Fullclean's that the database has, whichever program it belongs to. */
export function storedObjects(em: EntityManager, transaction?: object): Promise<StoredObject[]> {
  return em.getConnection("write").execute<StoredObject[]>(STORED_OBJECTS, [], "all", transaction);
}
