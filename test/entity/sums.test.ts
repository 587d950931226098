import {
  Collection,
  Entity,
  EntitySchema,
  IsolationLevel,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  raw,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Capacity, transactionPerMutation, ValidatedEntity } from "fullclean/mikro-orm";
import { Arg, Ctx, Field, InputType, Int, Mutation, Resolver } from "type-graphql";
import { beforeEach, describe, expect, test } from "vitest";
import { sql, whileHolding } from "../support/database.js";
import { codesOf, database, openOrm, serve } from "../support/layer.js";

const money = () => ({ type: "decimal", precision: 22, scale: 2 });

@Entity()
class Fund extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property(money()) budget!: string;
  @Property({ ...money(), default: 0 }) spent!: string;
  @OneToMany(() => Grant, "fund")
  @Capacity({ max: "budget", counter: "spent", sum: "amount", where: { state: { $ne: "void" } } })
  @Capacity({ max: 2, where: { state: "open" } })
  @Capacity({ min: 0, sum: "points" })
  grants = new Collection<Grant>(this);
}

@Entity()
class Grant extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Fund) fund!: Rel<Fund>;
  @Property({ ...money(), nullable: true }) amount?: string | null;
  @Property({ default: "paid" }) state!: string;
  @Property({ default: 0 }) points!: number;
}

@Entity()
class Pupil extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property({ type: "datetime", nullable: true }) deletedAt?: Date | null;
  @ManyToMany(() => Course, "pupils") @Capacity({ max: 10, sum: "credits" }) courses = new Collection<Course>(
    this,
  );
}

@Entity()
class Course {
  @PrimaryKey() id!: number;
  @Property() credits!: number;
  @Property({ default: 0 }) taken!: number;
  @ManyToMany(() => Pupil, "courses", { owner: true, pivotEntity: () => Place, where: { deletedAt: null } })
  @Capacity({ max: 1, counter: "taken", where: { isWaiting: false } })
  pupils = new Collection<Pupil>(this);
}

@Entity()
class Place {
  @ManyToOne(() => Course, { primary: true, deleteRule: "cascade" }) course!: Rel<Course>;
  @ManyToOne(() => Pupil, { primary: true, deleteRule: "cascade", updateRule: "cascade" }) pupil!: Rel<Pupil>;
  @Property({ default: false }) isWaiting!: boolean;
}

const ENTITIES = [Fund, Grant, Pupil, Course, Place];
const root = await database(...ENTITIES);

beforeEach(() =>
  sql(
    root.url,
    `truncate fund, "grant", pupil, course, place restart identity;
     insert into fund (budget) values (0.3), (9007199254740992.02);
     insert into "grant" (fund_id, amount, state, points) values (1, 0.1, 'paid', 5), (1, 5, 'void', -2), (2, 9007199254740992, 'paid', 0);
     insert into pupil (deleted_at) values (null), (now()), (null); insert into course (credits) values (6), (5), (4);
     insert into place (course_id, pupil_id) values (1, 1), (1, 2)`,
  ),
);

type Step = (em: EntityManager) => unknown;

/** What validate() and a flush say. */
async function verdicts(step: Step) {
  const em = root.fork();
  await step(em);
  return [
    await codesOf((await em.findOneOrFail(Fund, 2, { flushMode: "commit" as never })).validate()),
    await codesOf(em.flush()),
  ];
}

const grant = (em: EntityManager, values: Partial<Grant>, fund = 1) =>
  em.persist(Object.assign(new Grant(), { fund: em.getReference(Fund, fund) }, values));
const edit = (em: EntityManager, id: number, values: Partial<Grant>) =>
  Object.assign(em.getReference(Grant, id), values);
const FULL = { grants: "FULL capacity=0.3 remaining=0.2" };

