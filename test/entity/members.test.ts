import {
  Collection,
  Entity,
  Filter,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Rule } from "fullclean";
import { Capacity, type EntityRuleScope } from "fullclean/mikro-orm";
import { beforeEach, describe, expect, test } from "vitest";
import { connect, sql, untilBlocked } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

@Entity()
class Dock {
  @PrimaryKey() id!: number;
  @Property({ default: 1 }) cranes!: number;
  @OneToMany(() => Job, "dock", { where: { state: { $ne: "done" } } }) open = new Collection<Job>(this);

  @Rule(["cranes", "open"])
  hasCraneForEachJob({ report }: EntityRuleScope<Dock>) {
    if (this.open.length > this.cranes)
      report({ at: "open", code: "BUSY", params: { jobs: this.open.length } });
  }
}

@Entity()
@Filter({ name: "live", cond: { deletedAt: null }, default: true })
@Filter({ name: "mine", cond: ({ user }: { user?: string }) => ({ user }), default: true })
class Job {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Dock) dock!: Rel<Dock>;
  @Property({ type: "text", nullable: true }) state: string | null = "open";
  @Property() user: string = "ann";
  @Property({ type: "datetime", nullable: true }) deletedAt?: Date | null;
}

@Entity()
class Yard {
  @PrimaryKey() id!: number;
  @OneToMany(() => Truck, "yard", { where: { parked: true } })
  @Capacity({ max: 1, counter: "taken" })
  trucks = new Collection<Truck>(this);
  @Property({ default: 0 }) taken!: number;
}

@Entity({ discriminatorColumn: "kind", abstract: true })
abstract class Vehicle {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Yard) yard!: Rel<Yard>;
  @Property() parked: boolean = true;
}

@Entity({ discriminatorValue: "truck" })
class Truck extends Vehicle {}

@Entity({ discriminatorValue: "cart" })
class Cart extends Vehicle {}

@Entity()
class Branch {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Branch, { nullable: true }) parent?: Branch;
  @OneToMany(() => Branch, "parent") @Capacity({ max: 2 }) children = new Collection<Branch>(this);
}

const root = await database(Dock, Job, Yard, Vehicle, Truck, Cart, Branch);

beforeEach(async () => {
  await sql(
    root.url,
    `truncate dock, job, yard, vehicle, branch restart identity;
     insert into dock (cranes) values (1), (1); insert into yard default values;
     insert into job (dock_id, state, "user", deleted_at) values
       (1, 'open', 'ann', null), (1, 'done', 'ann', null), (1, 'open', 'ann', now()), (1, null, 'ann', null), (2, 'open', 'bob', null)`,
  );
});

async function flushed(step: (em: EntityManager) => unknown) {
  const em = root.fork();
  await step(em);
  return codesOf(em.flush());
}

const job = (em: EntityManager, id: number) => em.findOneOrFail(Job, id, { filters: false });
const add = (em: EntityManager, entity: object, values: object) => em.persist(Object.assign(entity, values));
const newJob = (em: EntityManager, dock: number, values = {}) =>
  add(em, new Job(), { dock: em.getReference(Dock, dock), ...values });
const BUSY = { open: "BUSY jobs=2" };

describe("a rule sees the members that meet the collection's where and fixed filters after the flush", () => {
  test.each<[string, (em: EntityManager) => unknown, unknown]>([
    ["a new member", (em) => newJob(em, 1), BUSY],
    ["a new row that is no member", (em) => newJob(em, 1, { state: "done" }), "ok"],
    ["null, which to SQL differs from nothing", (em) => newJob(em, 1, { state: null }), "ok"],
    ["an edit that makes a member", async (em) => ((await job(em, 2)).state = "open"), BUSY],
    ["an edit that makes room", async (em) => (((await job(em, 1)).state = "done"), newJob(em, 1)), "ok"],
    ["a row that is restored", async (em) => ((await job(em, 3)).deletedAt = null), BUSY],
    ["a soft delete", async (em) => (((await job(em, 1)).deletedAt = new Date()), newJob(em, 1)), "ok"],
    [
      "a member that the caller's filter hides",
      (em) => (em.setFilterParams("mine", { user: "ann" }), newJob(em, 2)),
      BUSY,
    ],
  ])("%s", async (_, step, expected) => {
    expect(await flushed(step)).toEqual(expected);
  });
});

test("a rule sees the default of a column that a new row leaves out", async () => {
  const withJobs = (count: number) =>
    flushed((em) => {
      const dock = new Dock();
      for (let n = 0; n < count; n++) add(em, new Job(), { dock });
    });
  expect([await withJobs(1), await withJobs(2)]).toEqual(["ok", BUSY]);
});

