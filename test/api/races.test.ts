import { afterEach, expect, test } from "vitest";
import {
  at,
  brokenInvariants,
  eventInput,
  op,
  people,
  person,
  startApi,
  type Client,
} from "../support/api.js";
import { connect, together, unique, untilBlocked } from "../support/database.js";
import { outcome, tally, times, value, type Reply } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi();
const second = await startServer({ DATABASE_URL: api.databaseUrl });
const user = await api.user();
const ROUNDS = 8;

type Call = (client: Client) => Promise<Reply<unknown>>;

/** The calls, in turn to each of two server processes. */
const spread = (calls: Call[], client = user) =>
  calls.map((call, index) => () => call(index % 2 ? client.via(second.url) : client));

const race = (calls: Call[], client = user) => Promise.all(spread(calls, client).map((call) => call()));

/** A race in which each call has passed every check that does not make it wait, as chance alone would seldom have it. */
const photoFinish = (table: string, calls: Call[]) => together(api.databaseUrl, table, spread(calls));

/** Each race runs both ways. */
function raceTest(
  name: string,
  round: (run: (table: string, calls: Call[]) => Promise<Reply<unknown>[]>) => Promise<void>,
) {
  test(name, async () => {
    for (let count = 0; count < ROUNDS; count++)
      await round(count % 2 ? photoFinish : (_, calls) => race(calls));
  });
}

afterEach(async () => {
  expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
});

raceTest("the last seats", async (run) => {
  const { id } = await user.event({ capacity: 5 });
  const replies = await run(
    "registration",
    times(8, () => (client) => client.register(id, people(2))),
  );
  expect(tally(replies)).toEqual({ ok: 2, "input.attendees: FULL capacity=5 remaining=1": 6 });
});

raceTest("the last uses of an invite", async (run) => {
  const { id } = await user.event({ inviteOnly: true });
  const { code } = await user.get(op.CreateInviteDocument, { input: { eventId: id, maxUses: 3 } });
  const replies = await run(
    "registration",
    times(8, () => (client) => client.register(id, people(1), code)),
  );
  expect(tally(replies)).toEqual({ ok: 3, "input.inviteCode: FULL capacity=3 remaining=0": 5 });
});

raceTest("the same attendee twice", async (run) => {
  const ada = person();
  // She is new at the first event, and known at the second.
  for (const { id } of [await user.event(), await user.event()]) {
    const replies = await run(
      "registration",
      times(4, () => (client) => client.register(id, [person(), ada])),
    );
    expect(tally(replies)).toEqual({ ok: 1, "input.attendees.1.email: TAKEN": 3 });
  }
});

raceTest("lowering the capacity against registering", async (run) => {
  const { id } = await user.event();
  const replies = await run("event", [
    (client) => client.update(id, { capacity: 2 }),
    (client) => client.register(id, people(3)),
  ]);
  expect([
    ["ok", { "input.attendees": "FULL capacity=2 remaining=2" }],
    [{ "input.capacity": "TOO_SMALL min=3" }, "ok"],
  ]).toContainEqual(replies.map(outcome));
});

raceTest("cancelling the event against registering", async (run) => {
  const { id, slug } = await user.event();
  const cancel: Call = (client) => client.update(id, { status: "CANCELLED" });
  const [cancelled, ...rest] = await run("event", [
    cancel,
    ...times(5, (): Call => (client) => client.register(id)),
  ]);
  const { ok = 0, ...refused } = tally(rest);
  expect(Object.keys(refused).filter((key) => key !== "input.eventId: CLOSED")).toEqual([]);
  // No seat was taken after the cancellation: it saw all that there are.
  expect(value(cancelled as Reply)).toMatchObject({ seatsTaken: ok });
  expect((await user.get(op.EventDocument, { slug })).seatsTaken).toBe(ok);
});

raceTest("one slot at a venue", async (run) => {
  const { id: venueId } = await user.venue();
  const replies = await run(
    "event",
    times(6, () => (client) => client.send(op.CreateEventDocument, { input: eventInput({ venueId }) })),
  );
  expect(tally(replies)).toEqual({ ok: 1, "input.startsAt: OVERLAP": 5 });
});

raceTest("lowering a venue's capacity against raising its event's", async (run) => {
  const venue = await user.venue();
  const { id } = await user.event({ venueId: venue.id });
  const replies = await run("event, venue", [
    (client) => client.send(op.UpdateVenueDocument, { id: venue.id, input: { capacity: 20 } }),
    (client) => client.update(id, { capacity: 80 }),
  ]);
  expect([
    ["ok", { "input.capacity": "TOO_LARGE max=20" }],
    [{ "input.capacity": "TOO_SMALL min=80" }, "ok"],
  ]).toContainEqual(replies.map(outcome));
});

