import type { EntityDictionary } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { findOrCreate } from "../../entity/index.js";
import type { Account } from "../accounts/account.entity.js";
import { emailKeyOf } from "../accounts/email-key.js";
import type { Event } from "../events/event.entity.js";
import { Attendee, EMAIL_KEY } from "./attendee.entity.js";

/** Which of the attendees have a seat at the event or wait for one. The lock keeps the answer true until the commit. */
async function registeredAt(em: EntityManager, event: Event, attendees: Attendee[]): Promise<Set<string>> {
  if (attendees.length === 0) return new Set();
  // The lock that counting a seat takes. A stronger one would deadlock those who hold the event for an invite.
  await em.execute("select from event where id = ? for no key update", [event.id]);
  const rows = await em.execute<{ id: string }[]>(
    "select attendee_id as id from registration where event_id = ? and attendee_id in (?)",
    [event.id, attendees.map(({ id }) => id)],
  );
  return new Set(rows.map(({ id }) => id));
}

/**
 * Finds or makes the account's attendee for each email. All spellings of one get the same attendee, so the rules refuse
 * them a second seat. Where several are stored, it is one who is registered for the event, or else the one as typed.
 */
export async function attendeesByEmail(
  em: EntityManager,
  emails: readonly string[],
  account: Account,
  event: Event,
): Promise<(email: string) => Attendee> {
  const keys = emails.map(emailKeyOf);
  const firstSpellings = keys.map((key) => emails[keys.indexOf(key)] as string);
  // A row that raw SQL inserted has no key, and is found as typed.
  const rows = await em.execute<EntityDictionary<Attendee>[]>(
    `select * from attendee where account_id = ? and ${EMAIL_KEY} in (?) order by spelling`,
    [account.id, [...new Set([...keys, ...emails])]],
  );
  const stored = rows.map((row) => em.map(Attendee, row));
  const spellings = new Map(
    emails.map((email, index) => [
      email,
      stored.filter((one) => one.email === email || (one.emailKey ?? one.email) === keys[index]),
    ]),
  );
  const rivals = [...spellings.values()].filter(({ length }) => length > 1).flat();
  const registered = await registeredAt(em, event, rivals);
  const choose = (email: string): Attendee | undefined => {
    const known = spellings.get(email) ?? [];
    return known.find(({ id }) => registered.has(id)) ?? known.find((one) => one.email === email) ?? known[0];
  };
  const attendees = await findOrCreate(em, Attendee, firstSpellings, {
    by: "email",
    within: { account },
    stored: choose,
  });
  return (email) => attendees[emails.indexOf(email)] as Attendee;
}