test("flushes that each change one owner and a member of the other do not deadlock", async () => {
  const change = (dock: number, member: number) =>
    flushed(async (em) => {
      (await em.findOneOrFail(Dock, dock, { filters: false })).cranes = 5;
      (await job(em, member)).user = "cy";
    });
  const blocker = await connect(root.url);
  await blocker.query("begin; select from job for update");
  const both = Promise.all([change(1, 5), change(2, 1)]);
  await untilBlocked(root.url, 2);
  await blocker.query("commit");
  await blocker.end();
  expect(await both).toEqual(["ok", "ok"]);
});

describe("a capacity", () => {
  const park = (vehicle: Vehicle, values = {}) =>
    flushed((em) => add(em, vehicle, { yard: em.getReference(Yard, 1), ...values }));
  const FULL = { trucks: "FULL capacity=1 remaining=0" };

  test("counts only the rows of its relation's class that meet its where", async () => {
    expect([
      await park(new Cart()),
      await park(new Truck(), { parked: false }),
      await park(new Truck()),
      await park(new Truck()),
      await flushed((em) => (em.getReference(Truck, 2).parked = true)),
      await flushed((em) => em.remove(em.getReference(Cart, 1))),
    ]).toEqual(["ok", "ok", "ok", FULL, FULL, "ok"]);
    await expect(sql(root.url, "update vehicle set parked = true")).rejects.toMatchObject({ code: "23514" });
    const swap = async (em: EntityManager) => {
      for (const truck of await em.find(Truck, {})) truck.parked = !truck.parked;
    };
    expect(await flushed(swap)).toBe("ok");
    expect(await sql(root.url, "select taken from yard")).toEqual([{ taken: 1 }]);
  });

  test("holds where the members are in the owners' own table", async () => {
    const grow = (parent?: number) =>
      flushed((em) => add(em, new Branch(), { parent: parent && em.getReference(Branch, parent) }));
    expect([await grow(), await grow(1), await grow(1), await grow(2), await grow(1)]).toEqual([
      ...["ok", "ok", "ok", "ok"],
      { children: "FULL capacity=2 remaining=0" },
    ]);
    await expect(sql(root.url, "update branch set parent_id = 1 where id = 4")).rejects.toMatchObject({
      code: "23514",
    });
  });
});

function kitsOf(where: object) {
  @Entity()
  class Part {
    @PrimaryKey() id!: number;
    @Property({ type: "integer", nullable: true }) size!: number | null;
    @Property({ type: "decimal", precision: 4, scale: 1, nullable: true }) grams!: string | null;
    @Property({ default: "" }) name!: string;
    @ManyToOne(() => Kit) kit!: object;
  }
  @Entity()
  class Kit {
    @PrimaryKey() id!: number;
    @OneToMany(() => Part, "kit", { where }) @Capacity({ max: 100, counter: "count" }) parts =
      new Collection<Part>(this);
    @Property({ default: 0 }) count!: number;
    seen?: number;

    @Rule(["parts"])
    looks() {
      this.seen = this.parts.length;
    }
  }
  return { Kit, Part };
}

test.each([
  { size: { $gt: 1 } },
  { size: { $nin: [1, 2] }, grams: { $lte: "9.5" } },
  { $or: [{ size: null }, { grams: { $gte: 10, $ne: "10.0" } }] },
  { $not: { size: { $lt: 2 }, grams: "9.5" } },
  { $not: { $or: [{ size: [1, 3] }, { grams: { $ne: null } }] } },
  { size: { $exists: false } },
])("rules and counters see the members that MikroORM loads by the where %j", async (where) => {
  const { Kit, Part } = kitsOf(where);
  const em = await database(Kit, Part);
  const kit = new Kit();
  for (const size of [null, 1, 2, 3])
    for (const grams of [null, "9.5", "10", "11"]) add(em, new Part(), { kit, size, grams });
  await em.flush();
  const loaded = await em.fork().findOneOrFail(Kit, kit.id);
  const { length } = await loaded.parts.loadItems();
  expect([kit.seen, kit.count, loaded.count]).toEqual([length, length, length]);
});

test.each([{ name: { $like: "a%" } }, { name: { $gt: "a" } }, { kit: { count: 1 } }])(
  "a where of %j stops the start",
  async (where) => {
    await expect(database(...Object.values(kitsOf(where)))).rejects.toThrow(
      'the where of "parts" may only compare',
    );
  },
);
