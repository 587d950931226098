import { Collection, EntitySchema } from "@mikro-orm/core";
import { Migration, Migrator } from "@mikro-orm/migrations";
import type { MikroORM, Options } from "@mikro-orm/postgresql";
import { MinLength } from "class-validator";
import { CreateOnly } from "fullclean";
import { Capacity, IsUnique, NotSimilar, transaction } from "fullclean/mikro-orm";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { newDatabase, sql } from "../support/database.js";
import { codesOf, createSchema, openOrm, openPlainOrm } from "../support/layer.js";

interface Shape {
  /** Without it there are no rules. */
  readonly max?: number;
  readonly key?: string;
  readonly length?: number;
  readonly schema?: string;
}

function farm({ max, key = "integer", length = 10, schema }: Shape = {}) {
  class Barn {
    id!: number;
    name!: string;
    count?: number;
    cows = new Collection<Cow>(this);
  }
  class Cow {
    barn!: Barn;
  }
  if (max) {
    for (const rule of [MinLength(2), IsUnique(), CreateOnly(), NotSimilar()]) rule(Barn.prototype, "name");
    Capacity({ max, counter: "count" })(Barn.prototype, "cows");
  }
  const barns = {
    id: { type: key, primary: true, autoincrement: false },
    name: { type: "string", length },
    count: { type: "integer", default: 0 },
    cows: { kind: "1:m", entity: () => Cow, mappedBy: "barn" },
  };
  const cows = { id: { type: "integer", primary: true }, barn: { kind: "m:1", entity: () => Barn } };
  const entities = [
    new EntitySchema<object>({ class: Barn, schema, properties: barns }),
    new EntitySchema<object>({ class: Cow, schema, properties: cows }),
  ];
  return { Barn, Cow, entities };
}

const open = (url: string, shape?: Shape, options?: Options) => openOrm(farm(shape).entities, url, options);
const diffTo = async (url: string, shape?: Shape) =>
  (await open(url, shape)).schema.getUpdateSchemaMigrationSQL({ wrap: false });

async function stocked(shape: Shape) {
  const url = await newDatabase();
  await createSchema(await open(url, shape));
  await sql(url, "insert into barn (id, name) values (1, 'red'); insert into cow (barn_id) values (1), (1)");
  return url;
}

const ours = async (url: string) => {
  const names = `select conname as name from pg_constraint union select relname from pg_class union select proname from pg_proc`;
  return (await sql(url, `select from (${names}) n where name ~ '_fc[0-9a-f]{6}$'`)).length;
};

/** A project that makes its migrations with the migrator, and runs them from a list. */
function project(url: string) {
  const path = mkdtempSync(join(tmpdir(), "fullclean-migrations-"));
  onTestFinished(() => {
    rmSync(path, { recursive: true });
  });
  const migrationsList: { name: string; class: typeof Migration }[] = [];
  const options = () =>
    ({
      extensions: [Migrator],
      migrations: { path, pathTs: path, silent: true, migrationsList: [...migrationsList] },
    }) as unknown as Options;
  const create = async ({ migrator }: MikroORM) => {
    const tools = migrator as unknown as Record<
      string,
      (() => ReturnType<Migrator["createMigration"]>) | undefined
    >;
    const { up, down } = (await (tools.createMigration ?? tools.create)?.call(migrator))?.diff ?? {
      up: [],
      down: [],
    };
    class Made extends Migration {
      override up() {
        for (const statement of up.filter(Boolean)) this.addSql(statement);
      }
      override down() {
        for (const statement of down.filter(Boolean)) this.addSql(statement);
      }
    }
    if (up.length > 0) migrationsList.push({ name: `m${migrationsList.length}`, class: Made });
    return up.filter(Boolean);
  };
  return {
    path,
    openPlain: () => openPlainOrm(farm().entities, url, options()),
    open: (shape?: Shape) => open(url, shape, options()),
    create,
    snapshots: () =>
      readdirSync(path)
        .filter((name) => name.endsWith(".json"))
        .sort(),
  };
}

