import { expect, test } from "vitest";
import { ADDRESS, at, NO_ID, op, PAST, startApi, venueInput } from "../support/api.js";
import { tally } from "../support/http.js";

const api = await startApi();
const owner = await api.user();
const address = (fields: object) => ({ address: { ...ADDRESS, ...fields } });

test.each([
  [{ name: "" }, { "input.name": "BLANK" }],
  [{ capacity: 0 }, { "input.capacity": "TOO_SMALL min=1" }],
  [{ capacity: 1_000_001 }, { "input.capacity": "TOO_LARGE max=1000000" }],
  [
    address({ street: "s".repeat(201), city: " " }),
    { "input.address.street": "TOO_LONG max=200", "input.address.city": "BLANK" },
  ],
  [
    address({ country: "XX", postalCode: "nope" }),
    { "input.address.country": "INVALID_FORMAT format=iso31661-alpha2" },
  ],
  [address({ postalCode: "1234" }), { "input.address.postalCode": "INVALID_FORMAT format=postal-code" }],
  [address({ country: "aq", postalCode: "anything" }), "ok"],
  ...[
    "javascript:alert(1)",
    "ftp://example.org",
    "not a url",
    "https://user:pw@example.org",
    "exa\u200bmple.org",
  ].map((website) => [{ website }, { "input.website": "INVALID_FORMAT format=url" }] as const),
  [
    { latitude: 90.000005, longitude: -180.00001 },
    { "input.latitude": "TOO_LARGE max=90", "input.longitude": "TOO_SMALL min=-180" },
  ],
  [address(JSON.parse('{ "__proto__": {} }') as object), { "input.address.__proto__": "UNKNOWN_FIELD" }],
  [{ latitude: 0 }, { "input.longitude": "REQUIRED" }],
  [{ longitude: 0 }, { "input.latitude": "REQUIRED" }],
] as const)("createVenue with %j", async (fields, expected) => {
  expect(await owner.try(op.CreateVenueDocument, { input: venueInput(fields) })).toEqual(expected);
});

test.each([
  [{ website: " example.org " }, { website: "https://example.org" }],
  [{ website: "example.org:8080/Köln" }, { website: "https://example.org:8080/Köln" }],
  [{ website: "http://example.org" }, { website: "http://example.org" }],
  [{ website: "" }, { website: null }],
  [
    { latitude: 90.000004, longitude: 1.000005 },
    { latitude: 90, longitude: 1.00001 },
  ],
  [address({ country: " de ", postalCode: "10115" }), { address: { country: "DE", postalCode: "10115" } }],
  [
    { name: String.raw`'); drop table venue; -- \? ?? $1 \'` },
    { name: String.raw`'); drop table venue; -- \? ?? $1 \'` },
  ],
])("createVenue stores %j as %j", async (fields, stored) => {
  const user = await api.user();
  expect(await user.venue(fields)).toMatchObject(stored);
  expect((await user.get(op.VenuesDocument)).nodes).toMatchObject([stored]);
});

test("a name is TAKEN whatever the case, and TOO_SIMILAR unless allowed, within one owner's venues", async () => {
  const user = await api.user();
  const create = (fields: object, by = user) => by.try(op.CreateVenueDocument, { input: venueInput(fields) });
  const { id } = await user.venue({ name: "Grand Hall" });
  await user.venue({ name: "Большой театр" });
  expect(await create({ name: "GRAND hall", allowSimilarName: true })).toEqual({ "input.name": "TAKEN" });
  expect(await create({ name: "Grand Hal" })).toEqual({ "input.name": "TOO_SIMILAR similarTo=Grand Hall" });
  expect(await create({ name: "большой театры" })).toEqual({
    "input.name": "TOO_SIMILAR similarTo=Большой театр",
  });
  expect(await create({ name: "Grand Hall" }, owner)).toBe("ok");
  expect(await user.try(op.UpdateVenueDocument, { id, input: { name: "Grand Halls" } })).toBe("ok");
  expect(await create({ name: "Grand Hall", allowSimilarName: true })).toBe("ok");
  expect(await user.try(op.UpdateVenueDocument, { id, input: { name: "Grand Halls", capacity: 5 } })).toBe(
    "ok",
  );
});

