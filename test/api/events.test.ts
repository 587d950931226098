import { describe, expect, test } from "vitest";
import { at, eventInput, NO_ID, op, people, startApi } from "../support/api.js";
import { unique } from "../support/database.js";
import { outcome, times, value } from "../support/http.js";

const api = await startApi();
const owner = await api.user();
const other = await api.user();
const create = (fields: object) => owner.try(op.CreateEventDocument, { input: eventInput(fields) });
const update = async (id: string, input: object) => outcome(await owner.update(id, input));
const SLUG = "INVALID_FORMAT pattern=^[a-z0-9]+(?:-[a-z0-9]+)*$";
const DATE_TIME = "INVALID_FORMAT format=date-time";

describe("createEvent", () => {
  test.each([
    [{ slug: "ab" }, { "input.slug": "TOO_SHORT min=3" }],
    [{ slug: "a".repeat(61) }, { "input.slug": "TOO_LONG max=60" }],
    ...["Abc", "a--b", "-ab", "ab-", "a b"].map((slug) => [{ slug }, { "input.slug": SLUG }] as const),
    [{ title: " " }, { "input.title": "BLANK" }],
    [
      { title: "t".repeat(121), description: "d".repeat(5001) },
      { "input.title": "TOO_LONG max=120", "input.description": "TOO_LONG max=5000" },
    ],
    [{ endsAt: at(0) }, { "input.endsAt": "OUT_OF_ORDER after=startsAt" }],
    [{ startsAt: "" }, { "input.startsAt": "REQUIRED" }],
    ...["2100-01-01T00:00:00", "2100-02-30T00:00:00Z", "0000-01-01T00:00:00Z", 5].map(
      (startsAt) => [{ startsAt }, { "input.startsAt": DATE_TIME }] as const,
    ),
    [{ capacity: 0 }, { "input.capacity": "TOO_SMALL min=1" }],
    [{ venueId: NO_ID }, { "input.venueId": "NOT_FOUND" }],
    [{ venueId: "" }, "ok"],
    [{ tags: times(11, () => "") }, { "input.tags": "TOO_MANY max=10" }],
    [
      { tags: ["a", " ", "A ", "t".repeat(31)] },
      { "input.tags.1": "BLANK", "input.tags.2": "DUPLICATE", "input.tags.3": "TOO_LONG max=30" },
    ],
    [{ status: "CANCELLED" }, { "input.status": "INVALID_CHOICE choices=DRAFT,PUBLISHED" }],
  ] as const)("with %j", async (fields, expected) => {
    expect(await create(fields)).toEqual(expected);
  });

  test("it has its defaults, its first organizer and its tags in order, at any year", async () => {
    const times = { startsAt: "0001-01-01T02:00:00+02:00", endsAt: "9999-12-31T23:59:59.999Z" };
    const event = await owner.event({ ...times, status: undefined, tags: ["Zed", "ant"] });
    expect(event).toMatchObject({
      status: "DRAFT",
      inviteOnly: false,
      seatsTaken: 0,
      tags: ["zed", "ant"],
      organizers: [{ id: owner.id }],
    });
    expect(await owner.get(op.EventDocument, { slug: event.slug })).toEqual({
      ...event,
      startsAt: "0001-01-01T00:00:00.000Z",
    });
  });

  test("the entity's issues come in one reply", async () => {
    const [{ slug }, venue, foreign] = [await owner.event(), await owner.venue(), await other.venue()];
    expect(await create({ slug, endsAt: at(-1), venueId: venue.id, capacity: 101 })).toEqual({
      "input.slug": "TAKEN",
      "input.endsAt": "OUT_OF_ORDER after=startsAt",
      "input.capacity": "TOO_LARGE max=100",
    });
    expect(await create({ slug, venueId: foreign.id, capacity: 101 })).toEqual({
      "input.slug": "TAKEN",
      "input.venueId": "NOT_FOUND",
    });
  });

  test("events at a venue may be back to back, and a cancelled one frees its time", async () => {
    const { id: venueId } = await owner.venue();
    const first = await owner.event({ venueId, status: "DRAFT" });
    expect(await create({ venueId, startsAt: at(1), endsAt: at(3) })).toEqual({
      "input.startsAt": "OVERLAP",
    });
    const second = await owner.event({ venueId, startsAt: at(2), endsAt: at(3) });
    expect(await update(second.id, { startsAt: at(1) })).toEqual({ "input.startsAt": "OVERLAP" });
    expect(await update(second.id, { endsAt: at(4) })).toBe("ok");
    expect(await update(first.id, { status: "CANCELLED" })).toBe("ok");
    expect(await update(second.id, { startsAt: at(1) })).toBe("ok");
  });
});

