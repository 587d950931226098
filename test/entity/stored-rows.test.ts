import { EntitySchema, Type, wrap, type Ref } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Max } from "class-validator";
import { After, RequiredIf, Rule } from "fullclean";
import {
  AfterCommit,
  findOrReject,
  IsUnique,
  transaction,
  ValidatedEntity,
  type CommitScope,
  type EntityRuleScope,
} from "fullclean/mikro-orm";
import { beforeEach, describe, expect, test } from "vitest";
import { sql, unique } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

type Values = Record<string, unknown>;

const schemaOf = (type: new () => object, properties: object, more = {}) => {
  Object.defineProperty(type, "name", { value: unique(type.name) });
  return new EntitySchema<Values>({ class: type, properties, ...more } as never);
};

class Code {
  constructor(readonly text: string) {}

  toString() {
    return this.text;
  }
}

class CodeType extends Type<Code, string> {
  override getColumnType = () => "text";
  override convertToDatabaseValue = (code: Code | string) => (code instanceof Code ? `#${code.text}` : code);
  override convertToJSValue = (text: string | Code) =>
    text instanceof Code ? text : new Code(text.slice(1));
}

/** Stored in another form than it is sent in, by SQL. */
class HexType extends Type<string, string> {
  override getColumnType = () => "bytea";
  override convertToDatabaseValueSQL = (key: string) => `decode(${key}, 'hex')`;
  override convertToJSValueSQL = (key: string) => `encode(${key}, 'hex')`;
}

const DAY = new Date("2030-01-02T03:04:05Z");
const UUID = "0A1B2C3D-0000-4000-8000-000000000000";

test.each<[string, Record<string, object>, (n: number) => Values]>([
  ["bigint", { id: { type: "bigint" } }, (n) => ({ id: 2n ** 60n + BigInt(n) })],
  ["text", { id: { type: "text" } }, (n) => ({ id: `it's ? \\ $1 ${n}` })],
  ["a uuid in capitals", { id: { type: "uuid" } }, (n) => ({ id: UUID.slice(0, -1) + String(n) })],
  ["a time", { id: { type: "Date" } }, (n) => ({ id: new Date(DAY.getTime() + n * 1000) })],
  ["a decimal", { id: { type: "decimal", precision: 6, scale: 2 } }, (n) => ({ id: `${n}.50` })],
  ["a custom type", { id: { type: CodeType } }, (n) => ({ id: new Code(`c${n}`) })],
  ["a type that SQL converts", { id: { type: HexType } }, (n) => ({ id: `0${n}ff` })],
  ["two columns", { a: { type: "integer" }, b: { type: CodeType } }, (n) => ({ a: 1, b: new Code(`c${n}`) })],
])("rules see the stored row of an entity whose key is %s, and of its children", async (_, key, keyOf) => {
  const seen: string[] = [];
  class Parent {
    low!: number;
    high!: number;
  }
  class Child {
    parent!: Parent;
    size!: number;
    look({ operation, previous }: EntityRuleScope<Child>) {
      seen.push(`${operation} ${String(previous?.size)} ${this.size} ${this.parent.high}`);
    }
  }
  After("low")(Parent.prototype, "high");
  IsUnique({ within: ["parent"] })(Child.prototype, "size");
  Rule(["size", "parent.high"], { on: ["create", "update", "delete"] })(Child.prototype, "look", {});
  const int = { type: "integer" };
  const keys = Object.entries(key).map(([name, prop]) => [name, { ...prop, primary: true }] as const);
  const parents = schemaOf(
    Parent,
    { ...Object.fromEntries(keys), low: int, high: int },
    { tableName: "parent" },
  );
  const children = schemaOf(Child, {
    parent: { kind: "m:1", entity: () => Parent, primary: true, deleteRule: "cascade" },
    number: { ...int, primary: true },
    size: int,
  });
  const em = await database(parents, children);
  const [, parent = {}] = [1, 2].map((n) => em.create(parents, { ...keyOf(n), low: 0, high: n * 10 }));
  await em.flush();
  await sql(em.url, "update parent set high = 5 where high = 20");

  parent.low = 7;
  expect(await codesOf(em.flush())).toEqual({ high: "OUT_OF_ORDER after=low" });
  expect(em.statements.filter((text) => text.startsWith("update"))).toEqual([]);
  parent.low = 1;
  const child = em.create(children, { parent, number: 1, size: 1 });
  await em.flush();
  child.size = 2;
  await em.flush();
  const twin = em.create(children, { parent, number: 2, size: 2 });
  expect(await codesOf(em.flush())).toEqual({ size: "TAKEN" });
  await em.remove([twin, parent]).flush();
  expect(seen).toEqual(["create undefined 1 5", "update 1 2 5", "create undefined 2 5", "delete 2 2 5"]);
  expect(await sql(em.url, "select low, high from parent")).toEqual([{ low: 0, high: 10 }]);
});

