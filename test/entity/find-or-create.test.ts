import { Entity, PrimaryKey, Property } from "@mikro-orm/core";
import { findOrCreate, IsUnique, transaction, ValidatedEntity } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { sql, whileHolding } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

@Entity()
class Label extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property() @IsUnique({ ignoreCase: true }) name!: string;
}

const root = await database(Label);

const labels = (...names: string[]) =>
  transaction(root, async (em) => {
    const known = await em.findAll(Label);
    const stored = (name: string) => known.find((label) => label.name.toLowerCase() === name.toLowerCase());
    return findOrCreate(em, Label, names, { by: "name", stored });
  });

test("`stored` replaces the query, and the rest are made as they were given", async () => {
  await sql(root.url, "insert into label (name) values ('Sea')");
  root.statements.length = 0;
  const found = await labels("SEA", "Sky", "Sky");
  expect(found.map(({ name }) => name)).toEqual(["Sea", "Sky", "Sky"]);
  expect(found.get("SEA")).toBe(found[0]);
  expect(root.statements.filter((text) => /^select.*"label"/.test(text))).toHaveLength(1);
  expect(await sql(root.url, "select from label where name ilike 's%'")).toHaveLength(2);
});

test("the loser of a race finds the winner's spelling", async () => {
  const found = await whileHolding(root.url, "insert into label (name) values ('Moon')", () =>
    labels("MOON", "Cloud"),
  );
  expect(found.get("MOON").name).toBe("Moon");
});

test("two new spellings of one value are DUPLICATE, and neither is stored", async () => {
  expect(await codesOf(labels("Fog", "FOG"))).toEqual({ name: "DUPLICATE" });
  expect(await sql(root.url, "select from label where name ilike 'fog'")).toEqual([]);
});
