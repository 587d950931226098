import { describe, expect, test } from "vitest";
import { brokenInvariants, Client, op, PASSWORD, person, startApi } from "../support/api.js";
import { databaseOfRelease, sql, together } from "../support/database.js";
import { outcome, tally, value } from "../support/http.js";
import { startServer } from "../support/server.js";

const TAKEN = { "input.attendees.0.email": "TAKEN" };
const DOTTED = "İnci@example.org".toLowerCase();
const SPELLINGS = [
  [DOTTED, "inci@example.org"],
  ["o'?kim@bücher.example", "o'?kim@xn--bcher-kva.example"],
  ["ｔａｒｏ@example.jp", "taro@example.jp"],
  ["νικος.π@example.gr", "ΝΙΚΟΣ.Π@example.gr".toLowerCase()],
] as const;

const group = (...emails: string[]) => emails.map((email) => ({ name: "N", email }));

async function attendeesAt(host: Client, slug: string) {
  const reply = await host.send(
    `{ event(slug: "${slug}") { registrations { nodes { id attendee { id email } } } } }`,
  );
  type Nodes = { id: string; attendee: { id: string; email: string } }[];
  return (value(reply) as { registrations: { nodes: Nodes } }).registrations.nodes;
}

const api = await startApi();

describe.each(SPELLINGS.flatMap((pair) => [pair, pair.toReversed()]))("%s, and then %s", (first, second) => {
  test("take one seat, and cannot be in one group", async () => {
    const ada = await api.user();
    const { id } = await ada.event({ capacity: 2 });
    expect(outcome(await ada.register(id, group(first, second)))).toEqual({
      "input.attendees.1.email": "DUPLICATE",
    });
    expect(outcome(await ada.register(id, [...group(first), person()]))).toBe("ok");
    expect(outcome(await ada.register(id, group(second)))).toEqual(TAKEN);
    const input = { eventId: id, attendees: group(second), waitIfFull: true };
    expect(await ada.try(op.RegisterDocument, { input })).toEqual(TAKEN);
  });

  test("are one attendee, and each registration keeps its spelling", async () => {
    const ada = await api.user();
    const [one, other] = [await ada.event(), await ada.event()];
    value(await ada.register(one.id, group(first)));
    value(await ada.register(other.id, group(second)));
    const [[before], [after]] = [await attendeesAt(ada, one.slug), await attendeesAt(ada, other.slug)];
    expect(before?.attendee.email).toBe(first);
    expect(after?.attendee).toEqual({ id: before?.attendee.id, email: second });
    const list = await fetch(new URL(`/events/${other.slug}/registrations.csv`, ada.url), {
      headers: { authorization: `Bearer ${ada.token ?? ""}` },
    });
    expect(await list.text()).toContain(`,${second},`);
  });

  test("take one seat when both come at once", async () => {
    const ada = await api.user();
    const [one, other] = [await ada.event(), await ada.event()];
    const calls = [
      () => ada.register(one.id, group(first)),
      () => ada.register(other.id, group(second)),
      () => ada.register(one.id, group(second)),
    ];
    expect(tally(await together(api.databaseUrl, "attendee", calls))).toEqual({
      ok: 2,
      "input.attendees.0.email: TAKEN": 1,
    });
    expect(await sql(api.databaseUrl, "select from attendee where account_id = $1", [ada.id])).toHaveLength(
      1,
    );
  });
});

test("an attendee whom SQL inserted with no key is found as typed", async () => {
  const ada = await api.user();
  await sql(api.databaseUrl, "insert into attendee (account_id, name, email) values ($1, 'N', $2)", [
    ada.id,
    DOTTED,
  ]);
  const { id } = await ada.event();
  expect(outcome(await ada.register(id, group(DOTTED)))).toBe("ok");
  expect(outcome(await ada.register(id, group(DOTTED)))).toEqual(TAKEN);
});

