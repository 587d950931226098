import { Entity, PrimaryKey, Property, Type } from "@mikro-orm/core";
import { Max } from "class-validator";
import { CreateOnly } from "fullclean";
import { expect, test } from "vitest";
import { sql } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

class Cents extends Type<number, number> {
  override convertToDatabaseValue = (euros: number) => Math.round(euros * 100);
  override convertToJSValue = (cents: number) => cents / 100;
  override getColumnType = () => "int";
}

@Entity()
class Parcel {
  @PrimaryKey() id!: number;
  @Property({ type: Cents }) @Max(100) euros!: number;
  @Property({ type: "json" }) @CreateOnly() address!: object;
  @Property({ type: "datetime", defaultRaw: "now()" }) @CreateOnly() sentAt!: Date;
}

const root = await database(Parcel);
await sql(
  root.url,
  `insert into parcel values (1, 100, '{"street": "High", "no": 2}', '2030-01-01 00:00:00.123456Z')`,
);

async function edited(values: Partial<Parcel>) {
  const em = root.fork();
  Object.assign(await em.findOneOrFail(Parcel, 1), values);
  return codesOf(em.flush());
}

test("a rule judges a custom type's value, and no CHECK judges what is stored for it", async () => {
  expect([await edited({ euros: 99 }), await edited({ euros: 101 })]).toEqual([
    "ok",
    { euros: "TOO_LARGE max=100" },
  ]);
});

test("JSON with its keys in another order is no change", async () => {
  expect(await edited({ address: { street: "High", no: 2 } })).toBe("ok");
  expect(await edited({ address: { street: "High", no: 3 } })).toEqual({ address: "IMMUTABLE" });
});

test("a time that is written back without its microseconds is no change", async () => {
  const write = (sentAt: string) =>
    codesOf(root.fork().nativeUpdate(Parcel, 1, { sentAt: new Date(sentAt) }));
  expect(await write("2030-01-01T00:00:00.123Z")).toBe("ok");
  expect(await write("2030-01-01T00:00:00.124Z")).toEqual({ sentAt: "IMMUTABLE" });
});
