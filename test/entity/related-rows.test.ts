import {
  Collection,
  Entity,
  IsolationLevel,
  LockMode,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { MaxLength } from "class-validator";
import { Rule } from "fullclean";
import {
  findOrReject,
  NotSimilar,
  transaction,
  Transitions,
  ValidatedEntity,
  type EntityRuleScope,
} from "fullclean/mikro-orm";
import { beforeEach, describe, expect, test } from "vitest";
import { sql, together, untilBlocked } from "../support/database.js";
import { times } from "../support/http.js";
import { codesOf, database, IS_OLDEST_ORM, openOrm } from "../support/layer.js";

@Entity()
class Pizza {
  @PrimaryKey() id!: number;
  @ManyToMany(() => Topping, "pizzas", { owner: true }) toppings = new Collection<Topping>(this);

  @Rule(["toppings"])
  hasOneOrTwoToppings({ report }: EntityRuleScope<Pizza>) {
    const names = this.toppings.map(({ name }) => name).sort();
    if (names.length < 1 || names.length > 2) report({ at: "toppings", code: "WRONG", params: { names } });
  }
}

@Entity()
class Topping {
  @PrimaryKey() id!: number;
  @Property() @MaxLength(20) name!: string;
  @ManyToMany(() => Pizza, "toppings") pizzas = new Collection<Pizza>(this);
}

@Entity()
class Van {
  @PrimaryKey() id!: number;
  @Property() limit!: number;
  @Property() @Transitions({ parked: ["out", "sold"] }) state!: string;
  @OneToMany(() => Parcel, "van") parcels = new Collection<Parcel>(this);

  @Rule(["limit", "parcels"])
  carriesItsLoad({ report }: EntityRuleScope<Van>) {
    const load = this.parcels.reduce((sum, { weight }) => sum + weight, 0);
    if (load > this.limit) report({ at: "parcels", code: "HEAVY", params: { load } });
  }
}

@Entity()
class Parcel extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property() weight!: number;
  @ManyToOne(() => Van) van!: Rel<Van>;
}

@Entity()
class Fund {
  @PrimaryKey() id!: number;
  @Property() budget!: number;
  @Property() @NotSimilar() name!: string;
}

@Entity()
class Award {
  @PrimaryKey() id!: number;
  @Property() amount!: number;
  @ManyToOne(() => Fund) fund!: Rel<Fund>;

  @Rule(["amount", "fund.budget"])
  async isCovered({ em, report }: EntityRuleScope<Award>) {
    const others = await em.find(Award, { fund: this.fund, id: { $ne: this.id || 0 } });
    if (others.reduce((sum, { amount }) => sum + amount, this.amount) > this.fund.budget)
      report({ at: "amount", code: "SPENT" });
  }
}

const entities = [Pizza, Topping, Van, Parcel, Fund, Award];
const root = await database(...entities);

beforeEach(() =>
  sql(
    root.url,
    `truncate pizza, topping, van, fund restart identity cascade;
     insert into pizza values (1); insert into topping (name) values ('a'), ('b'), ('c'), ('d');
     insert into pizza_toppings values (1, 1);
     insert into van ("limit", state) values (10, 'parked'), (10, 'parked');
     insert into parcel (weight, van_id) values (4, 1), (8, 2);
     insert into fund (budget, name) values (10, 'Arts')`,
  ),
);

type Step = (em: EntityManager) => unknown;

async function flushed(step: Step, em = root.fork()) {
  await step(em);
  return codesOf(em.flush());
}

async function race(table: string, racers: (() => Promise<unknown>)[]) {
  return (await together(root.url, table, racers)).map((result) => JSON.stringify(result)).sort();
}

const topping = (em: EntityManager, id: number) => em.getReference(Topping, id);
const pizza = (em: EntityManager) => em.findOneOrFail(Pizza, 1);

