import { Collection, Entity, ManyToOne, OneToMany, PrimaryKey, Property, type Rel } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { After } from "fullclean";
import { IsUnique, NoOverlap, ValidatedEntity } from "fullclean/mikro-orm";
import { beforeEach, expect, test } from "vitest";
import { contents, sql, whileHolding } from "../support/database.js";
import { codesOf, database, openOrm } from "../support/layer.js";

@Entity()
class Agenda extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property() @IsUnique({ ignoreCase: true, where: { isRetired: false } }) title!: string;
  @Property({ default: false }) isRetired!: boolean;
  @OneToMany(() => Talk, "agenda", { orphanRemoval: true }) talks = new Collection<Talk>(this);
}

@Entity()
class Talk {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Agenda) agenda!: Rel<Agenda>;
  @Property() @IsUnique({ within: ["agenda"], deferred: true }) position!: number;
  @Property({ type: "text", nullable: true }) @IsUnique({ ignoreCase: true, deferred: true }) room?: string;
}

@Entity()
class Remark {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Agenda, { deleteRule: "cascade" }) agenda!: Rel<Agenda>;
}

@Entity()
class Stay {
  @PrimaryKey() id!: number;
  @Property({ type: "date" }) @NoOverlap({ until: "lastDay" }) firstDay!: string;
  @Property({ type: "date" }) @After("firstDay", { orEqual: true }) lastDay!: string;
}

const ENTITIES = [Agenda, Talk, Remark, Stay];
const root = await database(...ENTITIES);

beforeEach(() =>
  sql(
    root.url,
    `truncate agenda, talk, remark, stay restart identity;
     insert into agenda (title) values ('Day'), ('Night'); insert into remark (agenda_id) values (1);
     insert into talk (agenda_id, position, room) values (1, 1, 'a'), (1, 2, 'b'), (1, 3, null);
     insert into stay (first_day, last_day) values ('2031-01-02', '2031-01-02')`,
  ),
);

interface Loaded {
  em: EntityManager;
  day: Agenda;
  night: Agenda;
  talks: Talk[];
}

const add = (em: EntityManager, entity: object, values: object) => (
  em.persist(Object.assign(entity, values)),
  entity
);
const stay = (em: EntityManager, first: number, last: number) =>
  add(em, new Stay(), { firstDay: `2031-01-0${first}`, lastDay: `2031-01-0${last}` });

test.each<[string, (loaded: Loaded) => unknown, unknown]>([
  [
    "a row and its children go, and its value is used again",
    ({ em, day }) => add(em.remove(day), new Agenda(), { title: "DAY" }),
    "ok",
  ],
  ["another row is renamed to it", ({ em, day, night }) => (em.remove(day), (night.title = "Day")), "ok"],
  [
    "a renamed row's value is used again",
    ({ em, day }) => ((day.title = "Dawn"), add(em, new Agenda(), { title: "Day" })),
    "ok",
  ],
  [
    "so is a retired one's",
    ({ em, day }) => ((day.isRetired = true), add(em, new Agenda(), { title: "Day" })),
    "ok",
  ],
  [
    "a later row's, by an earlier one",
    ({ day, night }) => ((night.title = "Dusk"), (day.title = "night")),
    "ok",
  ],
  [
    "another row's is not",
    ({ em, day }) => add(em.remove(day), new Agenda(), { title: "Night" }),
    { title: "TAKEN" },
  ],
  [
    "nor one whose deletion would take along a row that is moving away",
    async ({ em, day, night }) => {
      (await em.findOneOrFail(Remark, 1)).agenda = night;
      add(em.remove(day), new Agenda(), { title: "Day" });
    },
    { title: "TAKEN" },
  ],
  ["positions are reversed", ({ talks }) => talks.map((talk) => (talk.position = 4 - talk.position)), "ok"],
  [
    "and shifted for a new first",
    ({ em, day, talks }) => (
      talks.map((talk) => talk.position++),
      add(em, new Talk(), { agenda: day, position: 1 })
    ),
    "ok",
  ],
  [
    "and closed up",
    ({ day, talks }) => (day.talks.remove(talks[0] ?? []), talks.slice(1).map((talk) => talk.position--)),
    "ok",
  ],
  ["but not shared", ({ talks }) => Object.assign(talks[0] ?? {}, { position: 2 }), { position: "TAKEN" }],
  [
    "texts are swapped, whatever their case",
    ({ talks }) => ["B", "A"].map((room, index) => Object.assign(talks[index] ?? {}, { room })),
    "ok",
  ],
  ["a span's last day is taken", ({ em }) => stay(em, 1, 2), { firstDay: "OVERLAP" }],
  [
    "among new rows too",
    ({ em }) => [stay(em, 3, 4), stay(em, 4, 4), stay(em, 5, 5)],
    { firstDay: "OVERLAP" },
  ],
  ["a span is replaced", async ({ em }) => stay(em.remove(await em.findOneOrFail(Stay, 1)), 1, 2), "ok"],
])("in one flush: %s", async (_, step, expected) => {
  const em = root.fork();
  const [day, night] = (await em.findAll(Agenda, {
    populate: ["talks"],
    orderBy: { id: "asc", talks: { id: "asc" } },
  })) as unknown as [Agenda, Agenda];
  const before = await contents(root.url);
  await step({ em, day, night, talks: day.talks.getItems() });
  expect([await codesOf(night.validate()), await codesOf(em.flush())]).toEqual([expected, expected]);
  expect(JSON.stringify(await contents(root.url)) === JSON.stringify(before)).toBe(expected !== "ok");
});

test.each([
  [{ position: 4 }, { position: "TAKEN" }],
  [{ position: 5, room: "C" }, { room: "TAKEN" }],
])("a deferred rule decides a race for %o", async (values, expected) => {
  const em = root.fork();
  add(em, new Talk(), { agenda: em.getReference(Agenda, 1), ...values });
  const rival = "insert into talk (agenda_id, position, room) values (1, 4, 'c')";
  expect(await whileHolding(root.url, rival, () => codesOf(em.flush()))).toEqual(expected);
});

test("deferred rules leave nothing to migrate", async () => {
  const { schema } = await openOrm(ENTITIES, root.url);
  expect((await schema.getUpdateSchemaSQL({ wrap: false })).trim()).toBe("");
});