/** Upgrades a dump in which Ada has these attendees seated at the event "old". */
async function upgraded(version: string, seated: string[]) {
  const url = await databaseOfRelease(version);
  await sql(
    url,
    `with ada as (select id from account where email = 'ada@example.org'),
       old as (insert into event (slug, title, starts_at, ends_at, capacity, status, invite_only)
         values ('old', 'Old', '2200-01-01', '2200-01-02', 10, 'PUBLISHED', false) returning id)
     insert into event_organizers (event_id, account_id) select old.id, ada.id from old, ada`,
  );
  const attendees = await sql<{ id: string; email: string }>(
    url,
    `insert into attendee (account_id, name, email)
     select id, 'N', given from account, unnest($1::text[]) given where email = 'ada@example.org' returning id, email`,
    [seated],
  );
  const [{ event_id: eventId } = { event_id: "" }] = await sql<{ event_id: string }>(
    url,
    `insert into registration (event_id, attendee_id)
     select e.id, a.id from event e, attendee a where slug = 'old' and email = any($1) returning event_id`,
    [seated],
  );
  const stranger = new Client((await startServer({ DATABASE_URL: url })).url);
  const input = { email: "ada@example.org", password: PASSWORD };
  const ada = new Client(stranger.url, (await stranger.get(op.SignInDocument, { input })).token);
  const idOf = (email: string) => attendees.find((attendee) => attendee.email === email)?.id;
  return { url, ada, eventId, idOf };
}

test.each(["0.1.0", "0.2.0", "0.3.0", "0.4.0"])("a seat of %s is not taken again", async (version) => {
  const stored = SPELLINGS.map(([first]) => first);
  const { url, ada, eventId } = await upgraded(version, stored);
  for (const email of ["İnci@example.org", ...SPELLINGS.flat()])
    expect(outcome(await ada.register(eventId, group(email)))).toEqual(TAKEN);
  const emails = (await attendeesAt(ada, "old")).map(({ attendee }) => attendee.email);
  expect(emails.toSorted()).toEqual(stored.toSorted());
  expect(await brokenInvariants(url)).toEqual([]);
});

describe("where an account has an attendee for each spelling", () => {
  const [pair] = SPELLINGS;

  test("both keep their seats, and either's seat is the other's", async () => {
    const { ada, eventId, idOf } = await upgraded("0.4.0", [...pair]);
    const seats = await attendeesAt(ada, "old");
    expect(seats.map(({ attendee }) => attendee)).toEqual(
      expect.arrayContaining(pair.map((email) => ({ id: idOf(email), email }))),
    );
    for (const { id } of seats) {
      for (const email of pair) expect(outcome(await ada.register(eventId, group(email)))).toEqual(TAKEN);
      await ada.get(op.CancelRegistrationDocument, { id });
    }
    for (const email of pair) {
      const { id, slug } = await ada.event();
      value(await ada.register(id, group(email)));
      expect(await attendeesAt(ada, slug)).toMatchObject([{ attendee: { id: idOf(email), email } }]);
      for (const again of pair) expect(outcome(await ada.register(id, group(again)))).toEqual(TAKEN);
    }
  });

  test("they take one seat when both come at once, through two servers", async () => {
    const { url, ada } = await upgraded("0.4.0", [...pair]);
    const second = ada.via((await startServer({ DATABASE_URL: url })).url);
    for (const inviteCode of [undefined, "VIP1"]) {
      const { id: eventId } = await ada.event();
      await ada.get(op.CreateInviteDocument, { input: { eventId, code: "VIP1", maxUses: 10 } });
      const calls = [ada, second].flatMap((client) =>
        pair.map((email) => () => client.register(eventId, group(email), inviteCode)),
      );
      expect(tally(await together(url, "registration", calls))).toEqual({
        ok: 1,
        "input.attendees.0.email: TAKEN": 3,
      });
    }
  });
});
