import type { EntityManager } from "@mikro-orm/postgresql";
import { findOrReject } from "../../entity/index.js";
import type { Account } from "../accounts/account.entity.js";
import { byParent } from "../shared/batched.js";
import { forbidden, unauthenticated, type Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { lockPermitted } from "../shared/permission.js";
import { Event } from "./event.entity.js";

/** SQL: the account `?` may see the event `t`. The offset stops the planner from hashing the whole pivot. */
export const VISIBLE_EVENT =
  "(t.status <> 'DRAFT' and not t.cancelled_as_draft or exists (select from event_organizers o where o.event_id = t.id and o.account_id = ? offset 0))";

export const organizersOf = byParent<{ id: string; name: string }>(
  "select o.event_id as parent_id, a.id, a.name from event_organizers o join account a on a.id = o.account_id where o.event_id in (?) order by a.id",
);

export async function organizes(em: EntityManager, accountId: string, eventId: string): Promise<boolean> {
  const sql = "select 1 from event_organizers where event_id = ? and account_id = ?";
  return (await em.execute(sql, [eventId, accountId])).length > 0;
}

/** An event that the caller may see. */
export function visibleEvent(
  em: EntityManager,
  id: string,
  me: Account,
  at: string,
  lock?: "read" | "write",
): Promise<Event> {
  const visible = (event: Event): boolean | Promise<boolean> =>
    event.isPublic() || organizes(em, me.id, event.id);
  return findOrReject(em, Event, id, { at, visible, lock });
}

/** An event that the caller organizes, and still will at the commit: removing an organizer needs the event's lock. */
export function ownEvent(
  em: EntityManager,
  id: string,
  me: Account,
  at: string,
  lock: "read" | "write",
): Promise<Event> {
  const visible = async (event: Event): Promise<boolean> => {
    if (await organizes(em, me.id, event.id)) return true;
    if (event.isPublic()) throw forbidden(SAY.organizersOnly);
    return false;
  };
  return lockPermitted(em, Event, id, { at, lock, visible });
}

/** As `organizes`, for the fields of a reply, whose calls share a statement. */
export async function callerOrganizes(context: Context, event: Event): Promise<boolean> {
  const accountId = await context.caller.accountId();
  return (await organizersOf(context, event.id)).some(({ id }) => id === accountId);
}

/** For the fields of an event that are private. */
export async function assertOrganizer(context: Context, event: Event): Promise<void> {
  if ((await context.caller.accountId()) === undefined) throw unauthenticated();
  if (!(await callerOrganizes(context, event))) throw forbidden(SAY.organizersOnly);
}
