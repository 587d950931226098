import { afterEach, describe, expect, test } from "vitest";
import { at, brokenInvariants, eventInput, op, PAST, person, startApi, type Client } from "../support/api.js";
import { unique, whileHolding } from "../support/database.js";
import { outcome, value, type Reply } from "../support/http.js";

const api = await startApi();
const [owner, partner, guest] = [await api.user(), await api.user(), await api.user()];

afterEach(async () => {
  expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
});

async function sharedEvent(fields?: object) {
  const event = await owner.event(fields);
  await owner.get(op.AddOrganizerDocument, { eventId: event.id, email: partner.email });
  return event;
}

async function seatAt(eventId: string, client = guest) {
  return value(await client.register(eventId))[0]?.id ?? "";
}

describe("a permission that is taken away while a mutation waits for its lock", () => {
  const whileRemoved = async (eventId: string, call: () => Promise<Reply<unknown>>) => {
    const removal = `select from event where id = '${eventId}' for update;
      delete from event_organizers where event_id = '${eventId}' and account_id = '${partner.id}'`;
    return outcome(await whileHolding(api.databaseUrl, removal, call));
  };

  test.each<[string, (eventId: string) => Promise<Reply<unknown>>]>([
    ["addOrganizer", (eventId) => partner.send(op.AddOrganizerDocument, { eventId, email: partner.email })],
    [
      "removeOrganizer",
      (eventId) => partner.send(op.RemoveOrganizerDocument, { eventId, accountId: owner.id }),
    ],
    ["updateEvent", (id) => partner.update(id, { title: "Mine" })],
    ["createInvite", (eventId) => partner.send(op.CreateInviteDocument, { input: { eventId } })],
  ])("stops %s", async (_, call) => {
    const event = await sharedEvent();
    expect(await whileRemoved(event.id, () => call(event.id))).toBe("FORBIDDEN");
    expect(await owner.get(op.EventDocument, { slug: event.slug })).toEqual(event);
  });

  test("stops deleteEvent", async () => {
    const { id } = await sharedEvent({ status: "DRAFT" });
    expect(await whileRemoved(id, () => partner.send(op.DeleteEventDocument, { id }))).toEqual({
      id: "NOT_FOUND",
    });
  });

  test("stops cancelRegistration", async () => {
    const event = await sharedEvent();
    const id = await seatAt(event.id);
    expect(await whileRemoved(event.id, () => partner.send(op.CancelRegistrationDocument, { id }))).toEqual({
      id: "NOT_FOUND",
    });
  });

  test("stops createReview", async () => {
    const { id: eventId } = await owner.event({ startsAt: PAST.startsAt });
    const cancellation = `delete from registration where id = '${await seatAt(eventId)}'`;
    const review = () => guest.send(op.CreateReviewDocument, { input: { eventId, score: 1 } });
    expect(outcome(await whileHolding(api.databaseUrl, cancellation, review))).toBe("FORBIDDEN");
  });

  test("stops removeBooking", async () => {
    const [{ id }, theirs] = [
      await sharedEvent({ venueId: (await owner.venue()).id }),
      await partner.venue(),
    ];
    const move = `update event set venue_id = '${theirs.id}' where id = '${id}'`;
    const reply = await whileHolding(api.databaseUrl, move, () =>
      owner.send(op.RemoveBookingDocument, { id }),
    );
    expect(outcome(reply)).toEqual({ id: "NOT_FOUND" });
  });
});

test("a draft that is cancelled stays private and can be deleted, unlike an event that was published", async () => {
  const [tag, venue] = [unique(), await owner.venue()];
  const draft = await owner.event({ status: "DRAFT", tags: [tag], venueId: venue.id });
  const published = await owner.event({ status: "DRAFT", tags: [tag], startsAt: at(1) });
  await owner.update(published.id, { status: "PUBLISHED" });
  for (const { id } of [draft, published]) value(await owner.update(id, { status: "CANCELLED" }));

  const listed = async (client: Client) =>
    (await client.get(op.EventsDocument, { filter: { tags: [tag] } })).nodes.map(({ id }) => id);
  expect(await listed(owner)).toEqual([draft.id, published.id]);
  for (const client of [guest, api.stranger]) {
    expect(await listed(client)).toEqual([published.id]);
    expect((await client.send(op.EventDocument, { slug: draft.slug })).data).toEqual({ event: null });
  }
  expect([
    outcome(await guest.register(draft.id)),
    outcome(await guest.update(draft.id, {})),
    await guest.try(op.DeleteVenueDocument, { id: venue.id }),
  ]).toEqual([{ "input.eventId": "NOT_FOUND" }, { id: "NOT_FOUND" }, { id: "NOT_FOUND" }]);

  expect(outcome(await owner.update(draft.id, { status: "PUBLISHED" }))).toEqual({ id: "LOCKED" });
  expect(await owner.try(op.DeleteEventDocument, { id: published.id })).toEqual({ id: "LOCKED" });
  expect(await owner.get(op.DeleteEventDocument, { id: draft.id })).toBe(draft.id);
});

