import {
  Collection,
  Entity,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { ValidationError } from "fullclean";
import { Capacity, transaction, ValidatedEntity } from "fullclean/mikro-orm";
import { beforeEach, describe, expect, test } from "vitest";
import { sql } from "../support/database.js";
import { summarize, times } from "../support/http.js";
import { codesOf, database, IS_OLDEST_ORM } from "../support/layer.js";

@Entity()
class Sailor extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @ManyToMany(() => Boat, "crew") boats = new Collection<Boat>(this);
}

@Entity()
class Boat extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property({ type: "integer", nullable: true }) berths!: number | null;
  @Property({ type: "integer", default: 0 }) aboard?: number;

  @ManyToMany(() => Sailor, "boats", { owner: true })
  @Capacity({ min: 1, max: "berths", counter: "aboard" })
  crew = new Collection<Sailor>(this);

  @OneToMany(() => Oar, "boat", { orphanRemoval: true })
  @Capacity({ max: 2 })
  oars = new Collection<Oar>(this);
}

@Entity()
class Oar extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Boat, { deleteRule: "cascade", updateRule: "cascade" }) boat!: Rel<Boat>;
}

const root = await database(Boat, Sailor, Oar);
const FULL = { crew: "FULL capacity=2 remaining=0" };

// Boat 1 is full, with sailors 1 and 2 and two oars. Boat 2 has sailor 1, and room for another.
beforeEach(async () => {
  await sql(
    root.url,
    `truncate boat, sailor restart identity cascade;
     insert into sailor select generate_series(1, 5);
     insert into boat (berths) values (2), (2);
     insert into boat_crew values (1, 1), (1, 2), (2, 1);
     insert into oar (boat_id) values (1), (1), (2)`,
  );
});

const counts = () => sql(root.url, "select aboard, oars_count as oars from boat order by id");
const boat = (em: EntityManager, id: number) => em.findOneOrFail(Boat, id, { populate: ["crew", "oars"] });
const sailor = (em: EntityManager, id: number) => em.getReference(Sailor, id);

type Step = (em: EntityManager) => unknown;

describe.each<[string, Step, unknown]>(
  [
  ["add", async (em) => { (await boat(em, 1)).crew.add(sailor(em, 3)); }, FULL],
  ["add from the other side", async (em) => { (await em.findOneOrFail(Sailor, 3)).boats.add(await em.findOneOrFail(Boat, 1)); }, FULL],
  ["add to a collection that is not loaded", async (em) => { (await em.findOneOrFail(Boat, 1)).crew.add(sailor(em, 3)); }, FULL],
  ["add a member again, unloaded", async (em) => { (await em.findOneOrFail(Boat, 1)).crew.add(sailor(em, 2)); }, IS_OLDEST_ORM ? { "crew.0": "TAKEN" } : "ok"],
  ["swap one for another", async (em) => { (await boat(em, 1)).crew.set([sailor(em, 1), sailor(em, 3)]); }, "ok"],
  ["set, unloaded", async (em) => { (await em.findOneOrFail(Boat, 1)).crew.set([sailor(em, 3), sailor(em, 4)]); }, "ok"],
  ["set too many", async (em) => { (await boat(em, 2)).crew.set([1, 2, 3].map((id) => sailor(em, id))); }, { crew: "FULL capacity=2 remaining=1" }],
  ["remove the last", async (em) => { (await boat(em, 2)).crew.removeAll(); }, { crew: "TOO_FEW min=1" }],
  ["lower the limit", async (em) => ((await boat(em, 1)).berths = 1), { berths: "TOO_SMALL min=2" }],
  ["lift the limit and add", async (em) => { Object.assign(await boat(em, 1), { berths: null }).crew.add(sailor(em, 3)); }, "ok"],
  ["set the count", async (em) => ((await boat(em, 1)).aboard = 0), { aboard: "IMMUTABLE" }],
  ["create with none", (em) => em.create(Boat, { berths: 1 }), { crew: "TOO_FEW min=1" }],
  ["create with too many new ones", (em) => em.create(Boat, { berths: 1, crew: [{}, {}] }), { crew: "FULL capacity=1 remaining=1" }],
  ["a third child", (em) => em.create(Oar, { boat: 1 }), { oars: "FULL capacity=2 remaining=0" }],
  ["move a child in", async (em) => ((await em.findOneOrFail(Oar, 3)).boat = em.getReference(Boat, 1)), { oars: "FULL capacity=2 remaining=0" }],
  ["replace a child", async (em) => { (await boat(em, 1)).oars.set([em.getReference(Oar, 1), em.create(Oar, { boat: 1 })]); }, "ok"],
  ["delete the owner", async (em) => em.remove(await boat(em, 1)), "ok"],
] /* prettier-ignore */,
)("%s", (_, step, expected) => {
  test("is judged before anything is written", async () => {
    const em = root.fork();
    await step(em);
    root.statements.length = 0;
    expect(await codesOf(em.flush())).toEqual(expected);
    if (expected !== "ok" && !JSON.stringify(expected).includes("TAKEN"))
      expect(root.statements.filter((text) => /^(insert|update|delete)/.test(text))).toEqual([]);
    const drift =
      "select from boat b where aboard <> (select count(*) from boat_crew where boat_id = b.id) or oars_count <> (select count(*) from oar where boat_id = b.id)";
    expect(await sql(root.url, drift)).toEqual([]);
  });
});

