import { Entity, PrimaryKey, Property, type EventSubscriber } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { NotBlank } from "fullclean";
import {
  AfterCommit,
  findOrReject,
  IsUnique,
  transaction,
  transactionPerMutation,
  ValidatedEntity,
  type CommitScope,
} from "fullclean/mikro-orm";
import { graphql } from "graphql";
import { Arg, Ctx, Field, Mutation, ObjectType, Resolver } from "type-graphql";
import { beforeEach, expect, test } from "vitest";
import { sql, until } from "../support/database.js";
import { outcome } from "../support/http.js";
import { codesOf, database, openOrm, serve } from "../support/layer.js";

const events: string[] = [];

@ObjectType()
@Entity()
class Item extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Field() @Property() @NotBlank() @IsUnique() name!: string;

  @AfterCommit()
  record({ operation, previous }: CommitScope<Item>) {
    if (this.name === "boom") throw new Error("the hook has a bug");
    events.push(`${operation} ${previous?.name ?? "-"} ${this.name}`);
  }
}

const root = await database(Item);
const names = async () =>
  (await sql<{ name: string }>(root.url, "select name from item order by id")).map(({ name }) => name);

beforeEach(async () => {
  await sql(root.url, "truncate item restart identity; insert into item (name) values ('a'), ('b')");
  events.length = 0;
});

test("a deadlock is retried, and each hook runs once", async () => {
  let arrived = 0;
  const rename = (first: number, second: number) =>
    transaction(root, async (em) => {
      const item = await findOrReject(em, Item, first, { at: "id", lock: "write" });
      item.name += "!";
      await em.flush();
      arrived++;
      await until(() => arrived >= 2);
      await findOrReject(em, Item, second, { at: "id", lock: "write" });
    });
  await Promise.all([rename(1, 2), rename(2, 1)]);
  expect([arrived, await names(), events.sort()]).toEqual([3, ["a!", "b!"], ["update a a!", "update b b!"]]);
});

test("a violation that no race explains is reported after one more try", async () => {
  let runs = 0;
  const result = transaction(root, (em) => (runs++, em.insert(Item, { name: "a" })));
  expect([await codesOf(result), runs]).toEqual([{ name: "TAKEN" }, 2]);
});

test("a hook that fails is logged, and undoes nothing", async () => {
  const logged: object[] = [];
  const context = { logger: { error: (entry: object) => logged.push(entry) } };
  await transaction(root, (em) => ["boom", "c"].map((name) => em.create(Item, { name })), { context });
  expect([await names(), events]).toEqual([["a", "b", "boom", "c"], ["create - c"]]);
  expect(logged).toMatchObject([{ hook: "Item.record", error: { message: "the hook has a bug" } }]);
});

test("em.transactional() validates shared entities, and a savepoint that rolls back takes its hooks with it", async () => {
  const em = root.fork();
  const item = await em.findOneOrFail(Item, 1);
  await em.transactional(async (outer) => {
    item.name = "b";
    expect(await codesOf(item.validate())).toEqual({ name: "TAKEN" });
    item.name = "c";
    await outer.flush();
    const failing = async (inner: EntityManager) => {
      inner.create(Item, { name: "lost" });
      await inner.flush();
      throw new Error("undo");
    };
    await expect(outer.transactional(failing, { clear: true })).rejects.toThrow("undo");
    await outer.transactional((inner) => inner.create(Item, { name: "kept" }));
    expect(events).toEqual([]);
  });
  expect([await names(), events]).toEqual([
    ["c", "b", "kept"],
    ["update a c", "create - kept"],
  ]);
});

test("a transaction in which a failed statement was swallowed is not reported as committed", async () => {
  const result = transaction(root, async (em) => {
    em.create(Item, { name: "c" });
    await em.flush();
    await em.execute("select 1 / 0").catch(() => undefined);
  });
  await expect(result).rejects.toThrow("rolled back");
  expect([await names(), events]).toEqual([["a", "b"], []]);
});

test("a change through a bare reference is validated, and one to a row that has gone is NOT_FOUND", async () => {
  const rename = (id: number, name: string) =>
    codesOf(transaction(root, (em) => (em.getReference(Item, id).name = name)));
  expect([await rename(1, " "), await rename(9, "c"), await rename(1, "c")]).toEqual([
    { name: "BLANK" },
    { "": "NOT_FOUND" },
    "ok",
  ]);
  expect(events).toEqual(["update a c"]);
});

