import { wrap } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEED } from "../support/arbitrary.js";
import { openLibrary, outline, type Library } from "../support/library.js";

type Author = InstanceType<Library["Author"]>;
type Book = InstanceType<Library["Book"]>;
type Genre = InstanceType<Library["Genre"]>;

/** One EntityManager of a program, and the entities that the program has had from it. */
class Session {
  readonly seen = new Set<object>();

  constructor(
    readonly library: Library,
    readonly em: EntityManager,
    readonly nextName: () => string,
  ) {}

  /** A row in one of the ways in which a program may hold it. */
  private async get<T extends object>(type: new () => T, id: number, how: number, populate: string[]) {
    const options = [{}, { populate }, { fields: ["id"] }][how % 3] as never;
    const entity = (await this.em.findOne<T>(type, id as never, options)) as T | null;
    if (entity) this.seen.add(entity);
    return entity ?? undefined;
  }

  author = (n: number) => this.get(this.library.Author, 1 + (n % 4), n >> 2, ["books"]);
  book = (n: number) => this.get(this.library.Book, 1 + (n % 8), n >> 3, ["genres"]);
  genre = (n: number) => this.get(this.library.Genre, 1 + (n % 4), n >> 2, ["books"]);

  make<T extends object>(entity: T, values: Partial<T>) {
    this.seen.add(Object.assign(entity, values));
    return entity;
  }
}

type Step = readonly [number, number, number, boolean];
type Action = (session: Session, a: number, b: number) => Promise<unknown>;

const on =
  <A, B>(
    first: (session: Session, n: number) => Promise<A | undefined>,
    second: (session: Session, n: number) => Promise<B | undefined>,
    act: (a: A, b: B, session: Session) => unknown,
  ): Action =>
  async (session, a, b) => {
    const [x, y] = [await first(session, a), await second(session, b)];
    if (x !== undefined && y !== undefined) await act(x, y, session);
  };
const author = (session: Session, n: number) => session.author(n);
const book = (session: Session, n: number) => session.book(n);
const genre = (session: Session, n: number) => session.genre(n);
const number = (_: Session, n: number) => Promise.resolve(n);
const newBook = (session: Session, by: Author): Book =>
  session.make(new session.library.Book(), { title: session.nextName(), author: by });

const ACTIONS: Action[] = [
  (session) => session.em.flush(),
  (session) => session.em.flush(),
  on(number, number, (_a, _b, s) => s.em.persist(s.make(new s.library.Author(), { name: s.nextName() }))),
  on(author, number, (a, _, s) => s.em.persist(newBook(s, a))),
  on(author, book, (a, b, s) => (b.sequel = newBook(s, a))),
  on(author, number, (a, _, s) => (a.name = s.nextName())),
  on(
    author,
    number,
    (a, n, s) => (a.home as object | undefined) && (a.home[n % 2 ? "city" : "street"] = s.nextName()),
  ),
  on(author, number, (a, _, s) => (a.home = Object.assign(new s.library.Home(), { city: s.nextName() }))),
  on(author, number, (a, n) => (a.notes = n % 3 ? { n } : null)),
  on(book, number, (b, n) => (n % 2 ? (b.first = n % 50) : (b.last = 50 + n))),
  on(book, number, (b, n, s) => (n % 2 ? (b.title = s.nextName()) : (b.isbn = n % 3 ? s.nextName() : null))),
  on(number, number, (id, n, s) =>
    s.make(s.em.getReference(s.library.Book, 1 + (id % 6)), { first: n % 50 }),
  ),
  on(book, author, (b, a) => (b.author = a)),
  on(book, genre, (b, g) => {
    b.genres.add(g);
  }),
  on(book, genre, (b, g) => {
    g.books.add(b);
  }),
  on(book, genre, async (b, g) => {
    (await b.genres.load()).remove(g);
  }),
  on(book, genre, (b, g: Genre) => {
    b.genres.set([g]);
  }),
  on(book, number, (b, _, s) => {
    b.genres.add(s.make(new s.library.Genre(), { name: s.nextName() }));
  }),
  on(author, number, async (a, n) => {
    a.books.remove((await a.books.loadItems()).slice(n % 2, 1 + (n % 2)));
  }),
  on(author, number, (a) => {
    a.books.removeAll();
  }),
  on(book, number, (b, _, s) => s.em.remove(b)),
  on(genre, number, (g, _, s) => s.em.remove(g)),
  on(number, number, (_a, _b, s) => {
    s.em.clear();
  }),
];

/** Runs a step. Some are a transaction around the steps that follow, which may roll back. */
async function perform(session: Session, [action, a, b]: Step, rest: Step[]): Promise<void> {
  const act = ACTIONS[action];
  if (act) {
    await act(session, a, b);
    return;
  }
  const inside = rest.splice(0, 1 + (a % 4));
  const undo = new Error("undo");
  const work = async (em: EntityManager) => {
    const inner = new Session(session.library, em, session.nextName);
    for (let step = inside.shift(); step; step = inside.shift()) await perform(inner, step, inside);
    await em.flush();
    if (b % 4 === 0) throw undo;
  };
  await session.em.flush();
  await session.em.transactional(work, { clear: b % 2 === 0 }).catch((error: unknown) => {
    if (error !== undo) throw error;
  });
}

/** Everything that the program could see, up to its first error. */
async function trace(library: Library, program: readonly Step[]) {
  await library.reset();
  let count = 0;
  const sessions = [0, 1].map(() => new Session(library, library.fork(), () => `name${count++}`));
  const steps: Step[] = [...program, [0, 0, 0, false], [0, 0, 0, true]];
  const seen: unknown[] = [];
  for (let step = steps.shift(); step; step = steps.shift()) {
    const session = sessions[Number(step[3])] as Session;
    try {
      await perform(session, step, steps);
    } catch {
      // A rule that reads a row which has gone says so sooner than the foreign key, so errors are not compared.
      seen.push("failed");
      break;
    }
    seen.push([...session.seen].map((entity) => [outline(entity), wrap(entity).isInitialized()]));
  }
  return { seen, rows: await library.rows() };
}

test("random programs store the same rows and see the same entities, with the layer and without", async () => {
  const [plain, noRules, rules] = [
    await openLibrary("plain"),
    await openLibrary("no rules"),
    await openLibrary("rules"),
  ];
  const step = fc.noBias(fc.tuple(fc.nat(ACTIONS.length + 1), fc.nat(47), fc.nat(47), fc.boolean()));
  const outcomes = { finished: 0, failed: 0 };
  const agrees = async (program: Step[]) => {
    const [expected, bare, ruled] = await Promise.all(
      [plain, noRules, rules].map((one) => trace(one, program)),
    );
    expect([bare, noRules.statements]).toEqual([expected, plain.statements]);
    expect(ruled).toEqual(expected);
    outcomes[expected?.seen.includes("failed") ? "failed" : "finished"]++;
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 16, size: "max" }), agrees), {
    seed: SEED,
    numRuns: Number(process.env.RUNS ?? 80),
  });
  expect(outcomes.finished).toBeGreaterThan(outcomes.failed * 2);
}, 600_000);