describe("a rule that reads a collection", () => {
  test.each<[string, Step, unknown]>(
    [
    ["an unloaded collection gains two", async (em) => { (await pizza(em)).toppings.add(topping(em, 2), topping(em, 3)); }, { toppings: "WRONG names=a,b,c" }],
    ["an unloaded collection gains one, and one that it has", async (em) => { (await pizza(em)).toppings.add(topping(em, 1), topping(em, 2)); }, IS_OLDEST_ORM ? { "toppings.0": "TAKEN" } : "ok"],
    ["an unloaded collection is replaced", async (em) => { (await pizza(em)).toppings.set([topping(em, 2), topping(em, 3)]); }, "ok"],
    ["the other side adds a bare reference", async (em) => { for (const one of await em.find(Topping, [2, 3])) one.pizzas.add(em.getReference(Pizza, 1)); }, { toppings: "WRONG names=a,b,c" }],
    ["the other side lets go unloaded", async (em) => { (await em.findOneOrFail(Topping, 1)).pizzas.removeAll(); }, { toppings: "WRONG names=" }],
    ["the last member is deleted", (em) => em.remove(topping(em, 1)), { toppings: "WRONG names=" }],
    ["the owner is deleted", (em) => em.remove(em.getReference(Pizza, 1)), "ok"],
    ["a child is made", (em) => em.create(Parcel, { weight: 7, van: 1 }), { parcels: "HEAVY load=11" }],
    ["two children are made", (em) => times(2, () => em.create(Parcel, { weight: 4, van: 1 })), { parcels: "HEAVY load=12" }],
    ["a child is edited", (em) => (em.getReference(Parcel, 1).weight = 11), { parcels: "HEAVY load=11" }],
    ["a child moves in", (em) => (em.getReference(Parcel, 2).van = em.getReference(Van, 1)), { parcels: "HEAVY load=12" }],
    ["a child takes another's place", (em) => em.remove(em.getReference(Parcel, 1)).create(Parcel, { weight: 10, van: 1 }), "ok"],
    ["the owner changes", (em) => (em.getReference(Van, 1).limit = 3), { parcels: "HEAVY load=4" }],
  ] /* prettier-ignore */,
  )("runs when %s", async (_, step, expected) => {
    expect(await flushed(step)).toEqual(expected);
  });

  test("runs again when a member has changed since validate()", async () => {
    const result = transaction(root, async (em) => {
      const parcel = em.create(Parcel, { weight: 1, van: 1 });
      await parcel.validate();
      parcel.weight = 9;
    });
    expect(await codesOf(result)).toEqual({ parcels: "HEAVY load=13" });
  });

  test("holds in a race between writers that have loaded it", async () => {
    const add = (id: number) => () =>
      flushed(async (em) => {
        (await em.findOneOrFail(Pizza, 1, { populate: ["toppings"] })).toppings.add(topping(em, id));
      });
    const results = await race("pizza_toppings", [2, 3, 4].map(add));
    expect(results.filter((result) => result === '"ok"')).toHaveLength(1);
  });

  test("holds in a race between children", async () => {
    const add = () => flushed((em) => em.create(Parcel, { weight: 6, van: 1 }));
    expect(await race("parcel", [add, add, add])).toEqual([
      '"ok"',
      ...times(2, () => '{"parcels":"HEAVY load=16"}'),
    ]);
  });
});

