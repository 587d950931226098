import { EventType, raw, Utils, wrap, type EventSubscriber } from "@mikro-orm/core";
import { EntityManager } from "@mikro-orm/postgresql";
import { describe, expect, test } from "vitest";
import { newDatabase, sql } from "../support/database.js";
import { createSchema, openOrm } from "../support/layer.js";
import { libraryModel, openLibrary, outline, type Library } from "../support/library.js";

const [plain, noRules, rules] = [
  await openLibrary("plain"),
  await openLibrary("no rules"),
  await openLibrary("rules"),
];

const fragment = (text: string) => raw<string>(text) as string;

type Program = (library: Library, em: EntityManager) => Promise<unknown>;

const listen = (em: EntityManager, subscriber: EventSubscriber) => {
  em.getEventManager().registerSubscriber(subscriber);
};

async function observe(library: Library, program: Program) {
  await library.reset();
  const em = library.fork();
  const events: string[] = [];
  const names = Object.values(EventType).filter((name) =>
    /Flush|Transaction|Create|Update|Delete/.test(name),
  );
  listen(em, Object.fromEntries(names.map((name) => [name, () => void events.push(name)])));
  const result = await program(library, em).catch(
    (error: unknown) => `${(error as Error).name}: ${(error as Error).message}`,
  );
  const busy = "select from pg_stat_activity where datname = current_database() and state like 'idle in%'";
  expect(await sql(library.url, busy)).toEqual([]);
  return { result, events, rows: await library.rows(), statements: [...library.statements] };
}

const PROGRAMS: Record<string, Program> = {
  "orphans are removed": async ({ Author }, em) => {
    const [first, second] = await em.find(Author, [1, 2], { populate: ["books"], orderBy: { id: "asc" } });
    first?.books.remove(first.books.getItems().slice(1));
    second?.books.removeAll();
    (await em.findOneOrFail(Author, 3)).books.set([]);
    await em.flush();
    return [outline(first), outline(second)];
  },
  "a stale version is refused": async ({ Author, url }, em) => {
    const author = await em.findOneOrFail(Author, 1);
    await sql(url, "update author set name = 'theirs', version = 2 where id = 1");
    author.name = "mine";
    await em.flush();
  },
  "a version does not catch up when a rule reads its row": async ({ Author, Book, url }, em) => {
    const author = await em.findOneOrFail(Author, 1);
    await sql(url, "update author set name = 'theirs', version = 2 where id = 1");
    em.create(Book, { title: "new", author }, { partial: true });
    await em.flush();
    author.name += " and mine";
    await em.flush();
  },
  "one column of an embeddable is written alone": async ({ Author, url }, em) => {
    const author = await em.findOneOrFail(Author, 1);
    await sql(url, "update author set home_city = 'theirs' where id = 1");
    author.home.street = "mine";
    await em.flush();
    await em.flush();
    return outline(author);
  },
  "references and lazy properties stay unloaded": async ({ Author, Book }, em) => {
    const book = em.create(Book, { title: "new", author: 2 }, { partial: true });
    const author = Object.assign(await em.findOneOrFail(Author, 1), { name: "renamed" });
    await em.flush();
    return [
      JSON.stringify([book, author]).replace(/"\w+Count":\d+,?/g, ""),
      wrap(book.author).isInitialized(),
    ];
  },
  "a partly loaded row and a bare reference are updated": async ({ Book }, em) => {
    const partial = await em.findOneOrFail(Book, 1, { fields: ["first"] });
    partial.first = 2;
    const bare = Object.assign(em.getReference(Book, 2), { first: 3 });
    await em.flush();
    await em.flush();
    return [outline(partial), outline(bare)];
  },
  "a row that has gone is updated and deleted": async ({ Book }, em) => {
    em.getReference(Book, 98).first = 2;
    await em.remove(em.getReference(Book, 99)).flush();
  },
  "SQL fragments are the database's": async ({ Book }, em) => {
    const book = await em.findOneOrFail(Book, 1);
    Object.assign(book, { first: fragment("first + 1"), title: fragment("upper(title)") });
    await em.flush();
    return outline(book);
  },
  "rows that refer to each other, and unique values that are swapped": async ({ Book }, em) => {
    const [a, b] = ["a", "b"].map((title) =>
      em.create(Book, { title, isbn: title, author: 1 }, { partial: true }),
    );
    Object.assign(a ?? {}, { sequel: b });
    Object.assign(b ?? {}, { sequel: a });
    await em.flush();
    Object.assign(a ?? {}, { isbn: null });
    Object.assign(b ?? {}, { isbn: "a", last: 7 });
    await em.flush();
    return [outline(a), outline(b)];
  },
  "flushes and queries at once": async ({ Genre }, em) => {
    const add = (name: string) => em.persist(em.create(Genre, { name })).flush();
    await Promise.all([add("a"), add("b")]);
    em.create(Genre, { name: "c" });
    const [found] = await Promise.all([em.find(Genre, { name: "c" }), em.count(Genre)]);
    return found.length;
  },
  "a hook's own SQL": async ({ Genre }, em) => {
    const answers: unknown[] = [];
    const afterCreate = async () => {
      answers.push(await em.execute(`insert into "genre" (name) values ('audit') RETURNING id`));
      await em.execute(`insert into "genre" (name) values ('noted') -- for the record`);
    };
    listen(em, { afterCreate });
    await em.persist(em.create(Genre, { name: "new" })).flush();
    return answers;
  },
  "a subscriber fills a column, and sees the commit": async ({ Genre, url }, em) => {
    const seen: unknown[] = [];
    listen(em, {
      beforeCreate: ({ entity }) => void Object.assign(entity, { name: "filled" }),
      afterTransactionCommit: ({ uow }) => void seen.push(uow?.getChangeSets().length),
      afterFlush: async () => void seen.push((await sql(url, "select from genre")).length),
    });
    await em.persist(new Genre()).flush();
    return seen;
  },
  "a subscriber turns a deletion into an update": async ({ Author }, em) => {
    listen(em, {
      onFlush: ({ uow }) => {
        for (const changeSet of uow.getChangeSets()) {
          Object.assign(changeSet, { type: "update", payload: { name: "deleted" } });
        }
      },
    });
    await em.remove(await em.findOneOrFail(Author, 1)).flush();
  },
  "a savepoint rolls back": async ({ Book }, em) => {
    await em.transactional(async (outer) => {
      (await outer.findOneOrFail(Book, 1)).first = 5;
      await outer.flush();
      const undone = outer.transactional(
        async (inner) => {
          await inner.remove(inner.getReference(Book, 2)).flush();
          throw new Error("undo");
        },
        { clear: true },
      );
      await undone.catch(() => undefined);
    });
  },
  "a duplicate is refused": async ({ Book }, em) => {
    for (const book of await em.find(Book, [1, 2])) book.isbn = "same";
    await em.flush();
  },
  "a required value is missing": async ({ Genre }, em) => em.persist(new Genre()).flush(),
  "a row is in use": async ({ Author }, em) => em.remove(em.getReference(Author, 1)).flush(),
};

