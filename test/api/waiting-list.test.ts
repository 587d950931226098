import fc from "fast-check";
import { afterEach, expect, test } from "vitest";
import { at, brokenInvariants, op, PAST, people, startApi, type Client } from "../support/api.js";
import { SEED } from "../support/arbitrary.js";
import { contents, sql, whileHolding } from "../support/database.js";
import { outcome, times, value } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi();
const second = await startServer({ DATABASE_URL: api.databaseUrl });
const [host, guest] = [await api.user(), await api.user()];

afterEach(async () => {
  expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
});

type Group = readonly { id: string }[];

const cancel = ([first]: Group, client = guest) =>
  client.get(op.CancelRegistrationDocument, { id: first?.id });

/** Each group's position, or 0 if it has seats. All of its members must agree. */
async function positions(groups: Group[]) {
  const pages = await Promise.all(
    ["CONFIRMED", "WAITING"].map((status) =>
      guest.get(op.MyRegistrationsDocument, { status, first: 100, eventId }),
    ),
  );
  const nodes = pages.flatMap(({ registrations }) => registrations.nodes);
  return groups.flatMap((group) => [
    ...new Set(
      nodes.filter(({ id }) => group.some((one) => one.id === id)).map(({ position }) => position ?? 0),
    ),
  ]);
}

let eventId = "";

/** An event, and groups of these sizes that have come in that order. */
async function eventWith(capacity: number, sizes: number[]) {
  const event = await host.event({ capacity });
  eventId = event.id;
  const groups = [];
  for (const size of sizes) groups.push(await guest.join(event.id, size));
  return { ...event, groups };
}

test("a group that fits is seated, and one that does not waits whole, unseen by old clients", async () => {
  const { id, slug, groups } = await eventWith(3, [2, 2, 1, 1]);
  expect(
    groups.map((group) => group.map(({ status, position, event }) => [status, position, event.seatsTaken])),
  ).toEqual([
    times(2, () => ["CONFIRMED", null, 2]),
    times(2, () => ["WAITING", 1, 2]),
    [["CONFIRMED", null, 3]],
    [["WAITING", 2, 3]],
  ]);
  expect(await host.get(op.EventDocument, { slug })).toMatchObject({ seatsTaken: 3, waiting: 3 });
  expect((await host.get(op.EventRegistrationsDocument, { slug })).registrations?.nodes).toMatchObject(
    times(3, () => ({ status: "CONFIRMED" })),
  );
  expect(outcome(await guest.register(id))).toEqual({ "input.attendees": "FULL capacity=3 remaining=0" });
  const { name, email } = groups[1]?.[0]?.attendee ?? {};
  expect(
    outcome(
      await guest.send(op.RegisterDocument, {
        input: { eventId: id, attendees: [{ name, email }], waitIfFull: true },
      }),
    ),
  ).toEqual({
    "input.attendees.0.email": "TAKEN",
  });
});

test("free seats go to the oldest groups that fit", async () => {
  const { id, groups } = await eventWith(1, [1, 3, 2, 1, 1, 2]);
  expect(await positions(groups)).toEqual([0, 1, 2, 3, 4, 5]);
  await cancel(groups.shift() ?? []);
  expect(await positions(groups)).toEqual([1, 2, 0, 3, 4]);
  expect(value(await host.update(id, { capacity: 5 }))).toMatchObject({ seatsTaken: 5, waiting: 4 });
  expect(await positions(groups)).toEqual([0, 1, 0, 0, 2]);
});

test("a group that shrinks keeps its place, is seated if it then fits, and goes with its last member", async () => {
  const { groups } = await eventWith(2, [1, 3, 2]);
  const [, three = [], two = []] = groups;
  await cancel(three);
  expect(await positions(groups)).toEqual([0, 1, 2]);
  await cancel(two);
  expect(await positions(groups)).toEqual([0, 1, 0]);
  for (const one of three.slice(1)) await cancel([one], host);
  expect(await api.sql("select from waiting_group where event_id = $1", [eventId])).toEqual([]);
});

test("those who wait hold their invite's uses", async () => {
  const { id } = await eventWith(1, [1]);
  await host.get(op.CreateInviteDocument, { input: { eventId: id, code: "CODE", maxUses: 2 } });
  const waiting = await guest.join(id, 2, "code");
  const another = { input: { eventId: id, attendees: people(1), inviteCode: "code", waitIfFull: true } };
  expect(await guest.try(op.RegisterDocument, another)).toEqual({
    "input.inviteCode": "FULL capacity=2 remaining=0",
  });
  await cancel(waiting);
  expect(await guest.try(op.RegisterDocument, another)).toBe("ok");
});

test("nobody registers or is seated outside the times of registration, and reopening seats those who waited", async () => {
  const { id, groups } = await eventWith(1, [1, 1]);
  const closed = { "input.eventId": "CLOSED" };
  await host.update(id, { registrationClosesAt: PAST.endsAt });
  await cancel(groups.shift() ?? []);
  expect([await positions(groups), outcome(await guest.register(id))]).toEqual([[1], closed]);
  await host.update(id, { registrationClosesAt: null, registrationOpensAt: at(-1) });
  expect([await positions(groups), outcome(await guest.register(id))]).toEqual([[0], closed]);
  expect(outcome(await host.update(id, { registrationClosesAt: at(-2) }))).toEqual({
    "input.registrationClosesAt": "OUT_OF_ORDER after=registrationOpensAt",
  });
});

test("a cancelled event seats nobody, and a dry run leaves no trace", async () => {
  const { id, groups } = await eventWith(1, [1, 1]);
  const before = await contents(api.databaseUrl);
  await host.send(op.UpdateEventDocument, { id, input: { capacity: 2 }, dryRun: true });
  expect(await contents(api.databaseUrl)).toEqual(before);
  await host.update(id, { status: "CANCELLED" });
  await cancel(groups.shift() ?? []);
  expect(await positions(groups)).toEqual([1]);
});

