import type { EntityManager } from "@mikro-orm/postgresql";
import { query } from "../sql.js";
import { OUR_SUFFIX, type DatabaseObject } from "./database-object.js";

const STORED_OBJECTS = `
  select conname as name,
    array[format('alter table %s add constraint %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))] as create,
    format('alter table %s drop constraint %I', conrelid::regclass, conname) as drop
  from pg_constraint where conname ~ '${OUR_SUFFIX}' and contype in ('c', 'x') and conislocal
  union all
  select relname, array[pg_get_indexdef(oid)], format('drop index %s', oid::regclass)
  from pg_class where relname ~ '${OUR_SUFFIX}' and relkind in ('i', 'I')
    and not exists (select from pg_constraint where conindid = pg_class.oid and contype = 'x')
  union all
  select proname,
    array[replace(pg_get_functiondef(oid), E'\\n', ' ')]
      || array(select unnest(array[format('comment on function %s is %L', pg_proc.oid::regprocedure, backfill), backfill])
               from obj_description(pg_proc.oid, 'pg_proc') as backfill where backfill is not null)
      || array(select pg_get_triggerdef(oid) from pg_trigger where tgfoid = pg_proc.oid and tgparentid = 0 order by tgname),
    format('drop function %s cascade', oid::regprocedure)
  from pg_proc where proname ~ '${OUR_SUFFIX}'
  order by name`;

/** The objects of ours that the database has now. */
export function storedObjects(em: EntityManager): Promise<DatabaseObject[]> {
  return query<DatabaseObject>(em, STORED_OBJECTS);
}