raceTest("one slug", async (run) => {
  const inputs = () => [eventInput(), eventInput({ slug })];
  const slug = unique();
  const replies = await run(
    "event",
    times(6, () => (client) => client.send(op.CreateEventsDocument, { inputs: inputs() })),
  );
  expect(tally(replies)).toEqual({ ok: 1, "inputs.1.slug: TAKEN": 5 });
});

raceTest("the same new tags in opposite orders", async (run) => {
  const tags = times(10, () => unique());
  const orders = times(6, (index) => (index % 2 ? tags : tags.toReversed()));
  const replies = await run(
    "tag",
    orders.map(
      (order) => (client) => client.send(op.CreateEventDocument, { input: eventInput({ tags: order }) }),
    ),
  );
  expect(replies.map((reply) => value(reply as Reply))).toMatchObject(
    orders.map((order) => ({ tags: order })),
  );
  expect(await api.sql("select from tag where name = any($1)", [tags])).toHaveLength(10);
});

const helpers = await Promise.all(times(12, api.user));

raceTest("the eleventh organizer", async (run) => {
  const { id: eventId } = await user.event();
  await api.sql("insert into event_organizers select $1, unnest($2::uuid[])", [
    eventId,
    helpers.slice(4).map(({ id }) => id),
  ]);
  const calls = helpers.slice(0, 4).map(
    ({ email }): Call =>
      (client) =>
        client.send(op.AddOrganizerDocument, { eventId, email }),
  );
  expect(tally(await run("event_organizers", calls))).toEqual({
    ok: 1,
    "email: FULL capacity=10 remaining=0": 3,
  });
});

raceTest("the last two organizers removing each other", async (run) => {
  const [{ id: eventId }, partner = user] = [await user.event(), helpers[0]];
  await user.get(op.AddOrganizerDocument, { eventId, email: partner.email });
  const replies = await run("event_organizers", [
    (client) => client.send(op.RemoveOrganizerDocument, { eventId, accountId: partner.id }),
    (client) => partner.via(client.url).send(op.RemoveOrganizerDocument, { eventId, accountId: user.id }),
  ]);
  expect(tally(replies)).toEqual({ ok: 1, FORBIDDEN: 1 });
});

raceTest("the last two organizers each leaving", async (run) => {
  const [{ id: eventId }, partner = user] = [await user.event(), helpers[0]];
  await user.get(op.AddOrganizerDocument, { eventId, email: partner.email });
  const replies = await run("event_organizers", [
    (client) => client.send(op.RemoveOrganizerDocument, { eventId, accountId: user.id }),
    (client) => partner.via(client.url).send(op.RemoveOrganizerDocument, { eventId, accountId: partner.id }),
  ]);
  expect(tally(replies)).toEqual({ ok: 1, "accountId: TOO_FEW min=1": 1 });
});

raceTest("two updates that each move one end of an event", async (run) => {
  const { id } = await user.event({ startsAt: at(0), endsAt: at(10) });
  const replies = await run("event", [
    (client) => client.update(id, { startsAt: at(6) }),
    (client) => client.update(id, { endsAt: at(4) }),
  ]);
  expect(tally(replies)).toEqual({ ok: 1, "input.endsAt: OUT_OF_ORDER after=startsAt": 1 });
});

raceTest("deleting a venue against booking it", async (run) => {
  const { id } = await user.venue();
  const replies = await run("event, venue", [
    (client) => client.send(op.DeleteVenueDocument, { id }),
    (client) => client.send(op.CreateEventDocument, { input: eventInput({ venueId: id }) }),
  ]);
  expect([
    ["ok", { "input.venueId": "NOT_FOUND" }],
    [{ id: "IN_USE" }, "ok"],
  ]).toContainEqual(replies.map(outcome));
});

test("a registration that has read the event holds its cancellation up, and later ones queue behind that", async () => {
  const { id } = await user.event();
  const gate = await connect(api.databaseUrl);
  await gate.query("begin; lock table attendee in share mode");
  const early = user.register(id);
  await untilBlocked(api.databaseUrl, 1);
  const cancellation = user.via(second.url).update(id, { status: "CANCELLED" });
  await untilBlocked(api.databaseUrl, 2);
  const late = user.register(id);
  await untilBlocked(api.databaseUrl, 3);
  await gate.query("commit");
  await gate.end();
  expect([outcome(await early), value(await cancellation).seatsTaken, outcome(await late)]).toEqual([
    "ok",
    1,
    { "input.eventId": "CLOSED" },
  ]);
});