describe("createEvents", () => {
  test("there are 1 to 100", async () => {
    expect(await owner.try(op.CreateEventsDocument, { inputs: [] })).toEqual({ inputs: "TOO_FEW min=1" });
    expect(await owner.try(op.CreateEventsDocument, { inputs: times(101, () => eventInput()) })).toEqual({
      inputs: "TOO_MANY max=100",
    });
    const inputs = times(100, (index) => eventInput({ tags: ["shared", `own${index}`] }));
    const events = await owner.get(op.CreateEventsDocument, { inputs });
    expect(events.map(({ tags }) => tags)).toEqual(times(100, (index) => ["shared", `own${index}`]));
  });

  test("they are checked against each other, and none is stored if one fails", async () => {
    const { id: venueId } = await owner.venue();
    const slug = unique();
    const inputs = [
      eventInput({ slug, venueId, tags: [slug] }),
      eventInput({ slug }),
      eventInput({ venueId: NO_ID }),
      eventInput({ venueId }),
    ];
    expect(await owner.try(op.CreateEventsDocument, { inputs })).toEqual({
      "inputs.1.slug": "DUPLICATE",
      "inputs.2.venueId": "NOT_FOUND",
      "inputs.3.startsAt": "OVERLAP",
    });
    expect(
      await api.sql("select from event where slug = $1 union all select from tag where name = $1", [slug]),
    ).toEqual([]);
  });
});

