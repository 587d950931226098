import { Collection, Entity, ManyToMany, ManyToOne, PrimaryKey, Property, type Rel } from "@mikro-orm/core";
import fc from "fast-check";
import { After, Rule, type ValidationError } from "fullclean";
import { Capacity, IsUnique, NoOverlap, NotSimilar, transaction, ValidatedEntity } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { SEED } from "../support/arbitrary.js";
import { sql } from "../support/database.js";
import { times } from "../support/http.js";
import { database } from "../support/layer.js";

@Entity()
class Slot extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property() room!: number;
  @Property({ type: "integer", nullable: true }) @NoOverlap({ until: "to", within: ["room"] }) from!:
    number | null;
  @Property({ type: "integer", nullable: true }) @After("from") to!: number | null;
}

@Entity()
class Brand extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property() @NotSimilar({ threshold: 0.5 }) name!: string;
}

const root = await database(Slot, Brand);

/** The positions of the entities that `validate()` refuses. */
async function refused(entities: ValidatedEntity[]) {
  const error = (await entities[0]?.validate().catch((thrown: unknown) => thrown)) as
    ValidationError | undefined;
  return (error?.issues ?? []).map(({ entity }) => entities.indexOf(entity as ValidatedEntity));
}

/** The same by comparing every pair in PostgreSQL. */
async function expected(rows: unknown[], clash: string) {
  const numbered = "(select value, ordinality::int - 1 as i from jsonb_array_elements($1) with ordinality)";
  const text = `select distinct b.i from ${numbered} a, ${numbered} b where a.i < b.i and ${clash} order by 1`;
  return (
    await root.getConnection().execute<{ i: number }[]>(
      text.replaceAll("$1", "?::jsonb"),
      times(2, () => JSON.stringify(rows)),
    )
  ).map(({ i }) => i);
}

test("unflushed spans overlap exactly where PostgreSQL's ranges do", async () => {
  const slot = fc
    .record({
      room: fc.nat(1),
      from: fc.option(fc.nat(40), { freq: 30 }),
      length: fc.option(fc.nat(4), { freq: 30 }),
    })
    .map(({ room, from, length }) => ({ room, from, to: length === null ? null : (from ?? 0) + length + 1 }));
  const range = (row: string) => `int4range((${row}.value->>'from')::int, (${row}.value->>'to')::int)`;
  const agrees = async (rows: { room: number; from: number | null; to: number | null }[]) => {
    const em = root.fork();
    const clash = `a.value->'room' = b.value->'room' and ${range("a")} && ${range("b")}`;
    expect(await refused(rows.map((row) => em.create(Slot, row)))).toEqual(await expected(rows, clash));
  };
  await fc.assert(fc.asyncProperty(fc.array(slot, { maxLength: 25, size: "max" }), agrees), {
    seed: SEED,
    numRuns: 150,
  });
});

test("unflushed texts are too alike exactly where pg_trgm says so", async () => {
  const name = fc.string({ unit: fc.constantFrom("a", "B", "é", "ab ", "語", "-", "the "), maxLength: 6 });
  const agrees = async (names: string[]) => {
    const em = root.fork();
    const clash = "similarity(a.value #>> '{}', b.value #>> '{}') >= 0.5::real";
    expect(await refused(names.map((text) => em.create(Brand, { name: text })))).toEqual(
      await expected(names, clash),
    );
  };
  await fc.assert(fc.asyncProperty(fc.array(name, { maxLength: 25, size: "max" }), agrees), {
    seed: SEED,
    numRuns: 150,
  });
});

test("a large batch with keys of two columns meets no limit, and takes few advisory locks", async () => {
  @Entity()
  class Bin {
    @PrimaryKey() aisle!: number;
    @PrimaryKey() shelf!: number;
    @Property() @IsUnique({ within: ["aisle"] }) label!: number;
    @Rule(["label"], { on: ["update", "delete"] })
    look() {}
  }
  @Entity()
  class Crate {
    @PrimaryKey() id!: number;
    @ManyToOne(() => Bin, { nullable: true }) home?: Rel<Bin> | null;
    @ManyToMany(() => Bin) @Capacity({ max: 100_000 }) bins = new Collection<Bin>(this);
  }
  const em = await database(Bin, Crate);
  const COUNT = 10_000;
  await sql(em.url, `insert into bin select 1, n, n from generate_series(1, ${COUNT}) n; analyze`);
  await transaction(em, async (tx) => {
    const bins = await tx.find(Bin, {});
    for (const bin of bins.slice(0, 50)) await tx.persist(Object.assign(bin, { label: -bin.label })).flush();
    for (const bin of bins) bin.label += 3 * COUNT;
    tx.create(Crate, { bins });
    await tx.flush();
    const held = await tx.execute(
      "select from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()",
    );
    expect(held.length).toBeLessThan(10);
  });
  expect(await sql(em.url, "select bins_count from crate")).toEqual([{ bins_count: COUNT }]);
});
