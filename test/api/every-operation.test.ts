import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import fc from "fast-check";
import { buildSchema, getOperationAST, Kind, typeFromAST, type GraphQLInputType } from "graphql";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  at,
  brokenInvariants,
  Client,
  eventInput,
  op,
  PASSWORD,
  PAST,
  people,
  signUp,
  startApi,
  venueInput,
} from "../support/api.js";
import { samples, sentValue } from "../support/arbitrary.js";
import { contents, unique } from "../support/database.js";
import { outcome, value } from "../support/http.js";

const schema = buildSchema(readFileSync("schema/schema.graphql", "utf8"));
const api = await startApi();
const [owner, partner, outsider] = [await signUp(api.server.url), await api.user(), await api.user()];

const SECRET = "confidential";
const venue = await owner.venue({ name: SECRET });
const booked = await owner.event({
  ...PAST,
  status: "DRAFT",
  title: SECRET,
  venueId: (await owner.venue()).id,
});
const [event, draft] = [
  await owner.event({ startsAt: PAST.startsAt }),
  await owner.event({ status: "DRAFT", title: SECRET }),
];
await owner.get(op.AddOrganizerDocument, { eventId: event.id, email: partner.email });
await owner.get(op.CreateInviteDocument, { input: { eventId: event.id, code: SECRET } });
const [seat] = value(await owner.register(event.id, [{ name: SECRET, email: `${SECRET}@example.org` }]));
const [waiting] = await owner.get(op.RegisterDocument, {
  input: {
    eventId: event.id,
    attendees: people(10).map(({ email }) => ({ email, name: SECRET })),
    waitIfFull: true,
  },
});
const { key } = await owner.get(op.CreateApiKeyDocument, { input: { name: SECRET } });
const login = { email: `${unique()}@example.org`, password: PASSWORD };
await api.stranger.get(op.SignUpDocument, { input: { ...login, name: "Ada" } });

const revokedKey = await owner.get(op.CreateApiKeyDocument, { input: { name: "revoked" } });
await owner.get(op.RevokeApiKeyDocument, { id: revokedKey.key.id });
const [expired, signedOut] = [await api.user(), await api.user()];
await signedOut.get(op.SignOutDocument);
await api.sql("update session set expires_at = now(), account_id = $1 where account_id = $2", [
  owner.id,
  expired.id,
]);

type Document = TypedDocumentNode<unknown, never>;
const HIDDEN = { id: "NOT_FOUND" };

/** Each mutation: variables that work for the owner, what another account gets for them, and variables that fail late. */
const MUTATIONS: Record<string, [Document, object, unknown?, object?]> = {
  signUp: [
    op.SignUpDocument,
    { input: { ...login, email: "new@example.org", name: "N" } },
    undefined,
    { input: { ...login, name: "N" } },
  ],
  signIn: [op.SignInDocument, { input: login }],
  signOut: [op.SignOutDocument, {}],
  updateProfile: [
    op.UpdateProfileDocument,
    { input: { name: "N" } },
    undefined,
    { input: { email: partner.email } },
  ],
  changePassword: [
    op.ChangePasswordDocument,
    { input: { currentPassword: PASSWORD, newPassword: "a longer secret" } },
  ],
  deleteAccount: [op.DeleteAccountDocument, { password: PASSWORD }],
  createApiKey: [op.CreateApiKeyDocument, { input: { name: "k" } }, undefined, { input: { name: SECRET } }],
  revokeApiKey: [op.RevokeApiKeyDocument, { id: key.id }, HIDDEN],
  createVenue: [
    op.CreateVenueDocument,
    { input: venueInput() },
    undefined,
    { input: venueInput({ name: `${SECRET}s` }) },
  ],
  updateVenue: [
    op.UpdateVenueDocument,
    { id: venue.id, input: { capacity: 5 } },
    HIDDEN,
    { id: venue.id, input: { latitude: 1 } },
  ],
  deleteVenue: [op.DeleteVenueDocument, { id: venue.id }, HIDDEN],
  removeBooking: [op.RemoveBookingDocument, { id: booked.id }, HIDDEN, { id: event.id }],
  createEvent: [
    op.CreateEventDocument,
    { input: eventInput({ venueId: venue.id, tags: ["new"] }) },
    { "input.venueId": "NOT_FOUND" },
    { input: eventInput({ slug: event.slug }) },
  ],
  createEvents: [
    op.CreateEventsDocument,
    { inputs: [eventInput({ venueId: venue.id })] },
    { "inputs.0.venueId": "NOT_FOUND" },
  ],
  updateEvent: [
    op.UpdateEventDocument,
    { id: event.id, input: { title: "T" } },
    "FORBIDDEN",
    { id: event.id, input: { status: "DRAFT" } },
  ],
  deleteEvent: [op.DeleteEventDocument, { id: draft.id }, HIDDEN, { id: event.id }],
  addOrganizer: [op.AddOrganizerDocument, { eventId: event.id, email: outsider.email }, "FORBIDDEN"],
  removeOrganizer: [
    op.RemoveOrganizerDocument,
    { eventId: event.id, accountId: partner.id },
    "FORBIDDEN",
    { eventId: draft.id, accountId: owner.id },
  ],
  createInvite: [
    op.CreateInviteDocument,
    { input: { eventId: event.id } },
    "FORBIDDEN",
    { input: { eventId: event.id, code: SECRET } },
  ],
  register: [
    op.RegisterDocument,
    { input: { eventId: event.id, attendees: people(2) } },
    undefined,
    { input: { eventId: event.id, attendees: people(10) } },
  ],
  updateRegistration: [
    op.UpdateRegistrationDocument,
    { id: seat?.id, input: { name: "N" } },
    HIDDEN,
    { id: seat?.id, input: { diet: ["OTHER"] } },
  ],
  checkIn: [op.CheckInDocument, { id: seat?.id }, HIDDEN, { id: waiting?.id }],
  cancelRegistration: [op.CancelRegistrationDocument, { id: seat?.id }, HIDDEN],
  createReview: [op.CreateReviewDocument, { input: { eventId: event.id, score: 1 } }, "FORBIDDEN"],
};

