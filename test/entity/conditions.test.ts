import {
  Embeddable,
  Embedded,
  Entity,
  Enum,
  ManyToOne,
  PrimaryKey,
  Property,
  Type,
  type Rel,
} from "@mikro-orm/core";
import fc from "fast-check";
import { Assert, Format, type ValidationError, type Condition } from "fullclean";
import { IsUnique, LockedWhen } from "fullclean/mikro-orm";
import { Field, Float, InputType, Int, registerEnumType } from "type-graphql";
import { describe, expect, test } from "vitest";
import { connect, sql } from "../support/database.js";
import { clientOf } from "../support/generated.js";
import { codesOf, database, inputSchema } from "../support/layer.js";

enum Size {
  Small = "s",
  Large = "l",
}
registerEnumType(Size, { name: "Size" });

const NUMBERS = [-1, 0, 1, 2, 0.1, 0.3, 1.5];
const DECIMALS = [
  "-1",
  "0.00",
  "0.10",
  "0.3",
  "1",
  "1.50",
  "9.00",
  "10",
  "9007199254740992.01",
  "9007199254740992.02",
];
const BIGINTS = ["-1", "0", "2", "10", "9007199254740992", "9007199254740993"];
const DATES = ["2030-12-31", "2031-01-01", "2031-01-02"];
const INSTANTS = ["2031-01-01T00:00:00.000Z", "2030-12-31T23:59:59.999Z", "2031-01-01T12:00:00.000Z"];
const TIMES = ["00:00:00", "09:00", "09:00:00", "10:30:15", "24:00:00"];
const TEXTS = ["", "a", "B", "b", "10", "9", "09", "it's", "a\\b?", "é", "\uffee", "😀"];

/** Each field's column, GraphQL type, format, what it can be compared with, and its values. */
const FIELDS = {
  int: [{ type: "integer" }, Int, undefined, "number", [-1, 0, 1, 2, 10]],
  real: [{ type: "float" }, Float, undefined, "number", NUMBERS],
  double: [{ type: "double", runtimeType: "number" }, Float, undefined, "number", NUMBERS],
  decimal: [{ type: "decimal", precision: 20, scale: 2 }, String, "decimal", "number", DECIMALS],
  big: [{ type: "bigint", runtimeType: "string" }, String, "integer", "number", BIGINTS],
  day: [{ type: "date" }, String, "date", "instant", DATES],
  at: [{ type: "datetime" }, Date, undefined, "instant", INSTANTS],
  opens: [{ type: "time" }, String, "time", "time", TIMES],
  closes: [{ type: "time" }, String, "time", "time", TIMES],
  name: [{ type: "text" }, String, undefined, "text", TEXTS],
  label: [{ type: "string" }, String, undefined, "text", TEXTS],
  flag: [{ type: "boolean" }, Boolean, undefined, "flag", [true, false]],
  size: [{ type: "string", enum: true, items: ["s", "l"] }, Size, undefined, "size", ["s", "l"]],
} as const;
type Name = keyof typeof FIELDS;
const NAMES = Object.keys(FIELDS) as Name[];

const comparison = fc.constantFrom(...NAMES).chain((name) => {
  const family = FIELDS[name][3];
  const peers = NAMES.filter((other) => FIELDS[other][3] === family);
  const operand = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.constantFrom<unknown>(...peers.flatMap((peer): unknown[] => [...FIELDS[peer][4]])),
    },
    { weight: 3, arbitrary: fc.constantFrom(...peers).map(($field) => ({ $field })) },
    { weight: 1, arbitrary: fc.constant(null) },
  );
  const orders = ["flag", "size"].includes(family) ? [] : ["$lt", "$lte", "$gt", "$gte"];
  return fc
    .oneof(
      operand,
      fc
        .tuple(fc.constantFrom("$in", "$nin"), fc.array(operand, { minLength: 1, maxLength: 3 }))
        .map((entry) => Object.fromEntries([entry])),
      {
        weight: 4,
        arbitrary: fc.dictionary(fc.constantFrom("$ne", ...orders), operand, { minKeys: 1, maxKeys: 2 }),
      },
    )
    .map((tests) => ({ [name]: tests }) as Condition);
});

const { condition } = fc.letrec<{ condition: Condition }>((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    comparison,
    fc.record({ $not: tie("condition") }),
    fc.record({ $or: fc.array(tie("condition"), { minLength: 1, maxLength: 3 }) }),
    fc.record({ $and: fc.array(tie("condition"), { minLength: 1, maxLength: 2 }) }),
  ),
}));