describe("a sum of the members that meet a condition", () => {
  test.each<[string, Step, unknown]>([
    ["fills exactly", (em) => grant(em, { amount: "0.2" }), "ok"],
    ["is judged as stored", (em) => grant(em, { amount: "0.204" }), "ok"],
    ["overflows by a cent", (em) => grant(em, { amount: "0.21" }), FULL],
    [
      "is exact past a float's digits",
      (em) => grant(em, { amount: "0.03" }, 2),
      { grants: "FULL capacity=9007199254740992.02 remaining=0.02" },
    ],
    ["takes null for nothing", (em) => grant(em, { amount: null }), "ok"],
    ["leaves other rows out", (em) => grant(em, { amount: "9", state: "void" }), "ok"],
    ["follows an amount", (em) => edit(em, 1, { amount: "0.31" }), FULL],
    ["follows a state", (em) => edit(em, 2, { state: "paid" }), FULL],
    ["follows a move", (em) => edit(em, 3, { fund: em.getReference(Fund, 1) }), FULL],
    [
      "lets one make room for another",
      (em) => (edit(em, 1, { state: "void" }), grant(em, { amount: "0.3" })),
      "ok",
    ],
    ["bounds the limit", (em) => (em.getReference(Fund, 1).budget = "0.09"), { budget: "TOO_SMALL min=0.1" }],
    [
      "has a neighbour",
      (em) => [1, 2, 3].map(() => grant(em, { state: "open" })),
      { grants: "FULL capacity=2 remaining=2" },
    ],
    ["has a floor", (em) => em.remove(em.getReference(Grant, 1)), { grants: "TOO_FEW min=0" }],
  ])("%s", async (_, step, expected) => {
    expect(await verdicts(step)).toEqual([expected, expected]);
  });

  test("leaves SQL to the database, and shows the new sum on the owner", async () => {
    const [, late] = await verdicts((em) => edit(em, 1, { amount: raw("amount + 1") }));
    expect(late).toEqual({ grants: "FULL capacity=0.3 remaining=0" });
    const em = root.fork();
    const fund = await em.findOneOrFail(Fund, 1);
    await grant(em, { amount: "0.1" }).flush();
    expect(fund.spent).toBe("0.20");
  });

  test("tells the loser of a race what was left", async () => {
    const rival = `insert into "grant" (fund_id, amount) values (1, 0.15)`;
    const loser = whileHolding(root.url, rival, () => codesOf(grant(root.fork(), { amount: "0.1" }).flush()));
    expect(await loser).toEqual({ grants: "FULL capacity=0.3 remaining=0.05" });
  });
});

describe("a many-to-many capacity goes by the pivot's columns and the far end's", () => {
  const place = (em: EntityManager, course: number, pupil: number, isWaiting = false) =>
    em.persist(
      Object.assign(new Place(), {
        course: em.getReference(Course, course),
        pupil: em.getReference(Pupil, pupil),
        isWaiting,
      }),
    );
  const deleted = (em: EntityManager, id: number, at: Date | null) =>
    (em.getReference(Pupil, id).deletedAt = at);
  const NO_SEAT = { pupils: "FULL capacity=1 remaining=0" };
  const taken = async () =>
    (await sql<{ taken: number }>(root.url, "select taken from course where id = 1"))[0]?.taken;

  test.each<[string, Step, unknown]>([
    ["a second member", (em) => place(em, 1, 3), NO_SEAT],
    [
      "the same through the collection",
      async (em) => {
        (await em.findOneOrFail(Course, 1)).pupils.add(em.getReference(Pupil, 3));
      },
      NO_SEAT,
    ],
    ["one who waits", (em) => place(em, 1, 3, true), "ok"],
    ["one who is restored", (em) => deleted(em, 2, null), NO_SEAT],
    ["in the place of one who is soft-deleted", (em) => (deleted(em, 1, new Date()), place(em, 1, 3)), "ok"],
    [
      "in the place of one who is deleted",
      (em) => (em.remove(em.getReference(Pupil, 1)), place(em, 1, 3)),
      "ok",
    ],
    [
      "while somebody else is deleted",
      (em) => (em.remove(em.getReference(Pupil, 2)), place(em, 1, 3)),
      NO_SEAT,
    ],
    ["the other side's sum", (em) => place(em, 2, 1), { courses: "FULL capacity=10 remaining=4" }],
    [
      "a change of what that adds up",
      (em) => (em.getReference(Course, 1).credits = 11),
      { courses: "FULL capacity=10 remaining=4; FULL capacity=10 remaining=4" },
    ],
  ])("%s", async (_, step, expected) => {
    expect(await verdicts(step)).toEqual([expected, expected]);
  });

  test.each([
    ["delete from pupil where id = 1", 0],
    ["delete from pupil where id = 2", 1],
    ["update pupil set id = 9 where id = 1", 1],
    ["update pupil set deleted_at = case when deleted_at is null then now() end", 1],
    ["with gone as (delete from place where pupil_id = 1) update pupil set deleted_at = now()", 0],
    ["truncate pupil cascade", 0],
  ])("%s", async (statement, count) => {
    await sql(root.url, statement);
    expect(await taken()).toBe(count);
  });

  test("a link waits for a change of its far end", async () => {
    const link = () => sql(root.url, "delete from place where pupil_id = 1");
    await whileHolding(root.url, "update pupil set deleted_at = now() where id = 1", link);
    expect(await taken()).toBe(0);
  });

  test("such a change is refused where it would miss new links", async () => {
    const change = root
      .fork()
      .transactional((em) => deleted(em, 1, new Date()), { isolationLevel: IsolationLevel.REPEATABLE_READ });
    await expect(change).rejects.toThrow(
      "Course.pupils can follow a change of Pupil only under read committed",
    );
  });

  test("the issue goes to the side that is full", async () => {
    @InputType()
    class Ends {
      @Field(() => Int) courseId!: number;
      @Field(() => Int) pupilId!: number;
    }
    @Resolver()
    class Places {
      @Mutation(() => Boolean, { nullable: true })
      join(@Arg("input", () => Ends) { courseId, pupilId }: Ends, @Ctx() { em }: { em: EntityManager }) {
        return Boolean(place(em, courseId, pupilId));
      }
    }
    const send = await serve({ resolvers: [Places], transactions: transactionPerMutation() }, { em: root });
    const join = (course: number, pupil: number) =>
      codesOf(send(`mutation { join(input: { courseId: ${course}, pupilId: ${pupil} }) }`));
    expect([await join(1, 3), await join(2, 1)]).toEqual([
      { "input.courseId": "FULL capacity=1 remaining=0" },
      { "input.pupilId": "FULL capacity=10 remaining=4" },
    ]);
  });
});