const READS: [Document, object][] = [
  [op.MeDocument, {}],
  [op.MyRegistrationsDocument, {}],
  [op.MyRegistrationsDocument, { status: "WAITING", eventId: event.id }],
  [op.MyEventsDocument, {}],
  [op.EventsDocument, { filter: { text: SECRET } }],
  [op.EventsDocument, { filter: { statuses: ["DRAFT"], endsAfter: at(1) } }],
  [op.EventRegistrationsDocument, { slug: event.slug, status: "WAITING" }],
  [op.VenuesDocument, {}],
  [op.VenueBookingsDocument, {}],
  [op.EventsDocument, {}],
  [op.EventDocument, { slug: draft.slug }],
  [op.EventInvitesDocument, { slug: event.slug }],
  [op.EventRegistrationsDocument, { slug: event.slug }],
];

const NOBODIES = {
  "a stranger": api.stranger,
  "a made-up token": new Client(owner.url, "fcs_".padEnd(47, "x")),
  "an expired token": expired,
  "a signed-out token": signedOut,
  "a revoked key": new Client(owner.url, revokedKey.secret),
};

const before = await contents(api.databaseUrl);

test("the table has every mutation", () => {
  expect(Object.keys(MUTATIONS).sort()).toEqual(
    Object.keys(schema.getMutationType()?.getFields() ?? {}).sort(),
  );
});

describe("nothing private is read, and nothing changes", () => {
  test.each(Object.entries(NOBODIES))("mutations, for %s", async (_, client) => {
    for (const [name, [document, variables]] of Object.entries(MUTATIONS)) {
      if (name === "signUp" || name === "signIn") continue;
      expect([name, await client.try(document, variables)]).toEqual([name, "UNAUTHENTICATED"]);
    }
    expect(await client.try(op.RegisterDocument, { input: { attendees: 1 } })).toBe("UNAUTHENTICATED");
    expect(await contents(api.databaseUrl)).toEqual(before);
  });

  test("mutations, for another account", async () => {
    for (const [name, [document, variables, refusal]] of Object.entries(MUTATIONS)) {
      if (refusal) expect([name, await outsider.try(document, variables)]).toEqual([name, refusal]);
    }
    expect(await contents(api.databaseUrl)).toEqual(before);
  });

  test.each(Object.entries({ ...NOBODIES, "another account": outsider }))(
    "queries, for %s",
    async (_, client) => {
      for (const [document, variables] of READS) {
        expect((await owner.send(document, variables)).text.toLowerCase()).toContain(SECRET);
        expect((await client.send(document, variables)).text.toLowerCase()).not.toContain(SECRET);
      }
    },
  );
});

test.each(Object.entries(MUTATIONS))(
  "a dry run of %s gives the real call's errors, and changes no row",
  async (name, [document, good, , bad]) => {
    expect(JSON.parse((await owner.send(document, { ...good, dryRun: true })).text)).toEqual({
      data: { [name]: null },
    });
    if (bad) {
      const [dry, real] = [
        await owner.send(document, { ...bad, dryRun: true }),
        await owner.send(document, bad),
      ];
      expect([outcome(dry), dry.text]).toEqual([expect.any(Object), real.text]);
    }
    expect(await contents(api.databaseUrl)).toEqual(before);
  },
);

test("a seeded fuzz of every operation's variables gives no internal error", async () => {
  const ids = [
    event.id,
    draft.id,
    booked.id,
    venue.id,
    partner.id,
    key.id,
    seat?.id ?? "",
    waiting?.id ?? "",
  ];
  const codes = new Set<string>();
  for (const document of Object.values(op) as Document[]) {
    const operation = getOperationAST(document);
    if (!operation || document === op.SignOutDocument) continue;
    const fields = (operation.variableDefinitions ?? []).map(({ variable: { name }, type }) => {
      const nullable = name.value === "dryRun" && type.kind === Kind.NON_NULL_TYPE ? type.type : type;
      return [name.value, sentValue(typeFromAST(schema, nullable) as GraphQLInputType, name.value, ids)];
    });
    const slow = /^Sign|Password|Account/.test(operation.name?.value ?? "");
    for (const variables of samples(fc.record(Object.fromEntries(fields) as object), slow ? 20 : 60)) {
      const { errors = [], text } = await owner.send(document, variables);
      for (const { extensions } of errors) codes.add(extensions.code);
      expect({ variables, text }).toEqual({
        variables,
        text: expect.not.stringMatching(/INTERNAL_SERVER_ERROR|SERVICE_UNAVAILABLE/) as unknown,
      });
    }
  }
  expect(codes).toContain("BAD_USER_INPUT");
  expect(await contents(api.databaseUrl)).not.toEqual(before);
  expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
  expect(api.server.output()).not.toContain("request failed");
});