test("a project's snapshot goes on working, and what was made by hand is left alone", async () => {
  const url = await newDatabase();
  const { path, openPlain, open, create, snapshots } = project(url);
  await sql(url, (await create(await openPlain())).join("\n"));
  await sql(
    url,
    "create table diary (line text); alter table barn add legacy text; create index by_hand on barn (lower(name))",
  );
  const [snapshot = ""] = snapshots();
  const before = readFileSync(join(path, snapshot), "utf8");
  expect([await create(await open()), snapshots()]).toEqual([[], [snapshot]]);

  const first = await create(await open({ max: 2 }));
  expect(first.filter((statement) => /diary|legacy|by_hand|^drop/.test(statement))).toEqual([]);
  expect(readFileSync(join(path, snapshot), "utf8")).toBe(before);
  // The first has not been run, and the snapshot knows of it all the same.
  expect(await create(await open({ max: 2 }))).toEqual([]);
  const second = await create(await open({ max: 3 }));
  await sql(url, [...first, ...second].join("\n"));
  await sql(
    url,
    "insert into barn (id, name) values (1, 'red'); insert into cow (barn_id) values (1), (1), (1)",
  );
  await expect(sql(url, "insert into cow (barn_id) values (1)")).rejects.toThrow("too many");

  await sql(url, (await create(await open())).join("\n"));
  expect(await ours(url)).toBe(0);
  expect(await sql(url, "select legacy from barn, (select count(*) from diary) d")).toEqual([
    { legacy: null },
  ]);
});

test("the record of our objects follows the snapshot when migrations run", async () => {
  const url = await newDatabase();
  const { open, create } = project(url);
  await create(await open({ max: 2 }));
  const wider = await create(await open({ max: 3 }));
  await (await open({ max: 3 })).migrator.up();
  expect(await create(await open({ max: 3 }))).toEqual([]);
  const { migrator } = await open({ max: 3 });
  await migrator.down();
  expect((await diffTo(url, { max: 2 })).up).toBe("");
  // Before 6.6, MikroORM's snapshot stays ahead of a database that has gone down.
  const again = await create(await open({ max: 3 }));
  expect(again.length).toBe("snapshotDiffers" in migrator ? wider.length : 0);
});

test("a snapshot from before our objects were recorded leaves them to the database", async () => {
  const url = await newDatabase();
  const { openPlain, open, create } = project(url);
  await create(await openPlain());
  await createSchema(await open({ max: 2 }));
  expect(await create(await open({ max: 2 }))).toEqual([]);
});

test("another program's objects are left alone, in its own schema or in the same", async () => {
  const url = await newDatabase();
  await createSchema(await open(url, { max: 2 }, { schema: "theirs" }));
  await createSchema(await open(url, { max: 2 }));
  const count = await ours(url);
  const other = new EntitySchema({
    name: "Tractor",
    properties: { id: { type: "integer", primary: true } },
  } as never);
  for (const schema of ["mine", undefined]) {
    const { schema: tools } = await openOrm([other], url, { schema });
    await sql(url, await tools.getUpdateSchemaSQL({ dropTables: false }));
    await sql(url, await tools.getDropSchemaSQL());
  }
  expect(await ours(url)).toBe(count);
});

test("dropping the schema, or a table, takes our functions along", async () => {
  const [first, second] = [await stocked({ max: 2 }), await stocked({ max: 2 })];
  await sql(first, await (await open(first, { max: 2 })).schema.getDropSchemaSQL());
  const other = new EntitySchema({
    name: "Plough",
    properties: { id: { type: "integer", primary: true } },
  } as never);
  await sql(second, await (await openOrm([other], second)).schema.getUpdateSchemaSQL());
  expect([await ours(first), await ours(second)]).toEqual([0, 0]);
});

test.each<[string, Shape]>([
  ["a longer text", { max: 2, length: 50 }],
  ["a wider key", { max: 2, key: "bigint" }],
])("a column that a trigger names migrates to %s, and back", async (_, shape) => {
  const url = await stocked({ max: 2 });
  const { up, down } = await diffTo(url, shape);
  expect(up).not.toContain("lock table");
  for (const script of [up, down]) {
    await sql(url, script);
    await expect(sql(url, "update barn set name = 'blue'")).rejects.toThrow("cannot be changed");
    await expect(sql(url, "insert into cow (barn_id) values (1)")).rejects.toThrow("too many");
  }
});

