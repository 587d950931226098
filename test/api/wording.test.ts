import { expect, test } from "vitest";
import { SAY } from "../../src/api/shared/messages/index.js";
import { renderMessage } from "../../src/input/index.js";
import {
  ADDRESS,
  at,
  eventInput,
  op,
  PAST,
  people,
  startApi,
  venueInput,
  type Client,
} from "../support/api.js";

const api = await startApi();
const host = await api.user();
const event = await host.event({ capacity: 2, startsAt: PAST.startsAt });
const reviewed = await host.event({ startsAt: PAST.startsAt });
await host.register(reviewed.id);
const review = { input: { eventId: reviewed.id, score: 1 } };
await host.get(op.CreateReviewDocument, review);

test.each<[Client, Parameters<Client["send"]>[0], object, string]>([
  [
    host,
    op.UpdateEventDocument,
    { id: event.id, input: { startsAt: at(3) } },
    "Dies muss nach „Beginn“ liegen.",
  ],
  [
    host,
    op.UpdateEventDocument,
    { id: event.id, input: { status: "DRAFT" } },
    "Ein Wechsel von „Veröffentlicht“ zu „Entwurf“ ist nicht möglich.",
  ],
  [
    host,
    op.CreateEventDocument,
    { input: eventInput({ slug: "A b" }) },
    "Verwenden Sie Kleinbuchstaben von a bis z",
  ],
  [host, op.CreateEventDocument, { input: eventInput({ capacity: 2.5 }) }, "Geben Sie eine ganze Zahl ein."],
  [
    host,
    op.UpdateProfileDocument,
    { input: { phone: "030" } },
    "Geben Sie eine Telefonnummer mit Ländervorwahl ein",
  ],
  [
    host,
    op.CreateVenueDocument,
    { input: venueInput({ address: { ...ADDRESS, country: "XX" } }) },
    "Geben Sie einen Ländercode",
  ],
  [
    host,
    op.RegisterDocument,
    { input: { eventId: event.id, attendees: people(3) } },
    "Die Plätze reichen nicht für alle. Freie Plätze: 2.",
  ],
  [host, op.CreateReviewDocument, review, "Sie haben diese Veranstaltung bereits bewertet."],
  [
    host,
    op.RemoveOrganizerDocument,
    { eventId: event.id, accountId: host.id },
    "Eine Veranstaltung braucht einen Veranstalter.",
  ],
  [
    api.stranger,
    op.SignInDocument,
    { input: { email: "a@b.org", password: "x" } },
    "Die E-Mail-Adresse oder das Passwort ist falsch.",
  ],
  [api.stranger, op.SignOutDocument, {}, "Melden Sie sich an, um fortzufahren."],
])(
  "a person is told what happened, in their language (case %#)",
  async (client, document, variables, expected) => {
    const [error] = (await client.send(document, variables, { "accept-language": "de" })).errors ?? [];
    expect(Object.values(error?.extensions.fields ?? {})[0]?.[0]?.message ?? error?.message).toContain(
      expected,
    );
  },
);

test("each of the API's sentences is in eight languages, with its params", () => {
  const params = { remaining: 7, capacity: 7, min: 7, max: 7 };
  for (const message of Object.values(SAY)) {
    const texts = ["en", "de", "es", "fr", "ja", "pt-BR", "ru", "zh"].map((tag) =>
      renderMessage({ code: "", message, params }, tag),
    );
    expect([
      message,
      new Set(texts).size,
      texts.filter((text) => text.includes("7") !== message.includes("{")),
    ]).toEqual([message, 8, []]);
  }
});
