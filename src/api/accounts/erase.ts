import type { EntityManager } from "@mikro-orm/postgresql";
import { randomUUID } from "node:crypto";

const NOBODY = "Deleted";
const ALONE = "(select event_id from event_organizers where account_id = :old) and e.organizers_count = 1";
const PUBLIC = "e.status <> 'DRAFT' and not e.cancelled_as_draft";

// Each is for the account `:old`. What other people's events still need goes to `:heir`, without its personal data.
const STEPS = [
  `delete from event e where e.id in ${ALONE} and not (${PUBLIC})`,
  `update event e set venue_id = null where e.id in ${ALONE} and venue_id in (select id from venue where owner_id = :old)`,
  `update event_organizers o set account_id = :heir from event e where o.account_id = :old and e.id = o.event_id
     and e.organizers_count = 1 and (e.status = 'CANCELLED' or e.ends_at <= now())`,
  "update venue v set owner_id = :heir where owner_id = :old and exists (select from event where venue_id = v.id)",
  "delete from venue where owner_id = :old",
  "update review set author_id = :heir, text = null where author_id = :old",
  `with kept as (
     update registration r set account_id = :heir, name = '${NOBODY}', spelt_email = null, diet = '{}', diet_other = null
     from event e where r.account_id = :old and e.id = r.event_id and e.ends_at <= now() and r.group_id is null returning r.attendee_id)
   update attendee set account_id = :heir, name = '${NOBODY}', email = id || '@deleted.invalid', email_key = null
   where id in (select * from kept)`,
];

/**
 * Hands what must outlast an account to a new one that nobody can use: seats at events that have ended, scores, and
 * the public events and booked venues that have no other keeper. Deleting the account then takes the rest along.
 */
export async function handOverRemains(em: EntityManager, accountId: string): Promise<void> {
  const ids = { old: accountId, heir: randomUUID() };
  const run = (sql: string): Promise<unknown> =>
    em.execute(
      sql.replace(/:(?:old|heir)\b/g, "?"),
      [...sql.matchAll(/:(old|heir)\b/g)].map(([, name]) => ids[name as "old"]),
    );
  await run(
    `insert into account (id, email, email_key, name, password_hash)
     select :heir, email, email, '${NOBODY}', '' from concat(gen_random_uuid(), '@deleted.invalid') email`,
  );
  for (const step of STEPS) await run(step);
  await run(
    `delete from account a where id = :heir and not exists (
       select from event_organizers where account_id = a.id union all select from venue where owner_id = a.id
       union all select from review where author_id = a.id union all select from attendee where account_id = a.id)`,
  );
}