test("what another subscriber changes is validated, a second ORM leaves the first one's rules on, and filters hold", async () => {
  const blanker: EventSubscriber = {
    beforeFlush: ({ uow }) => {
      for (const item of uow.getPersistStack()) (item as Item).name = "";
    },
  };
  const orm = await openOrm([Item], root.url, {
    subscribers: [blanker],
    filters: { notB: { cond: { name: { $ne: "b" } } } },
  });
  expect(await codesOf(transaction(orm.em, (em) => em.create(Item, { name: "fine" })))).toEqual({
    name: "BLANK",
  });
  expect(await codesOf(root.fork().create(Item, { name: "a" }).validate())).toEqual({ name: "TAKEN" });
  expect(await codesOf(findOrReject(orm.em.fork(), Item, 2, { at: "id" }))).toEqual({ id: "NOT_FOUND" });
  expect((await findOrReject(orm.em.fork(), Item, "1", { at: "id" })).name).toBe("a");
});

@Resolver()
class Items {
  @Mutation(() => Item, { nullable: true })
  add(@Arg("name") name: string, @Ctx() { em }: { em: EntityManager }) {
    return em.create(Item, { name });
  }

  @Mutation(() => Item)
  addSurely(@Ctx() { em }: { em: EntityManager }) {
    return em.create(Item, { name: "sure" });
  }
}

const send = await serve({ resolvers: [Items], transactions: transactionPerMutation() }, { em: root });

test("each root field has its own transaction, and @dryRun rolls back its own", async () => {
  const reply = await send(
    `mutation ($no: Boolean!) {
      a: add(name: "a") { name } c: add(name: "c") @dryRun(if: $no) { name } ...F d: add(name: "d") { name }
    } fragment F on Mutation { d: add(name: "d") @dryRun { name } }`,
    { no: false },
  );
  expect([reply.data, outcome(reply)]).toEqual([{ a: null, c: { name: "c" }, d: null }, { name: "TAKEN" }]);
  expect([await names(), events]).toEqual([["a", "b", "c"], ["create - c"]]);
});

test.each([
  'mutation { add(name: "c") { name @dryRun } }',
  'mutation { add(name: "c") { ...F } } fragment F on Item { name @dryRun }',
  'mutation { add(name: "c") { name } addSurely @dryRun { name } }',
  "{ ping @dryRun }",
])("@dryRun where it could not roll back is refused before anything runs: %s", async (source) => {
  const reply = await send(source);
  expect([reply.status, outcome(reply)]).toEqual([400, "GRAPHQL_VALIDATION_FAILED"]);
  await graphql({ schema: send.schema, source, contextValue: { em: root } });
  expect(await names()).toEqual(["a", "b"]);
});

test.each<[string, (kept: EntityManager) => Promise<unknown>]>([
  ["flushes", (kept) => kept.persist(kept.create(Item, { name: "c" })).flush()],
  ["leaves an entity for later", (kept) => Promise.resolve(kept.create(Item, { name: "c" }))],
  ["sends SQL", (kept) => kept.execute("insert into item (name) values ('c')")],
  ["builds a query", (kept) => kept.createQueryBuilder(Item).insert({ name: "c" }).execute()],
  ["forks", (kept) => kept.fork().insert(Item, { name: "c" })],
  [
    "begins a transaction",
    (kept) =>
      kept.transactional((em) => em.create(Item, { name: "c" }), { propagation: "requires_new" as never }),
  ],
  ["calls transaction()", (kept) => transaction(kept, (em) => em.create(Item, { name: "c" }))],
])("a dry run stores nothing when a service that kept an EntityManager %s", async (_, service) => {
  const kept = root.fork();
  const seen = await transaction(
    root,
    (em) =>
      service(kept)
        .then(() => em.flush())
        .then(() => em.count(Item)),
    { dryRun: true },
  );
  await kept.flush();
  expect([seen, await names(), events]).toEqual([3, ["a", "b"], []]);
});

test("a plain transaction in which a failed statement was swallowed runs no hook", async () => {
  const result = root.fork().transactional(async (em) => {
    await em.persist(em.create(Item, { name: "c" })).flush();
    await em.execute("select 1 / 0").catch(() => undefined);
  });
  await expect(result).rejects.toThrow("rolled back");
  expect(events).toEqual([]);
});

test("hooks run after a plain flush, and after begin() and commit()", async () => {
  const em = root.fork();
  await em.persist(em.create(Item, { name: "c" })).flush();
  await em.begin();
  await em.remove(em.getReference(Item, 1)).flush();
  expect(events).toEqual(["create - c"]);
  await em.commit();
  expect(events).toEqual(["create - c", "delete a a"]);
});