describe("a rule that queries", () => {
  const SPENT = ['"ok"', ...times(3, () => '{"amount":"SPENT"}')];

  test("takes turns on the related row", async () => {
    const award = () => flushed((em) => em.create(Award, { amount: 6, fund: 1 }));
    expect(
      await race(
        "award",
        times(4, () => award),
      ),
    ).toEqual(SPENT);
  });

  test("does not deadlock with a lock that was taken for reading", async () => {
    const work = async (em: EntityManager) =>
      em.create(Award, { amount: 6, fund: await findOrReject(em, Fund, 1, { at: "id", lock: "read" }) });
    const award = () => codesOf(transaction(root, work, { attempts: 1 }));
    expect(
      await race(
        "award",
        times(4, () => award),
      ),
    ).toEqual(SPENT);
  });

  test("is not misled when its query finds the reference that is being changed", async () => {
    @Entity()
    class Bid {
      @PrimaryKey() id!: number;
      @Property() price!: number;
      @Rule(["price"])
      isUnique(scope: EntityRuleScope<Bid>) {
        return scope.em.find(Bid, {}).then((bids) => {
          if (bids.some((bid) => bid !== this && bid.price === this.price))
            scope.report({ at: "price", code: "TAKEN" });
        });
      }
    }
    const bids = await database(Bid);
    await bids.insertMany(Bid, [{ price: 1 }, { price: 2 }]);
    const raise = (price: number) => flushed((em) => (em.getReference(Bid, 1).price = price), bids.fork());
    expect([await raise(2), await raise(3)]).toEqual([{ price: "TAKEN" }, "ok"]);
    expect(await sql(bids.url, "select price from bid order by id")).toEqual([{ price: 3 }, { price: 2 }]);
  });
});

test("a program's own row lock does not deadlock with another's flush", async () => {
  const sell = (em: EntityManager) => (em.getReference(Van, 1).state = "sold");
  let other: Promise<unknown> | undefined;
  await root.fork().transactional(async (em) => {
    const van = await em.findOneOrFail(Van, 1, { lockMode: LockMode.PESSIMISTIC_WRITE });
    other = flushed(sell, root.fork({ disableContextResolution: true }));
    await untilBlocked(root.url);
    van.state = "out";
  });
  expect(await other).toEqual({ state: "INVALID_TRANSITION from=out to=sold" });
});

describe("where a rule cannot hold", () => {
  const STEPS: [string, Step][] = [
    ["Award.isCovered()", (em) => em.create(Award, { amount: 1, fund: 1 })],
    ["Van.carriesItsLoad()", (em) => em.create(Parcel, { weight: 1, van: 1 })],
    ["Fund.name", (em) => em.create(Fund, { budget: 1, name: "Sports" })],
  ];

  test.each([IsolationLevel.REPEATABLE_READ, IsolationLevel.SERIALIZABLE])(
    "under %s, the flush is refused with the reason, and other rules go on",
    async (isolationLevel) => {
      for (const [place, step] of STEPS) {
        const result = root.fork().transactional(step, { isolationLevel });
        await expect(result).rejects.toThrow(`${place} cannot hold under ${isolationLevel}`);
      }
      const leave = (em: EntityManager) => (em.getReference(Van, 1).state = "out");
      await expect(root.fork().transactional(leave, { isolationLevel })).resolves.toBe("out");
    },
  );

  test("transaction() sets its own level, whatever the database's default", async () => {
    const options = "-c default_transaction_isolation=serializable";
    const driverOptions = process.env.ORM_VERSION === "7" ? { options } : { connection: { options } };
    const strict = (await openOrm(entities, root.url, process.env.TEST_POOLED ? {} : { driverOptions })).em;
    if (!process.env.TEST_POOLED)
      await expect(flushed(STEPS[0]?.[1] as Step, strict.fork())).rejects.toThrow(
        "cannot hold under serializable",
      );
    for (const [, step] of STEPS) expect(await codesOf(transaction(strict, step))).toBe("ok");
  });

  test("with transactions off, a rule that needs a lock is refused, and others go on", async () => {
    const { em } = await openOrm(entities, root.url, { implicitTransactions: false });
    for (const [place, step] of [
      ...STEPS,
      ["Van.state", (em) => (em.getReference(Van, 1).state = "out")] as (typeof STEPS)[0],
    ]) {
      await expect(flushed(step, em.fork())).rejects.toThrow(
        `${place} cannot hold while transactions are off`,
      );
      await em.fork().transactional(step);
    }
    const rename = (name: string) => flushed((fork) => (topping(fork, 1).name = name), em.fork());
    expect([await rename("x".repeat(21)), await rename("x")]).toEqual([{ name: "TOO_LONG max=20" }, "ok"]);
  });
});