test("a count follows each flush of a transaction", async () => {
  const result = transaction(root, async (em) => {
    const second = await boat(em, 2);
    second.crew.add(sailor(em, 2));
    await em.flush();
    expect(second.aboard).toBe(2);
    second.crew.add(sailor(em, 3));
  });
  expect(await codesOf(result)).toEqual(FULL);
});

test("a race that is lost at COMMIT gives the early check's issue, with its entity", async () => {
  const em = root.fork();
  await em.begin();
  const second = await boat(em, 2);
  await em.create(Oar, { boat: second }).validate();
  await sql(root.url, "insert into oar (boat_id) values (2)");
  const error = (await em.commit().catch((thrown: unknown) => thrown)) as ValidationError;
  await em.rollback();
  expect([summarize(error.fields), error.issues[0]?.entity === second]).toEqual([
    { oars: "FULL capacity=2 remaining=0" },
    true,
  ]);
  expect(await counts()).toMatchObject([{ oars: 2 }, { oars: 2 }]);
});

test("flushes with no transaction of their own do not overfill in a race", async () => {
  const join = async (id: number) => {
    const em = root.fork();
    (await em.findOneOrFail(Boat, 2)).crew.add(sailor(em, id));
    return codesOf(em.flush());
  };
  expect(
    (await Promise.all(times(4, (index) => join(index + 2)))).filter((result) => result !== "ok"),
  ).toEqual([FULL, FULL, FULL]);
});

test.each([
  ["insert into boat_crew values (1, 3)", FULL],
  ["update boat_crew set boat_id = 1, sailor_id = 3 where boat_id = 2", expect.any(Object)],
  ["update boat set berths = 1 where id = 1", expect.any(Object)],
  ["delete from sailor where id = 1", { crew: "TOO_FEW min=1" }],
  ["insert into boat (berths, aboard) values (2, 1)", { crew: "TOO_FEW min=1" }],
])("raw SQL cannot: %s", async (statement, expected: unknown) => {
  const before = await counts();
  expect(await codesOf(root.execute(statement))).toEqual(expected);
  expect(await counts()).toEqual(before);
});

test("raw SQL cannot touch a count, and the counts follow whatever else it does", async () => {
  await expect(sql(root.url, "update boat set aboard = 1")).rejects.toThrow(
    "Boat.aboard is kept by the database",
  );
  await sql(
    root.url,
    "delete from sailor where id = 2; update oar set boat_id = 2 where id = 1; update boat set id = 0 where id = 1",
  );
  expect(await counts()).toEqual([
    { aboard: 1, oars: 1 },
    { aboard: 1, oars: 2 },
  ]);
  await sql(root.url, "truncate oar");
  expect(await counts()).toMatchObject([{ oars: 0 }, { oars: 0 }]);
});