const row = fc.record(
  Object.fromEntries(
    NAMES.map((name) => [name, fc.option(fc.constantFrom<unknown>(...FIELDS[name][4]), { freq: 4 })]),
  ),
);

test("random conditions get one verdict from the entity, the CHECK and the generated validator", async () => {
  const conditions = fc.sample(condition, { seed: 12, numRuns: 150 });
  class Sample {
    id!: number;
  }
  PrimaryKey({ type: "integer" })(Sample.prototype, "id");
  for (const name of NAMES) {
    const [column, type, format] = FIELDS[name];
    Property({ ...column, nullable: true })(Sample.prototype, name);
    Field(() => type, { nullable: true })(Sample.prototype, name);
    if (format) Format(format)(Sample.prototype, name);
  }
  for (const [index, one] of [...conditions.entries()].toReversed())
    Assert(one, { code: `C${index}` })(Sample);
  Entity()(Sample);
  InputType("Sample")(Sample);
  const root = await database(Sample);
  const inBrowser = clientOf(inputSchema(Sample), "Sample");
  const checks = await sql<{ name: string; check: string }>(
    root.url,
    "select conname as name, pg_get_expr(conbin, conrelid) as check from pg_constraint where conname ~ '^sample_c\\d+_fc'",
  );
  expect(checks).toHaveLength(conditions.length);
  const client = await connect(root.url);
  await client.query("set time zone 'Pacific/Auckland'");
  const verdicts = checks.map(({ name, check }) => `(${check}) as "C${/\d+/.exec(name)?.[0] ?? ""}"`);

  let refusals = 0;
  for (const values of fc.sample(row, { seed: 12, numRuns: 120 })) {
    const stored = await client.query<Record<string, boolean>>(
      `select ${verdicts.join(", ")} from json_populate_record(null::sample, $1)`,
      [values],
    );
    const inDatabase = conditions
      .map((_, index) => `C${index}`)
      .filter((code) => stored.rows[0]?.[code] === false);
    const em = root.fork();
    em.persist(Object.assign(new Sample(), values, { at: values.at && new Date(values.at as string) }));
    const error = (await em.flush().catch((thrown: unknown) => thrown)) as ValidationError;
    const sent = { ...values, size: values.size && (values.size === "s" ? "Small" : "Large") };
    expect({ values, entity: error.issues.map(({ code }) => code), browser: await inBrowser(sent) }).toEqual({
      values,
      entity: inDatabase.slice(0, 100),
      browser: inDatabase.slice(0, 100).map((code) => ` ${code}`),
    });
    refusals += inDatabase.length;
  }
  await client.end();
  expect(refusals / 120 / conditions.length).toBeCloseTo(0.5, 0);
});

class Cents extends Type<number, number> {
  override convertToDatabaseValue = (euros: number) => Math.round(euros * 100);
  override convertToJSValue = (cents: number) => cents / 100;
  override getColumnType = () => "int";
}

@Embeddable()
@Assert({ $or: [{ phone: { $ne: null } }, { email: { $ne: null } }] }, { code: "UNREACHABLE" })
class Contact {
  @Property({ type: "text", nullable: true }) phone?: string | null;
  @Property({ type: "text", nullable: true }) email?: string | null;
}

@Entity()
class Purse {
  @PrimaryKey() id!: number;
}

@Entity({ discriminatorColumn: "kind" })
@Assert({ to: { $ne: { $field: "from" } } }, { at: "to", code: "SAME" })
@Assert({ amount: { $gt: { $field: "fee" } } }, { at: "amount", code: "TOO_LITTLE" })
@Assert({ tip: { $lte: 5 } }, { at: "tip", code: "TOO_KIND" })
@Assert({ dueAt: { $gt: { $field: "madeAt" } } }, { at: "dueAt", code: "PAST" })
@LockedWhen({ amount: { $gte: 1000 }, tip: 2 })
class Transfer {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Purse) from!: Rel<Purse>;
  @ManyToOne(() => Purse) to!: Rel<Purse>;
  @Property({ type: "decimal", precision: 8, scale: 2 }) amount: string = "10";
  @Property({ type: "decimal", precision: 8, scale: 2, default: 1 }) fee!: string;
  @Property({ type: Cents }) tip: number = 0;
  @Property({ type: "datetime", defaultRaw: "now()" }) madeAt!: Date;
  @Property({ type: "datetime" }) dueAt: Date = new Date("2999-01-01");
  @Embedded(() => Contact, { nullable: true }) contact?: Contact;
  @Property({ type: "text", nullable: true })
  @IsUnique({ where: { $not: { amount: { $lt: "100.00" } } } })
  reference?: string;
}

