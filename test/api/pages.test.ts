import { expect, test } from "vitest";
import { Caller } from "../../src/api/accounts/caller.js";
import { entities } from "../../src/api/entities.js";
import { buildApiSchema } from "../../src/api/schema.js";
import { at, op, startApi, type Client } from "../support/api.js";
import { outcome, times } from "../support/http.js";
import { openOrm, serve } from "../support/layer.js";

const api = await startApi();
const [busy, other] = [await api.user(), await api.user()];
const [venue, big] = [await busy.venue(), await busy.event({ capacity: 5000, tags: ["common"] })];
await api.sql(`
  with made as (
    insert into event (slug, title, description, starts_at, ends_at, capacity, status, venue_id)
    select 'event-' || n, 'Event', 'Long text', now() + n * interval '1 hour', now() + (n + 1) * interval '1 hour', 1,
      case when n <= 3000 then 'DRAFT' else 'PUBLISHED' end, '${venue.id}'
    from generate_series(1, 6000) n returning id)
  insert into event_organizers select id, '${busy.id}' from made;
  insert into event_tag (event_id, tag_id) select e.id, t.id from event e, tag t where e.id <> '${big.id}';
  insert into attendee (account_id, name, email) select '${busy.id}', 'Guest', n || '@a.org' from generate_series(1, 5000) n;
  insert into registration (event_id, attendee_id) select '${big.id}', id from attendee;
  analyze`);

let sent: [string, unknown[]][] = [];
const { em } = await openOrm(entities, api.databaseUrl, {
  onQuery: (sql, params) => (sent.push([sql, params]), sql),
});
const schema = buildApiSchema();

interface Plan {
  "Relation Name"?: string;
  "Actual Rows": number;
  "Actual Loops": number;
  "Rows Removed by Filter"?: number;
  Plans?: Plan[];
}

function rowsRead({ Plans = [], ...plan }: Plan): number {
  const own = (plan["Actual Rows"] + (plan["Rows Removed by Filter"] ?? 0)) * plan["Actual Loops"];
  return Plans.reduce((sum, inner) => sum + rowsRead(inner), plan["Relation Name"] ? own : 0);
}

/** How many rows PostgreSQL reads for the query's statements. */
async function rowsFor(client: Client, query: string) {
  const caller = new Caller(em, `Bearer ${client.token ?? ""}`, "");
  await caller.accountId();
  const send = await serve(schema, { em: em.fork(), caller });
  sent = [];
  expect(outcome(await send(query))).toBe("ok");
  let rows = 0;
  for (const [sql, params] of sent) {
    const [result] = await api.sql<{ "QUERY PLAN": [{ Plan: Plan }] }>(
      `explain (analyze, format json) ${em.getPlatform().formatQuery(sql, params)}`,
    );
    rows += result ? rowsRead(result["QUERY PLAN"][0].Plan) : NaN;
  }
  return rows;
}

const events = (filter: string) => `{ events(filter: { ${filter} }) { nodes { id } } }`;

test.each([
  ["past other people's drafts", other, events("")],
  ["of one's own drafts", busy, events("")],
  ["for 100 unknown tags", busy, events(`tags: ${JSON.stringify(times(100, String))}`)],
  ["for a tag that those drafts have", other, events('tags: ["common"]')],
  ["for a common tag, late", busy, events(`tags: ["common"], from: "${at(0)}"`)],
  ["of an account's registrations", busy, "{ me { registrations { nodes { id } } } }"],
  ["of one status among many of another", busy, events("statuses: [CANCELLED]")],
  [
    "of those that have not ended",
    other,
    events(`endsAfter: "${new Date(Date.now() + 5000 * 3_600_000).toISOString()}"`),
  ],
  ["for a rare word", other, events('text: "meetup"')],
  ["of one's own events among many of others", other, "{ me { events { nodes { id } } } }"],
  ["of a waiting list behind many seats", busy, "{ me { registrations(status: WAITING) { nodes { id } } } }"],
  [
    "of one's registrations for an event",
    busy,
    `{ me { registrations(eventId: "${big.id}") { nodes { id } } } }`,
  ],
  ["of an event's registrations", busy, `{ event(slug: "${big.slug}") { registrations { nodes { id } } } }`],
  ["of a venue's bookings", busy, "{ venues { nodes { bookings { nodes { id } } } } }"],
])("a page of 20 %s reads about as many rows", async (_, client, query) => {
  expect(await rowsFor(client, query)).toBeLessThan(100);
});

test("a small page is not read at the size of a large one beside it", async () => {
  const pages = times(20, (index) => `a${index}: registrations(first: 1) { __typename }`).join(" ");
  expect(await rowsFor(busy, `{ me { ${pages} registrations(first: 100) { __typename } } }`)).toBe(
    20 * 2 + 101,
  );
});

test("a long text is read only if it is selected", async () => {
  await rowsFor(other, "{ events { nodes { title venue { name } reviews { nodes { score } } } } }");
  expect(sent.map(([sql]) => sql).join()).not.toMatch(/description|website|"text"|select t\.\* from \w/);
  const { nodes } = await other.get(op.EventsDocument, { first: 1 });
  expect(nodes).toMatchObject([{ slug: "event-3001", description: "Long text" }]);
});

test("an event with several of the tags comes once, and the listing follows raw SQL too", async () => {
  const { id } = await other.event({ tags: ["one", "two"], status: "DRAFT" });
  const found = async (client: Client) =>
    (await client.get(op.EventsDocument, { filter: { tags: ["one", "two"] } })).nodes.map((node) => node.id);
  expect([await found(other), await found(busy)]).toEqual([[id], []]);
  await api.sql("update event_organizers set account_id = $1 where event_id = $2", [busy.id, id]);
  expect([await found(other), await found(busy)]).toEqual([[], [id]]);
  await api.sql("update event set status = 'PUBLISHED' where id = $1", [id]);
  expect(await found(api.stranger)).toEqual([id]);
  await api.sql("delete from tag where name in ('one', 'two')");
  expect(await api.sql("select from event_listing where event_id = $1", [id])).toHaveLength(1);
});
