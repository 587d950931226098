import { expect, test } from "vitest";
import { at, NO_ID, op, PAST, people, person, startApi } from "../support/api.js";
import { contents } from "../support/database.js";
import { outcome, tally, times, value } from "../support/http.js";

const api = await startApi();
const organizer = await api.user();
const guest = await api.user();
const register = async (...args: Parameters<typeof guest.register>) => outcome(await guest.register(...args));

test("a bad group gets every error in one reply, and nothing is stored", async () => {
  const { id } = await organizer.event();
  const before = await contents(api.databaseUrl);
  const reply = await guest.register(id, [
    person(),
    { name: "B", email: "nope" },
    { ...person(), name: "  " },
  ]);
  expect(JSON.parse(reply.text)).toEqual({
    data: { register: null },
    errors: [
      {
        message: "2 fields are invalid.",
        path: ["register"],
        extensions: {
          code: "BAD_USER_INPUT",
          fields: {
            "input.attendees.1.email": [
              {
                code: "INVALID_FORMAT",
                message: "Enter a valid email address.",
                params: { format: "email" },
              },
            ],
            "input.attendees.2.name": [{ code: "BLANK", message: "This field cannot be blank.", params: {} }],
          },
        },
      },
    ],
  });
  expect(await contents(api.databaseUrl)).toEqual(before);
});

test.each([
  [[], { "input.attendees": "TOO_FEW min=1" }],
  [times(101, () => ({ name: "", email: "" })), { "input.attendees": "TOO_MANY max=100" }],
  [
    [person("a"), { name: "", email: "A@example.org" }],
    { "input.attendees.1.name": "BLANK", "input.attendees.1.email": "DUPLICATE" },
  ],
  [[{ ...person(), diet: ["VEGAN", "HALAL", "VEGAN"] }], { "input.attendees.0.diet.2": "DUPLICATE" }],
  [[{ ...person(), diet: ["OTHER"] }], { "input.attendees.0.dietOther": "REQUIRED" }],
  [[{ ...person(), diet: ["OTHER"], dietOther: " " }], { "input.attendees.0.dietOther": "REQUIRED" }],
  [
    [{ ...person(), diet: ["OTHER"], dietOther: "x".repeat(201) }],
    { "input.attendees.0.dietOther": "TOO_LONG max=200" },
  ],
])("the group's own rules, case %#", async (attendees, expected) => {
  expect(await register(NO_ID, attendees)).toEqual(expected);
});

test("dietOther is kept with OTHER, and dropped without", async () => {
  const { id } = await organizer.event();
  const attendees = [
    { ...person(), diet: ["OTHER", "VEGAN"], dietOther: " No nuts " },
    { ...person(), dietOther: "x".repeat(500) },
  ];
  expect(value(await guest.register(id, attendees))).toMatchObject([
    { diet: ["OTHER", "VEGAN"], dietOther: "No nuts", event: { seatsTaken: 2 } },
    { diet: [], dietOther: null },
  ]);
});

test("an event must be visible, published and not ended", async () => {
  const [draft, ended, cancelled] = [
    await organizer.event({ status: "DRAFT" }),
    await organizer.event(PAST),
    await organizer.event(),
  ];
  await organizer.update(cancelled.id, { status: "CANCELLED" });
  for (const id of [NO_ID, "nope", draft.id])
    expect(await register(id)).toEqual({ "input.eventId": "NOT_FOUND" });
  for (const { id } of [ended, cancelled])
    expect(await register(id, people(100))).toEqual({ "input.eventId": "CLOSED" });
  expect(outcome(await organizer.register(draft.id))).toEqual({ "input.eventId": "CLOSED" });
  expect(await register((await organizer.event({ startsAt: PAST.startsAt })).id.toUpperCase())).toBe("ok");
});