@Entity()
@Assert({ amount: { $lte: 50 } }, { at: "amount", code: "GIFT_LIMIT" })
class Gift extends Transfer {}

const root = await database(Contact, Purse, Transfer, Gift);
await sql(root.url, "insert into purse values (101), (102)");

function made(values: Partial<Transfer>, type = Transfer) {
  const em = root.fork();
  const ends = { from: em.getReference(Purse, 101), to: em.getReference(Purse, 102) };
  const transfer = Object.assign(new type(), ends, values);
  return { em, transfer, flush: () => codesOf(em.persist(transfer).flush()) };
}

describe("@Assert on an entity", () => {
  const purse = new Purse();
  test.each<[string, Partial<Transfer>, unknown]>([
    ["a row that meets it", {}, "ok"],
    ["relations, by key", { to: root.getReference(Purse, 101) }, { to: "SAME" }],
    ["one new entity twice", { from: purse, to: purse }, { to: "SAME" }],
    ["two new entities", { from: new Purse(), to: new Purse() }, "ok"],
    ["a value as it is rounded, against a default", { amount: "1.004" }, { amount: "TOO_LITTLE" }],
    ["a field that has failed", { fee: "much" }, { fee: "INVALID_FORMAT format=decimal" }],
    ["a custom type's value, with no CHECK", { tip: 5 }, "ok"],
    ["the same, refused", { tip: 5.01 }, { tip: "TOO_KIND" }],
    ["what only the database knows", { dueAt: new Date(0) }, { dueAt: "PAST" }],
    ["an embeddable", { contact: new Contact() }, { contact: "UNREACHABLE" }],
  ])("%s", async (_, values, expected) => {
    expect(await made(values).flush()).toEqual(expected);
  });

  test("a subclass's holds for its rows only, in the database too", async () => {
    expect([await made({ amount: "51" }, Gift).flush(), await made({ amount: "51" }).flush()]).toEqual([
      { amount: "GIFT_LIMIT" },
      "ok",
    ]);
    const write = root.fork().execute("update transfer set kind = 'gift' where amount = 51");
    expect(await codesOf(write)).toEqual({ amount: "GIFT_LIMIT" });
  });

  test("an edit is judged with the stored row, however stale the copy", async () => {
    const { em, transfer, flush } = made({});
    await flush();
    await sql(root.url, `update transfer set fee = 8 where id = ${transfer.id}`);
    transfer.amount = "7";
    root.statements.length = 0;
    expect(await codesOf(em.flush())).toEqual({ amount: "TOO_LITTLE" });
    expect(root.statements.filter((statement) => statement.startsWith("update"))).toEqual([]);
  });
});

test("where and @LockedWhen compare as the column does", async () => {
  const unique = (amount: string) => made({ amount, reference: "A" }).flush();
  expect([await unique("100"), await unique("99.99"), await unique("99.995")]).toEqual([
    "ok",
    "ok",
    { reference: "TAKEN" },
  ]);
  const edit = async (amount: string) => {
    const { em, transfer, flush } = made({ amount, tip: 2 });
    await flush();
    transfer.fee = "2";
    return codesOf(em.flush());
  };
  expect([await edit("999.99"), await edit("1000")]).toEqual(["ok", { "": "LOCKED" }]);
});

test.each<[Condition, string]>([
  [{ sise: 1 }, 'a condition reads "sise", which is not a field'],
  [{ count: { $like: 1 } }, 'the condition is malformed at "$like"'],
  [{ count: "many" }, '"count" is never "many"'],
  [{ size: "xl" }, '"size" is never "xl"'],
  [{ size: { $lt: "s" } }, '"size" has no order, for $lt'],
  [{ count: { $field: "size" } }, '"count" cannot be compared with "size"'],
])("%j stops the start", async (mistake, reason) => {
  const start = async () => {
    @Entity()
    @Assert(mistake)
    class Crate {
      @PrimaryKey() id!: number;
      @Property() count!: number;
      @Enum({ items: () => Size }) size!: Size;
    }
    await database(Crate);
  };
  await expect(start()).rejects.toThrow(`Crate: ${reason}`);
});
