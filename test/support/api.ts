import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { NIL } from "uuid";
import * as op from "../../schema/generated/operations/graphql.js";
import { digest, newSecret } from "../../src/api/accounts/secrets.js";
import { newDatabase, sql, unique } from "./database.js";
import { outcome, post, times, value } from "./http.js";
import { startServer } from "./server.js";

export { op };

export const PASSWORD = "correct horse battery";
export const ADDRESS = { street: "1 Main St", city: "Springfield", country: "US" };
export const NO_ID = "00000000-0000-4000-8000-000000000000";

/** Hours after a fixed time in the future. */
export const at = (hours: number) => new Date(Date.UTC(2100, 0, 1) + hours * 3_600_000).toISOString();
export const PAST = { startsAt: "2020-01-01T10:00:00Z", endsAt: "2020-01-01T12:00:00Z" };

export const person = (name = unique("p")) => ({ name, email: `${name}@example.org` });
export const people = (count: number) => times(count, () => person());

export const eventInput = (fields: object = {}) => ({
  slug: unique("e-"),
  title: "Meetup",
  startsAt: at(0),
  endsAt: at(2),
  capacity: 10,
  status: "PUBLISHED",
  ...fields,
});

export const venueInput = (fields: object = {}) => ({
  name: unique(),
  capacity: 100,
  address: ADDRESS,
  ...fields,
});

/** A caller of one server. */
export class Client {
  constructor(
    readonly url: string,
    readonly token?: string,
    readonly id = "",
    readonly email = "",
  ) {}

  /** The same caller, through another server. */
  via(url: string) {
    return new Client(url, this.token, this.id, this.email);
  }

  send<Data = Record<string, unknown>>(
    document: string | TypedDocumentNode<Data, never>,
    variables?: unknown,
    headers = {},
  ) {
    return post(this.url, document, variables, {
      ...(this.token && { authorization: `Bearer ${this.token}` }),
      ...headers,
    });
  }

  async get<Data>(document: TypedDocumentNode<Data, never>, variables?: unknown) {
    return value(await this.send(document, variables));
  }

  async try(document: string | TypedDocumentNode<unknown, never>, variables?: unknown) {
    return outcome(await this.send(document, variables));
  }

  event(fields?: object) {
    return this.get(op.CreateEventDocument, { input: eventInput(fields) });
  }

  venue(fields?: object) {
    return this.get(op.CreateVenueDocument, { input: venueInput(fields) });
  }

  register(eventId: string, attendees: object[] = people(1), inviteCode?: string) {
    return this.send(op.RegisterDocument, { input: { eventId, attendees, inviteCode } });
  }

  /** Registers a group of that size, which may wait. */
  async join(eventId: string, size = 1, inviteCode?: string) {
    return this.get(op.RegisterDocument, {
      input: { eventId, attendees: people(size), inviteCode, waitIfFull: true },
    });
  }

  update(id: string, input: object) {
    return this.send(op.UpdateEventDocument, { id, input });
  }
}

/** An account with a session, made in SQL because hashing a password is slow. It cannot sign in. */
export async function newUser(url: string, databaseUrl: string) {
  const [token, email] = [newSecret("fcs"), `${unique("u")}@example.org`];
  const [row] = await sql<{ account_id: string }>(
    databaseUrl,
    `with made as (insert into account (email, name, password_hash) values ($1, 'User', '') returning id)
     insert into session select $2, now() + interval '1 day', id from made returning account_id`,
    [email, digest(token)],
  );
  return new Client(url, token, row?.account_id, email);
}

/** An account that can sign in, with `PASSWORD`. */
export async function signUp(url: string, email = `${unique("u")}@example.org`) {
  const input = { email, name: "Ada", password: PASSWORD };
  const { token, account } = await new Client(url).get(op.SignUpDocument, { input });
  return new Client(url, token, account.id, email);
}

/** A server on a new database. */
export async function startApi(env: Record<string, string> = {}) {
  const databaseUrl = await newDatabase();
  const server = await startServer({ DATABASE_URL: databaseUrl, ...env });
  return {
    server,
    databaseUrl,
    stranger: new Client(server.url),
    user: () => newUser(server.url, databaseUrl),
    sql: <Row = Record<string, unknown>>(text: string, values?: unknown[]) =>
      sql<Row>(databaseUrl, text, values),
  };
}

const INVARIANTS = {
  "seats are counted":
    "event e where seats_taken <> (select count(*) from registration where event_id = e.id and group_id is null)",
  "those who wait are counted":
    "event e where waiting <> (select count(*) from registration where event_id = e.id and group_id is not null)",
  "a group has its members":
    "waiting_group g where size = 0 or size <> (select count(*) from registration where group_id = g.id)",
  "no group waits that fits": `waiting_group g join event e on e.id = g.event_id where size <= capacity - seats_taken
    and status = 'PUBLISHED' and least(ends_at, registration_closes_at) > now()`,
  "scores are counted": `event e where (review_count, score_sum) <>
    (select count(*), coalesce(sum(score), 0) from review where event_id = e.id)`,
  "seats fit": "event where seats_taken > capacity",
  "uses are counted": "invite i where uses <> (select count(*) from registration where invite_id = i.id)",
  "uses fit": "invite where uses > max_uses",
  "an invite is its event's":
    "registration r join invite i on i.id = r.invite_id where i.event_id <> r.event_id",
  "organizers are counted":
    "event e where organizers_count <> (select count(*) from event_organizers where event_id = e.id)",
  "organizers are 1 to 10": "event where organizers_count not between 1 and 10",
  "keys are counted":
    "account a where api_keys_count <> (select count(*) from api_key where account_id = a.id)",
  "an event ends after it starts": "event where ends_at <= starts_at",
  "an event fits its venue":
    "event e join venue v on v.id = e.venue_id where e.capacity > v.capacity and status <> 'CANCELLED' and ends_at > now()",
  "events do not overlap": `event a join event b on a.venue_id = b.venue_id and a.id < b.id
    where a.status <> 'CANCELLED' and b.status <> 'CANCELLED' and a.starts_at < b.ends_at and b.starts_at < a.ends_at`,
  "a draft has no seats": "event where status = 'DRAFT' and seats_taken > 0",
  "an attendee has one seat": "registration group by event_id, attendee_id having count(*) > 1",
  "a registration's account is its attendee's":
    "registration r join attendee a on a.id = r.attendee_id where r.account_id <> a.account_id",
  "events are listed for their viewers, by their tags": `(
    select case when status = 'DRAFT' or cancelled_as_draft then o.account_id else '${NIL}' end as viewer_id,
      tag_id, status, starts_at, e.id as event_id
    from event e join event_organizers o on o.event_id = e.id
    join (select event_id, tag_id from event_tag union select id, '${NIL}' from event) t on t.event_id = e.id
  ) due full join event_listing l using (viewer_id, tag_id, status, starts_at, event_id)
  where due.event_id is null or l.event_id is null`,
  "slugs differ": "event group by slug having count(*) > 1",
  "tags differ": "tag group by name having count(*) > 1",
  "an event has at most 10 tags": "event_tag group by event_id having count(*) > 10",
};

/** The names of the invariants that some row breaks. */
export async function brokenInvariants(databaseUrl: string) {
  const selects = Object.entries(INVARIANTS).map(
    ([name, rows]) => `select '${name.replaceAll("'", "''")}' as name where exists (select from ${rows})`,
  );
  return (await sql<{ name: string }>(databaseUrl, selects.join(" union all "))).map(({ name }) => name);
}
