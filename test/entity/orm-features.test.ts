import {
  Collection,
  Entity,
  ManyToMany,
  OptimisticLockError,
  PrimaryKey,
  Property,
  ref,
  type Ref,
} from "@mikro-orm/core";
import { NotBlank } from "fullclean";
import { Capacity, IsUnique, transaction } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { newDatabase } from "../support/database.js";
import { codesOf, createSchema, database, openOrm } from "../support/layer.js";

test("refreshing a row under its lock does not hide a stale version", async () => {
  @Entity()
  class Sheet {
    @PrimaryKey() id!: number;
    @Property() @NotBlank() text!: string;
    @Property({ type: "text", ref: true }) notes!: Ref<string>;
    @Property({ type: "integer", version: true }) version?: number;
  }
  const em = await database(Sheet);
  const sheet = em.create(Sheet, { text: "a", notes: ref("n") });
  await em.flush();
  await transaction(em, async (other) => ((await other.findOneOrFail(Sheet, 1)).text = "b"));
  sheet.text = "c";
  await expect(em.flush()).rejects.toThrow(OptimisticLockError);
});

test("the rules hold in the schema that MikroORM's options name", async () => {
  @Entity()
  class Guest {
    @PrimaryKey() id!: number;
    @Property() @IsUnique() name!: string;
  }
  @Entity()
  class Party {
    @PrimaryKey() id!: number;
    @ManyToMany(() => Guest) @Capacity({ max: 1 }) guests = new Collection<Guest>(this);
  }
  const orm = await openOrm([Guest, Party], await newDatabase(), { schema: "social" });
  await createSchema(orm);
  const add = (name: string) =>
    codesOf(transaction(orm.em, (em) => em.create(Party, { guests: [{ name }] })));
  expect([await add("a"), await add("a"), await add("b")]).toEqual(["ok", { name: "TAKEN" }, "ok"]);
  expect(await codesOf(orm.em.execute("insert into social.party_guests values (1, 2)"))).toEqual({
    guests: "FULL capacity=1 remaining=0",
  });
  expect(await orm.schema.getUpdateSchemaSQL({ wrap: false })).toBe("");
});
