import { MikroORM } from "@mikro-orm/postgresql";
import { afterAll, expect, test } from "vitest";
import { Attendee } from "../../src/api/registrations/attendee.entity.js";
import { Event } from "../../src/api/events/event.entity.js";
import { Review } from "../../src/api/reviews/review.entity.js";
import { ormOptions } from "../../src/server/database.js";
import { at, brokenInvariants, op, PAST, people, startApi } from "../support/api.js";
import { value } from "../support/http.js";
import { codesOf } from "../support/layer.js";

const api = await startApi();
const user = await api.user();
const orm = await MikroORM.init(ormOptions(api.databaseUrl));
afterAll(() => orm.close());

test("the entities and the migrations do not differ", async () => {
  expect(await orm.schema.getUpdateSchemaSQL({ wrap: false })).toBe("");
  expect(await orm.migrator.checkMigrationNeeded()).toBe(false);
});

test("a script with only an EntityManager cannot flush an invalid entity", async () => {
  const { id, slug } = await user.event({ capacity: 1, startsAt: PAST.startsAt });
  const flushed = async (change: (em: typeof orm.em) => unknown) => {
    const em = orm.em.fork();
    await change(em);
    return codesOf(em.flush());
  };
  const fields = { slug, title: " ", startsAt: new Date(1), endsAt: new Date(0), capacity: 0 };
  expect(await flushed((em) => em.create(Event, fields, { partial: true }))).toEqual({
    slug: "TAKEN",
    title: "BLANK",
    endsAt: "OUT_OF_ORDER after=startsAt",
    capacity: "TOO_SMALL min=1",
    organizers: "TOO_FEW min=1",
  });
  expect(
    await flushed((em) => em.create(Review, { event: id, author: user.id, score: 3, text: "Shit." })),
  ).toEqual({ text: "BANNED_WORD" });
  const seat = (count: number) => async (em: typeof orm.em) => {
    (await em.findOneOrFail(Event, id)).attendees.add(
      people(count).map((person) => em.create(Attendee, { ...person, account: user.id })),
    );
  };
  expect(await flushed(seat(2))).toEqual({ attendees: "FULL capacity=1 remaining=1" });
  expect(await flushed(seat(1))).toBe("ok");
  expect((await user.get(op.EventDocument, { slug })).seatsTaken).toBe(1);
});

test("raw SQL cannot oversell, double-book or store a score of 6", async () => {
  const { id: venueId } = await user.venue();
  const [full, later] = [
    await user.event({ capacity: 1, venueId }),
    await user.event({ venueId, startsAt: at(2), endsAt: at(4) }),
  ];
  await Promise.all([user.register(full.id), user.register(later.id)]);
  const statements = {
    [`update registration set event_id = '${full.id}' where event_id = '${later.id}'`]: "23514",
    [`insert into registration (event_id, attendee_id) select '${full.id}', attendee_id from registration where event_id = '${later.id}'`]:
      "23514",
    [`update event set starts_at = '${at(1)}' where id = '${later.id}'`]: "23P01",
    [`insert into review (event_id, author_id, score) values ('${full.id}', '${user.id}', 6)`]: "23514",
    [`update event set slug = 'other' where id = '${full.id}'`]: "23514",
    [`update event set seats_taken = 0`]: "428C9",
    [`delete from event_organizers`]: "23514",
  };
  for (const [statement, code] of Object.entries(statements))
    await expect(api.sql(statement)).rejects.toMatchObject({ code });
});

test("counters stay right after raw and cascading deletes", async () => {
  const [guest, { id, slug }] = [await api.user(), await user.event()];
  const { code } = await user.get(op.CreateInviteDocument, { input: { eventId: id, maxUses: 9 } });
  await user.get(op.AddOrganizerDocument, { eventId: id, email: guest.email });
  await guest.register(id, people(3), code);
  const [seat] = value(await user.register(id, people(2), code));
  await api.sql("delete from registration where id = $1", [seat?.id]);
  await api.sql("delete from account where id = $1", [guest.id]);
  expect((await user.get(op.EventDocument, { slug })).seatsTaken).toBe(1);
  expect(await brokenInvariants(api.databaseUrl)).toEqual([]);
});