test("an attendee is the account's, found by email, and seated once", async () => {
  const [first, second] = [await organizer.event({ capacity: 2 }), await organizer.event()];
  const ada = person();
  const [seat] = value(await guest.register(first.id, [ada]));
  expect(await register(first.id, [person(), { ...ada, name: "Lost" }])).toEqual({
    "input.attendees.1.email": "TAKEN",
  });
  const [again] = value(await guest.register(second.id, [{ ...ada, name: "Renamed" }]));
  expect(again?.attendee).toEqual({ ...seat?.attendee, name: "Renamed" });
  const [theirs] = value(await organizer.register(first.id, [ada]));
  expect(theirs?.attendee.id).not.toBe(seat?.attendee.id);
  expect(await register(first.id, [ada])).toEqual({ "input.attendees.0.email": "TAKEN" });
});

test("a group that does not fit takes no seat", async () => {
  const { id, slug } = await organizer.event({ capacity: 4 });
  await guest.register(id, people(2));
  expect(await register(id, people(3))).toEqual({ "input.attendees": "FULL capacity=4 remaining=2" });
  expect((await guest.get(op.EventDocument, { slug })).seatsTaken).toBe(2);
});

test("500 concurrent registrations for 50 seats give exactly 50", async () => {
  const { id } = await organizer.event({ capacity: 50 });
  const replies = await Promise.all(times(500, () => guest.register(id)));
  expect(tally(replies)).toEqual({ ok: 50, "input.attendees: FULL capacity=50 remaining=0": 450 });
  expect(await api.sql("select from registration where event_id = $1", [id])).toHaveLength(50);
});

test("an invite must be the event's, unexpired and have room, and a cancellation frees its use", async () => {
  const [event, elsewhere] = [await organizer.event({ inviteOnly: true }), await organizer.event()];
  const invite = (input: object) =>
    organizer.get(op.CreateInviteDocument, { input: { eventId: event.id, ...input } });
  await invite({ code: "GOOD", maxUses: 2, expiresAt: at(0) });
  await invite({ code: "LATE", expiresAt: PAST.endsAt });
  await invite({ code: "ELSE", eventId: elsewhere.id });
  const failing = { "": "REQUIRED", nope: "NOT_FOUND", else: "NOT_FOUND", late: "EXPIRED" };
  for (const [code, issue] of Object.entries(failing))
    expect(await register(event.id, people(1), code)).toEqual({ "input.inviteCode": issue });
  expect(await register(event.id, people(3), "good")).toEqual({
    "input.inviteCode": "FULL capacity=2 remaining=2",
  });

  const [seat] = value(await guest.register(event.id, people(2), " good "));
  const uses = async () =>
    (await organizer.get(op.EventInvitesDocument, { slug: event.slug })).invites?.nodes[0]?.uses;
  expect(await uses()).toBe(2);
  expect(await guest.get(op.CancelRegistrationDocument, { id: seat?.id })).toBe(seat?.id);
  expect([await uses(), (await guest.get(op.EventDocument, { slug: event.slug })).seatsTaken]).toEqual([
    1, 1,
  ]);
});

test("its account or an organizer cancels a registration, once", async () => {
  const { id: eventId } = await organizer.event();
  const [{ id } = { id: "" }] = value(await guest.register(eventId));
  expect(await (await api.user()).try(op.CancelRegistrationDocument, { id })).toEqual({ id: "NOT_FOUND" });
  const replies = await Promise.all(
    [guest, organizer, guest].map((client) => client.send(op.CancelRegistrationDocument, { id })),
  );
  expect(tally(replies)).toEqual({ ok: 1, "id: NOT_FOUND": 2 });
});

test("an event's and an account's registrations come in pages, in order", async () => {
  const [user, { id, slug }] = [await api.user(), await organizer.event()];
  const seats = value(await user.register(id, people(3)));
  const first = (await organizer.get(op.EventRegistrationsDocument, { slug, first: 2 })).registrations;
  const { registrations: rest } = await user.get(op.MyRegistrationsDocument, {
    after: first?.pageInfo.endCursor,
  });
  expect([first?.pageInfo.hasNextPage, rest.pageInfo.hasNextPage]).toEqual([true, false]);
  expect([...(first?.nodes ?? []), ...rest.nodes]).toEqual(seats);
});