describe.each(Object.entries(PROGRAMS))("%s", (name, program) => {
  test("as in plain MikroORM, and with rules but for the statements", async () => {
    const expected = await observe(plain, program);
    expect(await observe(noRules, program)).toEqual(expected);
    const { result, rows, events } = await observe(rules, program);
    expect({ result, rows }).toEqual({ result: expected.result, rows: expected.rows });
    // How flushes that overlap fall into transactions depends on their timing.
    if (!name.includes("at once")) expect(events).toEqual(expected.events);
  });
});

test("inserts that refer to one row, and then update it, do not deadlock", async () => {
  const { Book, Author, url, fork, reset } = noRules;
  await reset();
  let inserted = 0;
  const add = (title: string) =>
    fork().transactional(async (em) => {
      await em.persist(em.create(Book, { title, author: 1 }, { partial: true })).flush();
      inserted++;
      await expect.poll(() => inserted).toBe(3);
      await em.nativeUpdate(Author, 1, { name: fragment("name || '!'") });
    });
  await Promise.all(["a", "b", "c"].map(add));
  expect(await sql(url, "select name from author where id = 1")).toEqual([{ name: "author1!!!" }]);
});

test("a program's own EntityManager class and discovery hook are kept", async () => {
  class OwnManager extends EntityManager {
    greet() {
      return "hello";
    }
  }
  const discovered: string[] = [];
  const { Author, entities } = libraryModel("rules");
  const orm = await openOrm(entities, await newDatabase(), {
    entityManager: OwnManager as never,
    discovery: { onMetadata: ({ className }) => void discovered.push(className) },
  });
  await createSchema(orm);
  const em = orm.em.fork() as OwnManager;
  const author = em.create(Author, { name: " Ada " }, { partial: true });
  await em.flush();
  expect([em.greet(), author.name, discovered.includes("Book")]).toEqual(["hello", "Ada", true]);
});

test("these tests run on the version that was asked for", () => {
  expect(Utils.getORMVersion()).toMatch(new RegExp(`^${process.env.ORM_VERSION ?? "6.6"}\\.`));
});