describe("updateEvent", () => {
  test("omitted keeps, null clears or is REQUIRED, and no default of the create input applies", async () => {
    const event = await owner.event({
      description: "d",
      inviteOnly: true,
      tags: ["a", "b"],
      venueId: (await owner.venue()).id,
    });
    expect(value(await owner.update(event.id, { title: "New" }))).toEqual({ ...event, title: "New" });
    expect(
      value(await owner.update(event.id, { description: null, venueId: null, tags: ["c", "a"] })),
    ).toMatchObject({
      description: null,
      venue: null,
      tags: ["c", "a"],
    });
    expect(value(await owner.update(event.id, { tags: ["a", "c"] })).tags).toEqual(["a", "c"]);
    expect(value(await owner.update(event.id, { tags: [] })).tags).toEqual([]);
    const required = ["slug", "title", "startsAt", "endsAt", "capacity", "tags", "inviteOnly", "status"];
    expect(await update(event.id, Object.fromEntries(required.map((name) => [name, null])))).toEqual(
      Object.fromEntries(required.map((name) => [`input.${name}`, "REQUIRED"])),
    );
    expect(await update(event.id, { endsAt: "" })).toEqual({ "input.endsAt": "REQUIRED" });
  });

  test("the slug is IMMUTABLE, the order is keyed at the end, and the capacity holds the seats", async () => {
    const event = await owner.event();
    await owner.register(event.id, people(3));
    expect(await update(event.id, { slug: event.slug, capacity: 3 })).toBe("ok");
    expect(await update(event.id, { slug: unique(), startsAt: at(2), capacity: 2 })).toEqual({
      "input.slug": "IMMUTABLE",
      "input.endsAt": "OUT_OF_ORDER after=startsAt",
      "input.capacity": "TOO_SMALL min=3",
    });
  });

  test("states follow their order, and a cancelled event is LOCKED", async () => {
    const { id } = await owner.event({ status: "DRAFT" });
    expect(await update(id, { status: "PUBLISHED" })).toBe("ok");
    expect(await update(id, { status: "DRAFT" })).toEqual({
      "input.status": "INVALID_TRANSITION from=PUBLISHED to=DRAFT",
    });
    expect(await update(id, { status: "CANCELLED" })).toBe("ok");
    for (const input of [
      { title: "x" },
      { status: "PUBLISHED" },
      { status: "CANCELLED" },
      { tags: ["x"] },
      {},
    ]) {
      expect(await update(id, input)).toEqual({ id: "LOCKED" });
    }
  });

  test("FORBIDDEN comes before any rule of the entity, and a draft is NOT_FOUND", async () => {
    const [published, draft] = [await owner.event(), await owner.event({ status: "DRAFT" })];
    expect(outcome(await other.update(published.id, { slug: "other" }))).toBe("FORBIDDEN");
    expect(outcome(await other.update(draft.id, {}))).toEqual({ id: "NOT_FOUND" });
    expect((await other.send(op.EventDocument, { slug: draft.slug })).data).toEqual({ event: null });
  });

  test("a second organizer may keep the venue, but may choose only their own", async () => {
    const [venue, second] = [await owner.venue(), await owner.venue()];
    const { id } = await owner.event({ venueId: venue.id });
    await owner.get(op.AddOrganizerDocument, { eventId: id, email: other.email });
    expect(outcome(await other.update(id, { venueId: venue.id, capacity: 101 }))).toEqual({
      "input.capacity": "TOO_LARGE max=100",
    });
    expect(outcome(await other.update(id, { venueId: second.id }))).toEqual({ "input.venueId": "NOT_FOUND" });
  });
});

test("only a draft is deleted, and its invites go with it", async () => {
  const [published, { id }] = [await owner.event(), await owner.event({ status: "DRAFT", tags: ["x"] })];
  await owner.get(op.CreateInviteDocument, { input: { eventId: id } });
  expect(await owner.try(op.DeleteEventDocument, { id: published.id })).toEqual({ id: "LOCKED" });
  expect(await owner.get(op.DeleteEventDocument, { id })).toBe(id);
  expect(
    await api.sql("select from invite where event_id = $1 union all select from event where id = $1", [id]),
  ).toEqual([]);
});

test("an event has 1 to 10 organizers", async () => {
  const { id: eventId } = await owner.event();
  const add = (email: string) => owner.try(op.AddOrganizerDocument, { eventId, email });
  const remove = (accountId: string) => owner.try(op.RemoveOrganizerDocument, { eventId, accountId });
  expect(await remove(owner.id)).toEqual({ accountId: "TOO_FEW min=1" });
  expect(await remove(other.id)).toEqual({ accountId: "NOT_FOUND" });
  expect(await add("nobody@example.org")).toEqual({ email: "NOT_FOUND" });
  expect(await add("nope")).toEqual({ email: "INVALID_FORMAT format=email" });
  const users = await Promise.all(times(9, api.user));
  for (const { email } of users) expect(await add(email.toUpperCase())).toBe("ok");
  expect(await add(owner.email)).toBe("ok");
  expect(await add(other.email)).toEqual({ email: "FULL capacity=10 remaining=0" });
  expect(await remove(owner.id)).toBe("ok");
  expect(await add(other.email)).toBe("FORBIDDEN");
});

