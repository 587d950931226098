import { Collection, EntitySchema } from "@mikro-orm/core";
import type { EntityManager, Options } from "@mikro-orm/postgresql";
import { Max, MaxLength } from "class-validator";
import { After, CreateOnly, Rule, Trim } from "fullclean";
import { AfterCommit, Capacity, IsUnique, LockedWhen, type EntityRuleScope } from "fullclean/mikro-orm";
import { newDatabase, sql } from "./database.js";
import { createSchema, openOrm, openPlainOrm } from "./layer.js";

/** Plain MikroORM, the layer with nothing declared, and the layer with rules that the tests never break. */
export type Mode = "plain" | "no rules" | "rules";

/** A model with much of what MikroORM can do. Each call has classes of its own. */
export function libraryModel(mode: Mode) {
  class Home {
    street = "street";
    city = "city";
  }
  class Author {
    id!: number;
    name!: string;
    version!: number;
    secret?: string | null;
    home = new Home();
    notes?: object | null;
    books = new Collection<Book>(this);
    hasFewBooks({ report }: EntityRuleScope<Author>) {
      if (this.books.length > 1000) report({ code: "TOO_MANY" });
    }
  }
  class Book {
    id!: number;
    title!: string;
    first = 1;
    last = 100;
    isbn?: string | null;
    author!: Author;
    sequel?: Book | null;
    genres = new Collection<Genre>(this);
    async hasAuthor({ em, report }: EntityRuleScope<Book>) {
      if (!this.author.name || (await em.count(Book)) > 1e6) report({ code: "NOT_ALLOWED" });
    }
    hasFewGenres({ report }: EntityRuleScope<Book>) {
      if (this.genres.length > 1000) report({ code: "TOO_MANY" });
    }
    anything() {}
  }
  class Genre {
    id!: number;
    name!: string;
    books = new Collection<Book>(this);
    anything() {}
  }

  if (mode === "rules") {
    const on = ["create", "update", "delete"] as const;
    const method = (decorator: MethodDecorator, { prototype }: { prototype: object }, name: string) =>
      decorator(prototype, name, {});
    Trim()(Home.prototype, "city");
    MaxLength(99)(Home.prototype, "street");
    Trim()(Author.prototype, "name");
    Capacity({ max: 1000 })(Author.prototype, "books");
    method(Rule(["books"]), Author, "hasFewBooks");
    IsUnique({ within: ["author"] })(Book.prototype, "title");
    Max(1e6)(Book.prototype, "first");
    After("first")(Book.prototype, "last");
    Capacity({ max: 1000 })(Book.prototype, "genres");
    method(Rule(["title", "author.name"]), Book, "hasAuthor");
    method(Rule(["genres"]), Book, "hasFewGenres");
    method(Rule([], { on }), Book, "anything");
    LockedWhen({ title: "locked" })(Book);
    CreateOnly()(Genre.prototype, "name");
    method(Rule([], { on }), Genre, "anything");
    method(AfterCommit(), Genre, "anything");
  }

  const id = { type: "integer", primary: true };
  const schema = (options: object) => new EntitySchema<object>(options as never);
  const entities = [
    schema({
      class: Home,
      embeddable: true,
      properties: { street: { type: "text" }, city: { type: "text" } },
    }),
    schema({
      class: Author,
      properties: {
        id,
        name: { type: "string", length: 40 },
        version: { type: "integer", version: true },
        secret: { type: "text", lazy: true, nullable: true },
        home: { kind: "embedded", entity: () => Home },
        notes: { type: "json", nullable: true },
        books: {
          kind: "1:m",
          entity: () => Book,
          mappedBy: "author",
          orphanRemoval: true,
          orderBy: { id: "asc" },
        },
      },
    }),
    schema({
      class: Book,
      properties: {
        id,
        title: { type: "string" },
        first: { type: "integer" },
        last: { type: "integer" },
        isbn: { type: "string", nullable: true, unique: true },
        author: { kind: "m:1", entity: () => Author, inversedBy: "books" },
        sequel: { kind: "m:1", entity: () => Book, nullable: true },
        genres: {
          kind: "m:n",
          entity: () => Genre,
          inversedBy: "books",
          owner: true,
          orderBy: { id: "asc" },
        },
      },
    }),
    schema({
      class: Genre,
      properties: {
        id,
        name: { type: "string" },
        books: { kind: "m:n", entity: () => Book, mappedBy: "genres", orderBy: { id: "asc" } },
      },
    }),
  ];
  return { Home, Author, Book, Genre, entities };
}

/** Three authors with two books each, and three genres, of which every book has the first. */
const ROWS = `
  truncate author, genre restart identity cascade;
  insert into author (name, secret, home_street, home_city) select 'author' || n, 'secret', 'street', 'city' from generate_series(1, 3) n;
  insert into book (title, first, last, author_id) select 'book' || n, 1, 100, (n + 1) / 2 from generate_series(1, 6) n;
  insert into genre (name) select 'genre' || n from generate_series(1, 3) n;
  insert into book_genres select id, 1 from book`;

export async function openLibrary(mode: Mode, options: Options = {}) {
  const model = libraryModel(mode);
  const [url, statements] = [await newDatabase(), [] as string[]];
  const logged = { ...options, debug: ["query" as const], colors: false };
  const logger = (line: string) => statements.push(line.replace(/ \[took .*|^\[query\] | trx\d+/g, ""));
  const orm = await (mode === "plain" ? openPlainOrm : openOrm)(model.entities, url, { ...logged, logger });
  await createSchema(orm);
  const table = (name: string) =>
    `(select json_agg(to_jsonb(t) - 'books_count' - 'genres_count' order by t::text) from ${name} t) as ${name}`;
  return {
    ...model,
    orm,
    url,
    statements,
    /** A manager with listeners of its own. */
    fork: (): EntityManager => orm.em.fork({ cloneEventManager: true }),
    reset: async () => {
      await sql(url, ROWS);
      statements.length = 0;
    },
    rows: async () => {
      const [all = {}] = await sql<Record<string, object[] | null>>(
        url,
        `select ${["author", "book", "genre", "book_genres"].map(table).join(", ")}`,
      );
      return Object.values(all).map((rows) => rows?.map((row) => JSON.stringify(row)).sort());
    },
  };
}

export type Library = Awaited<ReturnType<typeof openLibrary>>;

/** What the caller can see of an entity, with related ones as their keys. */
export function outline(value: unknown, depth = 0): unknown {
  if (value instanceof Collection) {
    const items = value.getItems(false).map((item) => outline(item, 1));
    return { isLoaded: value.isInitialized(), items };
  }
  if (typeof value !== "object" || value === null) return value;
  if ("id" in value && depth > 0) return `#${String(value.id)}`;
  const own = Object.entries(value).filter(([name, item]) => item !== undefined && !name.endsWith("Count"));
  return Object.fromEntries(own.map(([name, item]) => [name, outline(item, depth + 1)]));
}