test("of two similar names sent together, one is refused", async () => {
  const user = await api.user();
  const replies = await Promise.all(
    ["Riverside Hall", "Riverside Halls"].map((name) =>
      user.send(op.CreateVenueDocument, { input: venueInput({ name }) }),
    ),
  );
  expect(Object.keys(tally(replies)).sort()).toEqual([
    expect.stringContaining("input.name: TOO_SIMILAR"),
    "ok",
  ]);
});

test("an update is judged on stored plus sent values, and replaces the whole address", async () => {
  const { id } = await owner.venue({
    latitude: 1,
    longitude: 2,
    website: "a.org",
    ...address({ postalCode: "12345" }),
  });
  const update = (input: object) => owner.try(op.UpdateVenueDocument, { id, input });
  expect(await update({ latitude: null })).toEqual({ "input.latitude": "REQUIRED" });
  expect(await update({ name: null, capacity: null, address: null })).toEqual({
    "input.name": "REQUIRED",
    "input.capacity": "REQUIRED",
    "input.address": "REQUIRED",
  });
  expect(await update({ latitude: 3, website: "", ...address({ country: "FR" }) })).toBe("ok");
  const [row] = await api.sql(
    "select latitude, longitude, website, address_country, address_postal_code from venue where id = $1",
    [id],
  );
  expect(row).toEqual({
    latitude: 3,
    longitude: 2,
    website: null,
    address_country: "FR",
    address_postal_code: null,
  });
});

test("a venue must hold its events, unless they have ended or been cancelled", async () => {
  const { id } = await owner.venue();
  const ended = await owner.event({ venueId: id, capacity: 90, ...PAST });
  const cancelled = await owner.event({ venueId: id, capacity: 80, startsAt: at(5), endsAt: at(6) });
  await owner.update(cancelled.id, { status: "CANCELLED" });
  await owner.event({ venueId: id, capacity: 50, status: "DRAFT" });
  expect(await owner.try(op.UpdateVenueDocument, { id, input: { capacity: 49 } })).toEqual({
    "input.capacity": "TOO_SMALL min=50",
  });
  expect(await owner.try(op.UpdateVenueDocument, { id, input: { capacity: 50 } })).toBe("ok");
  expect(await owner.try(op.UpdateEventDocument, { id: ended.id, input: { title: "Renamed" } })).toBe("ok");
  expect(
    await owner.try(op.UpdateEventDocument, { id: ended.id, input: { startsAt: at(8), endsAt: at(9) } }),
  ).toEqual({
    "input.capacity": "TOO_LARGE max=50",
  });
});

test("another account gets NOT_FOUND for a venue that it cannot see, and FORBIDDEN for one that it can", async () => {
  const [{ id }, other] = [await owner.venue(), await api.user()];
  expect(await other.try(op.UpdateVenueDocument, { id, input: {} })).toEqual({ id: "NOT_FOUND" });
  await owner.event({ venueId: id });
  expect(await other.try(op.UpdateVenueDocument, { id, input: { capacity: 1 } })).toBe("FORBIDDEN");
  expect(await other.try(op.DeleteVenueDocument, { id })).toBe("FORBIDDEN");
});

test("a venue is IN_USE while an event refers to it", async () => {
  const { id } = await owner.venue();
  const event = await owner.event({ venueId: id });
  expect(await owner.try(op.DeleteVenueDocument, { id })).toEqual({ id: "IN_USE" });
  await owner.update(event.id, { venueId: null });
  expect(await owner.get(op.DeleteVenueDocument, { id })).toBe(id);
  for (const gone of [id, NO_ID, "1"])
    expect(await owner.try(op.DeleteVenueDocument, { id: gone })).toEqual({ id: "NOT_FOUND" });
});