test("a name that is given for one event changes nothing on another's guest list", async () => {
  const [first, second, { email }] = [await owner.event(), await partner.event(), person()];
  const guestList = async (organizer: Client, slug: string) => {
    const fields = "id name diet createdAt attendee { id name email }";
    return value(
      await organizer.send(`{ event(slug: "${slug}") { registrations { nodes { ${fields} } } } }`),
    );
  };
  const only = (name: string) => ({ registrations: { nodes: [{ name, attendee: { name, email } }] } });
  await guest.register(first.id, [{ name: "Robin", email }]);
  const before = await guestList(owner, first.slug);
  await guest.register(second.id, [{ name: "Kim", email }]);
  expect([before, await guestList(partner, second.slug)]).toMatchObject([only("Robin"), only("Kim")]);
  expect(await guestList(owner, first.slug)).toEqual(before);
});

test("once an event has ended, only its organizers cancel a registration", async () => {
  const event = await owner.event({ startsAt: PAST.startsAt });
  const [during, after, own] = [
    await seatAt(event.id),
    await seatAt(event.id),
    await seatAt(event.id, owner),
  ];
  expect(await guest.try(op.CancelRegistrationDocument, { id: during })).toBe("ok");
  await owner.update(event.id, { endsAt: PAST.endsAt });
  expect(await guest.try(op.CancelRegistrationDocument, { id: after })).toEqual({ id: "CLOSED" });
  expect(await partner.try(op.CancelRegistrationDocument, { id: after })).toEqual({ id: "NOT_FOUND" });
  for (const id of [after, own]) expect(await owner.get(op.CancelRegistrationDocument, { id })).toBe(id);
});

test("a venue's owner sees what holds it, and can free it from events that are now other people's", async () => {
  const host = await api.user();
  const { id: venueId } = await host.venue();
  const takenOver = async (fields: object, change: object) => {
    const { id: eventId } = await host.event({ venueId, ...fields });
    await host.get(op.AddOrganizerDocument, { eventId, email: partner.email });
    await partner.get(op.RemoveOrganizerDocument, { eventId, accountId: host.id });
    return value(await partner.update(eventId, change));
  };
  const cancelled = await takenOver({}, { status: "CANCELLED" });
  const draft = await takenOver({ status: "DRAFT" }, { startsAt: at(-1), endsAt: "2999-01-01T00:00:00Z" });
  const book = () => host.try(op.CreateEventDocument, { input: eventInput({ venueId }), dryRun: true });
  expect(await book()).toEqual({ "input.startsAt": "OVERLAP" });

  expect((await host.get(op.VenueBookingsDocument)).nodes[0]?.bookings?.nodes).toEqual([
    { id: draft.id, startsAt: at(-1), endsAt: draft.endsAt, event: null },
    { id: cancelled.id, startsAt: at(0), endsAt: at(2), event: { slug: cancelled.slug, title: "Meetup" } },
  ]);
  const peek = `{ event(slug: "${cancelled.slug}") { venue { bookings { nodes { id } } } } }`;
  expect([await partner.try(peek), await api.stranger.try(peek)]).toEqual(["FORBIDDEN", "UNAUTHENTICATED"]);
  expect(await partner.try(op.RemoveBookingDocument, { id: draft.id })).toEqual({ id: "NOT_FOUND" });

  expect(await host.get(op.RemoveBookingDocument, { id: draft.id })).toBe(draft.id);
  expect(await book()).toBe("ok");
  expect(await partner.get(op.EventDocument, { slug: draft.slug })).toEqual({ ...draft, venue: null });
  expect(outcome(await partner.update(draft.id, { venueId }))).toEqual({ "input.venueId": "NOT_FOUND" });
  await host.get(op.RemoveBookingDocument, { id: cancelled.id });
  expect(await host.get(op.DeleteVenueDocument, { id: venueId })).toBe(venueId);
});