test("createInvite", async () => {
  const [{ id: eventId }, second] = [await owner.event(), await owner.event()];
  const invite = (fields: object, by = owner) =>
    by.try(op.CreateInviteDocument, { input: { eventId, ...fields } });
  expect(
    await owner.get(op.CreateInviteDocument, { input: { eventId, code: " vip1 ", expiresAt: "" } }),
  ).toMatchObject({
    code: "VIP1",
    maxUses: 1,
    uses: 0,
    expiresAt: null,
  });
  expect((await owner.get(op.CreateInviteDocument, { input: { eventId } })).code).toMatch(/^[A-Z\d]{10}$/);
  expect(await invite({ code: "Vip1" })).toEqual({ "input.code": "TAKEN" });
  expect(await invite({ code: "Vip1", eventId: second.id })).toBe("ok");
  expect(await invite({ code: "abc", maxUses: 0 })).toEqual({
    "input.code": "TOO_SHORT min=4",
    "input.maxUses": "TOO_SMALL min=1",
  });
  expect(await invite({ code: "ab-cd" })).toEqual({ "input.code": "INVALID_FORMAT pattern=^[A-Z0-9]+$" });
  expect(await invite({ eventId: NO_ID })).toEqual({ "input.eventId": "NOT_FOUND" });
  expect(await invite({}, other)).toBe("FORBIDDEN");
  await owner.update(eventId, { status: "CANCELLED" });
  expect(await invite({})).toEqual({ "input.eventId": "LOCKED" });
});

describe("events", () => {
  test("pages follow the start time, through ties, and drafts are for their organizers", async () => {
    const tag = unique();
    const hours = [3, 1, 1, 1, 2];
    const inputs = hours.map((hour, index) =>
      eventInput({
        startsAt: at(hour),
        endsAt: at(9),
        tags: [tag],
        status: index === 4 ? "DRAFT" : "PUBLISHED",
      }),
    );
    const slugs = (await owner.get(op.CreateEventsDocument, { inputs })).map(({ slug }) => slug);
    const walk = async (client: typeof owner, filter: object, after?: string | null): Promise<string[]> => {
      const { nodes, pageInfo } = await client.get(op.EventsDocument, {
        filter: { tags: [tag.toUpperCase()], ...filter },
        first: 2,
        after,
      });
      return [
        ...nodes.map(({ slug }) => slug),
        ...(pageInfo.hasNextPage ? await walk(client, filter, pageInfo.endCursor) : []),
      ];
    };
    expect(await walk(owner, {})).toEqual([1, 2, 3, 4, 0].map((index) => slugs[index]));
    expect(await walk(api.stranger, {})).toEqual([1, 2, 3, 0].map((index) => slugs[index]));
    const early = await owner.get(op.EventsDocument, { filter: { tags: [tag] }, first: 1 });
    expect(await walk(owner, { from: at(3) }, early.pageInfo.endCursor)).toEqual([slugs[0]]);
    expect(await walk(owner, { from: at(1), to: at(2) })).toEqual(slugs.slice(1, 4));
    expect(await walk(owner, { from: at(2), to: at(3) })).toEqual([slugs[4]]);
  });

  test.each([
    [{}, "ok"],
    [{ filter: {} }, "ok"],
    [{ filter: { tags: [], from: "", to: null }, first: 100 }, "ok"],
    [{ filter: { from: at(1), to: at(1) } }, { "filter.to": "OUT_OF_ORDER after=from" }],
    [
      { first: 0, after: "nope" },
      { first: "TOO_SMALL min=1", after: "INVALID_FORMAT format=cursor" },
    ],
    [
      { first: 101, after: "" },
      { first: "TOO_LARGE max=100", after: "INVALID_FORMAT format=cursor" },
    ],
    [
      { after: Buffer.from(`2100-02-31T00:00:00.000Z ${NO_ID}`).toString("base64url") },
      { after: "INVALID_FORMAT format=cursor" },
    ],
  ])("with %j", async (variables, expected) => {
    expect(await api.stranger.try(op.EventsDocument, variables)).toEqual(expected);
  });

  test("a nested field's arguments are validated too", async () => {
    const { slug } = await owner.event();
    const reply = await owner.send(op.EventInvitesDocument, { slug, first: 0 });
    expect([reply.errors?.[0]?.path, outcome(reply)]).toEqual([
      ["event", "invites"],
      { first: "TOO_SMALL min=1" },
    ]);
  });
});