describe("the caller's entities", async () => {
  const seen: unknown[] = [];
  class Owner {
    id!: number;
    name!: string;
    pin!: string;
    loud!: string;
    isGreeted?: boolean;
  }
  class Pet extends ValidatedEntity {
    id!: number;
    age!: number;
    stock!: number;
    tag?: string | null;
    colour?: string | null;
    owner!: Ref<Owner>;
    look() {
      const { name, pin } = this.owner.getEntity();
      seen.push([this.stock, name, pin]);
    }
    tell({ previous }: CommitScope<Pet>) {
      seen.push(`${String(previous?.age)} to ${this.age}, ${this.stock}`);
    }
  }
  Max(30)(Pet.prototype, "age");
  RequiredIf("tag", { elseDrop: true })(Pet.prototype, "colour");
  Rule(["age", "owner.name", "owner.pin"], { on: ["update"] })(Pet.prototype, "look", {});
  AfterCommit(["age"], { on: ["update"] })(Pet.prototype, "tell", {});
  const id = { type: "integer", primary: true };
  const text = { type: "text", nullable: true };
  const greet = ({ entity }: { entity: Owner }) => void (entity.isGreeted = true);
  const root = await database(
    schemaOf(
      Owner,
      { id, name: text, pin: { ...text, lazy: true }, loud: { type: "text", formula: () => "upper(name)" } },
      { tableName: "owner", hooks: { onLoad: [greet] } },
    ),
    schemaOf(
      Pet,
      {
        id,
        age: { type: "integer" },
        stock: { type: "integer" },
        tag: text,
        colour: text,
        owner: { kind: "m:1", entity: () => Owner, ref: true },
      },
      { tableName: "pet" },
    ),
  );
  beforeEach(async () => {
    seen.length = 0;
    await sql(
      root.url,
      `truncate owner cascade; insert into owner (id, name, pin) values (1, 'ann', '11'), (2, 'bo', '22');
       insert into pet (id, age, stock, owner_id) values (1, 1, 5, 1)`,
    );
  });
  const pet = (em: EntityManager) => em.findOneOrFail(Pet, 1);

  test("show rules what others have written, and are left as they were", async () => {
    const em = root.fork();
    const mine = await pet(em);
    await sql(root.url, "update pet set stock = 4, owner_id = 2");
    mine.age = 2;
    await mine.validate();
    await em.flush();
    await em.flush();
    expect(seen).toEqual([[4, "bo", "22"], "1 to 2, 4"]);
    expect(JSON.parse(JSON.stringify(mine))).toMatchObject({ age: 2, stock: 5, owner: 1 });
    expect(await sql(root.url, "select stock, owner_id from pet")).toEqual([{ stock: 4, owner_id: 2 }]);
  });

  test("load as usual after a rule has read through a reference", async () => {
    const em = root.fork();
    const mine = Object.assign(await pet(em), { age: 2 });
    await em.flush();
    expect(wrap(mine.owner.unwrap()).isInitialized()).toBe(false);
    const { pin, loud, isGreeted } = await mine.owner.loadOrFail();
    expect([pin, loud, isGreeted]).toEqual([undefined, "ANN", true]);
  });

  test("keep a change made through a bare reference across validate()", async () => {
    const em = root.fork();
    const mine = Object.assign(em.getReference(Pet, 1), { age: 3 });
    await mine.validate();
    await em.flush();
    expect(seen).toEqual([[5, "ann", "11"], "1 to 3, 5"]);
  });

  test("drop a value that they never knew of", async () => {
    await sql(root.url, "update pet set tag = 'x', colour = 'red'");
    const em = root.fork();
    const mine = await em.findOneOrFail(Pet, 1, { fields: ["tag"] });
    mine.tag = null;
    await (mine as unknown as Pet).validate();
    await em.flush();
    expect(await sql(root.url, "select tag, colour from pet")).toEqual([{ tag: null, colour: null }]);
  });

  test("are judged on what their own transaction has written by other means", async () => {
    await transaction(root, async (em) => {
      const mine = await findOrReject(em, Pet, 1, { at: "id", lock: "write" });
      await em.createQueryBuilder(Pet).update({ stock: 0 }).execute();
      mine.age = 2;
    });
    expect(seen[0]).toEqual([0, "ann", "11"]);
  });

  test("are brought up to date by a find with a lock, unless they have changes", async () => {
    await sql(root.url, "update pet set tag = 'x', colour = 'red'");
    await transaction(root, async (em) => {
      const mine = await pet(em);
      await sql(root.url, "update pet set tag = null, colour = null");
      await findOrReject(em, Pet, 1, { at: "id", lock: "write" });
      mine.stock = 9;
      await findOrReject(em, Pet, 1, { at: "id", lock: "write" });
      expect([mine.tag, mine.stock]).toEqual([null, 9]);
    });
  });
});
