import type { EntityManager } from "@mikro-orm/postgresql";
import { findOrReject } from "../../entity/index.js";
import type { Account } from "../accounts/account.entity.js";
import { byParent } from "../shared/batched.js";
import { forbidden, unauthenticated, type Context } from "../shared/context.js";
import { Event } from "./event.entity.js";
import { EventStatus } from "./event.rules.js";

/** SQL: the account `?` may see the event `t`. The offset stops the planner from hashing the whole pivot. */
export const VISIBLE_EVENT =
  "(t.status <> 'DRAFT' or exists (select from event_organizers o where o.event_id = t.id and o.account_id = ? offset 0))";

export const organizersOf = byParent<{ id: string; name: string }>(
  "select o.event_id as parent_id, a.id, a.name from event_organizers o join account a on a.id = o.account_id where o.event_id in (?) order by a.id",
);

export async function organizes(em: EntityManager, accountId: string, eventId: string): Promise<boolean> {
  const sql = "select 1 from event_organizers where event_id = ? and account_id = ?";
  return (await em.execute(sql, [eventId, accountId])).length > 0;
}

/** An event that the caller may see, held for the rules that will read it. */
export function visibleEvent(em: EntityManager, id: string, me: Account, at: string): Promise<Event> {
  const visible = (event: Event): boolean | Promise<boolean> =>
    event.status !== EventStatus.DRAFT || organizes(em, me.id, event.id);
  return findOrReject(em, Event, id, { at, visible, lock: "read" });
}

/** An event that the caller organizes. Permission comes before the lock, so that a stranger can hold nobody up. */
export async function ownEvent(
  em: EntityManager,
  id: string,
  me: Account,
  at: string,
  lock: "read" | "write",
): Promise<Event> {
  await findOrReject(em, Event, id, {
    at,
    visible: async (event) => {
      if (await organizes(em, me.id, event.id)) return true;
      if (event.status === EventStatus.DRAFT) return false;
      throw forbidden("Only the event's organizers may do this.");
    },
  });
  return findOrReject(em, Event, id, { at, lock });
}

/** For the fields of an event that are private. */
export async function assertOrganizer(context: Context, event: Event): Promise<void> {
  const accountId = await context.caller.accountId();
  if (accountId === undefined) throw unauthenticated();
  const organizers = await organizersOf(context, event.id);
  if (!organizers.some(({ id }) => id === accountId))
    throw forbidden("Only the event's organizers may see this.");
}