test("raw SQL seats too, and a newcomer who races it does not jump the queue", async () => {
  const { id, groups } = await eventWith(1, [1, 1]);
  const removal = `delete from registration where id = '${groups.shift()?.[0]?.id ?? ""}'`;
  groups.push(await whileHolding(api.databaseUrl, removal, () => guest.join(id)));
  expect(await positions(groups)).toEqual([0, 1]);
});

test("a group that joins while a seat is being freed gets it", async () => {
  const { id, groups } = await eventWith(1, [1]);
  const removal = `delete from registration where id = '${groups[0]?.[0]?.id ?? ""}'`;
  expect(await whileHolding(api.databaseUrl, removal, () => guest.join(id))).toMatchObject([
    { status: "CONFIRMED" },
  ]);
});

test("groups that join together keep the places that they were told, and are listed in that order", async () => {
  const { id, slug } = await eventWith(1, [1]);
  const joined = await Promise.all(
    times(24, (index) => (index % 2 ? guest.via(second.url) : guest).join(id)),
  );
  const { registrations } = await host.get(op.EventRegistrationsDocument, {
    slug,
    status: "WAITING",
    first: 24,
  });
  expect(await positions(joined)).toEqual(joined.map(([one]) => one?.position));
  expect(registrations?.nodes.map(({ position }) => position)).toEqual(times(24, (index) => index + 1));
});

test("any seeded sequence leaves the list that a plain model of it has", async () => {
  const { id } = await eventWith(4, []);
  const model = { capacity: 4, seated: [] as Group[], waiting: [] as Group[] };
  const free = () => model.capacity - model.seated.flat().length;
  for (const [kind, n] of fc.sample(fc.noBias(fc.tuple(fc.nat(5), fc.nat(999))), {
    seed: SEED,
    numRuns: 70,
  })) {
    const all = [...model.seated, ...model.waiting].flat();
    if (kind < 2 || all.length === 0) model.waiting.push(await guest.join(id, 1 + (n % 4)));
    else if (kind < 5) {
      const gone = await cancel(all.slice(n % all.length));
      const without = (groups: Group[]) =>
        groups.map((group) => group.filter((one) => one.id !== gone)).filter(({ length }) => length);
      Object.assign(model, { seated: without(model.seated), waiting: without(model.waiting) });
    } else
      model.capacity = value(
        await host.update(id, { capacity: Math.max(1, model.capacity - free()) + (n % 5) }),
      ).capacity;
    model.waiting = model.waiting.filter((group) => group.length > free() || !model.seated.push(group));
    expect(await positions([...model.seated, ...model.waiting])).toEqual([
      ...model.seated.map(() => 0),
      ...model.waiting.map((_, index) => index + 1),
    ]);
  }
});

test("across two processes, no commit oversells, splits a group or leaves one waiting that fits", async () => {
  const events = await Promise.all(times(2, () => host.event({ capacity: 6 })));
  const groups: string[][] = [];
  const cancelled = new Set<string>();
  const operations: ((client: Client, id: string, n: number) => Promise<unknown>)[] = [
    ...[true, true, false].map((waitIfFull) => async (client: Client, id: string, n: number) => {
      const reply = await client.send(op.RegisterDocument, {
        input: { eventId: id, attendees: people(1 + (n % 4)), waitIfFull },
      });
      if (reply.data?.register) groups.push(reply.data.register.map((one) => one.id));
      return outcome(reply);
    }),
    ...times(4, () => async (client: Client, _: string, n: number) => {
      const open = groups
        .flat()
        .filter((id) => !cancelled.has(id))
        .slice(0, 20);
      const reply = await client.send(op.CancelRegistrationDocument, { id: open[n % open.length] ?? "" });
      if (reply.data?.cancelRegistration) cancelled.add(reply.data.cancelRegistration);
      return outcome(reply);
    }),
    async (client, id, n) => outcome(await host.via(client.url).update(id, { capacity: 1 + (n % 14) })),
  ];
  const steps = fc.sample(fc.noBias(fc.tuple(fc.nat(7), fc.nat(1), fc.nat(999))), {
    seed: SEED,
    numRuns: 500,
  });
  const seen = new Set<string>();
  const worker = async (index: number) => {
    for (let step = steps.pop(); step; step = steps.pop()) {
      const result = await operations[step[0]]?.(
        index % 2 ? guest.via(second.url) : guest,
        events[step[1]]?.id ?? "",
        step[2],
      );
      seen.add(/\b[A-Z_]{4,}|ok/.exec(JSON.stringify(result))?.[0] ?? "");
    }
  };
  const watcher = async () => {
    do {
      expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
      const rows = await sql<{ id: string; waits: boolean }>(
        api.databaseUrl,
        "select id, group_id is not null as waits from registration",
      );
      const waits = new Map(rows.map((row) => [row.id, row.waits]));
      expect(
        groups.filter((ids) => ids.some((id) => waits.get(id)) && ids.some((id) => waits.get(id) === false)),
      ).toEqual([]);
    } while (steps.length > 0);
  };
  await Promise.all([...times(10, worker), watcher()]);

  expect([...seen].sort()).toEqual(["FULL", "NOT_FOUND", "TOO_SMALL", "ok"]);
  const stored = await api.sql<{ id: string }>("select id from registration where event_id = any($1)", [
    events.map(({ id }) => id),
  ]);
  expect(stored.map(({ id }) => id).sort()).toEqual(
    groups
      .flat()
      .filter((id) => !cancelled.has(id))
      .sort(),
  );
});