test("a new limit touches neither the count nor the members' table", async () => {
  const url = await stocked({ max: 2 });
  const { up, down } = await diffTo(url, { max: 3 });
  expect(up + down).not.toMatch(/\bcow\b|update "barn"/);
  await sql(url, `${up}; insert into cow (barn_id) values (1)`);
  expect(await sql(url, "select count from barn")).toEqual([{ count: 3 }]);
});

test("an object that is still to be migrated gives its rule's issue", async () => {
  const url = await stocked({ max: 2 });
  const { em } = await open(url, { max: 3 });
  expect(await codesOf(em.execute("insert into cow (barn_id) values (1)"))).toEqual({
    cows: "FULL capacity=2 remaining=0",
  });
});

test("counts survive a restore, which has no search path, and an upsert that sets every column", async () => {
  const url = await stocked({ max: 2 });
  await sql(
    url,
    `truncate barn cascade; set local search_path = '';
     insert into public.barn (id, name, count) values (1, 'red', 2); insert into public.cow (barn_id) values (1), (1)`,
  );
  const { Barn, entities } = farm({ max: 2 });
  const { em } = await openOrm(entities, url);
  for (const count of [0, 1, 2]) await em.fork().upsert(Barn, { id: 1, name: "red", count });
  expect(await sql(url, "select count from barn")).toEqual([{ count: 2 }]);
  const afterInsert = "insert into barn (id, name) values (2, 'blue'); update barn set count = 1";
  await expect(sql(url, afterInsert)).rejects.toThrow("kept by the database");
});

test.each([["*"], [undefined]])(
  "rules hold in a schema that is chosen at run time (the entity names %s)",
  async (own) => {
    const url = await newDatabase();
    const { Barn, Cow, entities } = farm({ max: 1, schema: own });
    for (const schema of ["north", "south"]) {
      const maker = await openOrm(entities, url, own ? {} : { schema });
      const where = own ? { schema } : {};
      await createSchema(maker, where);
      expect(
        await maker.schema.getUpdateSchemaSQL({ ...where, wrap: false, dropTables: false }),
      ).not.toContain("_fc");
    }
    const { em } = await openOrm(entities, url);
    const inside = (schema: string, work: Parameters<typeof transaction>[1]) =>
      codesOf(transaction(em.fork({ schema }), work));
    let barns = 0;
    const barn = (schema: string) =>
      inside(schema, (tx) => tx.create(Barn, { id: ++barns, name: "red" }, { partial: true }));
    const cow = (schema: string) =>
      inside(schema, (tx) => tx.create(Cow, { barn: schema === "north" ? 1 : 2 } as never));
    const FULL = { cows: "FULL capacity=1 remaining=0" };
    expect([await barn("north"), await barn("south"), await barn("south")]).toEqual([
      "ok",
      "ok",
      { name: "TAKEN" },
    ]);
    expect([await cow("north"), await cow("north"), await cow("south")]).toEqual(["ok", FULL, "ok"]);
    expect(await codesOf(em.execute("insert into south.cow (barn_id) values (2)"))).toEqual(FULL);
  },
);

test("@NotSimilar finds its extension outside the search path, and keeps the program's own threshold", async () => {
  const url = await stocked({ max: 2, length: 40 });
  await sql(
    url,
    "create schema tools; alter extension pg_trgm set schema tools; insert into barn (id, name) values (7, 'Sunny Meadows')",
  );
  const { Barn, entities } = farm({ max: 2, length: 40 });
  await transaction((await openOrm(entities, url)).em, async (em) => {
    await em.execute("set local pg_trgm.similarity_threshold = 0.99");
    const barn = em.create(Barn, { id: 8, name: "Sunny Meadow" }, { partial: true });
    expect(await codesOf(em.flush())).toEqual({ name: "TOO_SIMILAR similarTo=Sunny Meadows" });
    expect(await em.execute("show pg_trgm.similarity_threshold")).toEqual([
      { "pg_trgm.similarity_threshold": "0.99" },
    ]);
    barn.name = "Another";
  });
});