test("the schema has nothing left to migrate", async () => {
  const { schema } = await openOrm(ENTITIES, root.url);
  expect((await schema.getUpdateSchemaSQL({ wrap: false })).trim()).toBe("");
});

test.each<[Parameters<typeof Capacity>[0][], string]>([
  [[{ max: 1, sum: "ratio" }], '"ratio" must be an integer or a decimal'],
  [
    [{ max: 1, sum: "price", counter: "total" }],
    'the counter "total" must keep as many decimals as "price" has',
  ],
  [[{ max: 1, where: { colour: 1 } }], '"colour" is not a property of Item'],
  [
    [
      { max: 1, counter: "total" },
      { max: 1, counter: "total", where: { ratio: 1 } },
    ],
    '"total" is already the counter of something else',
  ],
])("%j stops the start", async (all, reason) => {
  @Entity()
  class Cart {
    @PrimaryKey() id!: number;
    @Property({ default: 0 }) total!: number;
    @OneToMany(() => Item, "cart") items = new Collection<Item>(this);
  }
  @Entity()
  class Item {
    @PrimaryKey() id!: number;
    @ManyToOne(() => Cart) cart!: Cart;
    @Property({ type: "double" }) ratio!: number;
    @Property(money()) price!: string;
  }
  for (const options of all) Capacity(options)(Cart.prototype, "items");
  await expect(database(Cart, Item)).rejects.toThrow(reason);
});

describe("a migration", () => {
  function crates(scale: number, capacity: Parameters<typeof Capacity>[0] | undefined, more = {}) {
    class Ship {
      crates = new Collection<object>(this);
    }
    class Crate {
      ship!: Ship;
    }
    if (capacity) Capacity(capacity)(Ship.prototype, "crates");
    const id = () => ({ type: "integer", primary: true });
    const ship = { id: id(), crates: { kind: "1:m", entity: () => Crate, mappedBy: "ship" }, ...more };
    const crate = {
      id: id(),
      ship: { kind: "m:1", entity: () => Ship },
      kilos: { type: "decimal", precision: 8, scale },
    };
    return [
      new EntitySchema({ class: Ship, properties: ship } as never),
      new EntitySchema({ class: Crate, properties: crate } as never),
    ];
  }

  async function migrated(before: ReturnType<typeof crates>, after: ReturnType<typeof crates>) {
    const { url } = await database(...before);
    await sql(
      url,
      "insert into ship (id) values (1); insert into crate (ship_id, kilos) values (1, 1.45), (1, 1.45)",
    );
    const { schema } = await openOrm(after, url);
    await schema.execute(await schema.getUpdateSchemaSQL());
    return (await sql(url, "select * from ship"))[0];
  }

  test("that rounds what is added up counts afresh", async () => {
    const capacity = { max: 5, sum: "kilos" };
    expect(await migrated(crates(2, capacity), crates(1, capacity))).toEqual({
      id: 1,
      crates_kilos_sum: "3.0",
    });
  });

  test("does not take a new column for a hidden counter that has gone", async () => {
    const dents = { type: "integer", default: 0 };
    expect(await migrated(crates(2, { max: 5 }), crates(2, undefined, { dents }))).toEqual({
      id: 1,
      dents: 0,
    });
  });
});

test("a link that is made both as an entity and through the collection counts once", async () => {
  const em = root.fork();
  const [course, pupil] = [
    await em.findOneOrFail(Course, 3, { populate: ["pupils"] }),
    await em.findOneOrFail(Pupil, 3),
  ];
  course.pupils.add(pupil);
  em.persist(Object.assign(new Place(), { course, pupil }));
  expect(await codesOf(pupil.validate())).toBe("ok");
});
