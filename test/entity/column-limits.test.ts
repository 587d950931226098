import {
  ArrayType,
  BigIntType,
  DecimalType,
  Entity,
  EntitySchema,
  PrimaryKey,
  Property,
  raw,
  TimeType,
  Type,
  types,
  type EntityProperty,
} from "@mikro-orm/core";
import { IsIn, IsNumber, IsPositive, Max, Min, MinDate } from "class-validator";
import fc from "fast-check";
import { After, Bounds, NotNull, Round, ValidationError } from "fullclean";
import { IsUnique, ValidatedEntity } from "fullclean/mikro-orm";
import { describe, expect, test } from "vitest";
import { sql } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

class Cents extends Type<number, number> {
  override convertToDatabaseValue = (euros: number) => Math.round(euros * 100);
  override convertToJSValue = (cents: number) => cents / 100;
  override getColumnType = () => "int";
}

const EDGES = [15n, 31n, 63n].flatMap((bits) =>
  [-1n, 0n].flatMap((step) => [2n ** bits + step, -(2n ** bits) + step]),
);
const NUMBERS = [
  0,
  -0,
  1.5,
  9999.994,
  9999.995,
  3.4028235e38,
  3.5e38,
  1e-45,
  1e-46,
  1e21,
  Number.MAX_VALUE,
  5e-324,
  NaN,
  Infinity,
  ...EDGES.map(Number),
];
const DIGITS = [
  ...NUMBERS.map(String),
  ...EDGES.map(String),
  "",
  " 1 ",
  "+.5",
  "5.",
  "12,50",
  "1e999",
  "1e99999999",
  "9".repeat(140_000),
  "1.2.3",
  "-",
];
const DAYS = [
  "2031-02-28",
  "2031-02-30",
  "2032-02-29",
  "0000-01-01",
  "0001-01-01",
  "9999-12-31",
  "10000-01-01",
  "2031-1-2",
  "2031-13-01",
  "January 8, 1999",
  "31/31/2031",
  "infinity",
  "soon",
  "",
  "2031-01-01T25:00:00Z",
  "2031-01-01 10:00:00+99",
];
const INSTANTS = [
  new Date(0),
  new Date(NaN),
  ...["0000-06-01", "0001-01-01", "9999-12-31T23:59:59.999Z", "+010000-01-01", "-000001-01-01"].map(
    (text) => new Date(text),
  ),
];
const TIMES = [
  "00:00",
  "9:30",
  "23:59:59.9999999",
  "24:00:00",
  "24:00:01",
  "25:00",
  "10:60",
  "23:59:60",
  "10:00:61",
  "4:05 PM",
  "14:05 PM",
  "noon",
  "",
];
const TEXTS = ["", "abc", "abcd", "😀😀😀", "😀😀😀😀", "a\0", "\ud800", "x".repeat(256), "'?\\"];
const UUID = "0f8fad5b-d9cb-469f-a165-70867728950e";
const UUIDS = [
  UUID,
  UUID.toUpperCase(),
  UUID.replaceAll("-", ""),
  `{${UUID}}`,
  UUID.slice(1),
  `${UUID} `,
  "",
];
const BYTES = [Buffer.from([]), Buffer.from([0, 255])];
const listsOf = (items: readonly unknown[]) => [[], ...items.map((item) => [item])];

type Column = Partial<Record<keyof EntityProperty | "columnType", unknown>>;

/** For each of MikroORM's types: columns of it, and values at their limits. */
const COLUMNS: Record<keyof typeof types | "custom", [Column[], readonly unknown[]]> = {
  date: [[{ type: "date" }], [...DAYS, ...INSTANTS]],
  time: [[{ type: "time" }, { type: new TimeType() }], TIMES],
  datetime: [
    [{ type: "datetime" }, { type: "datetime", length: 0 }, { type: "datetime", columnType: "timestamp" }],
    INSTANTS,
  ],
  bigint: [
    [{ type: "bigint" }, { type: new BigIntType("string") }, { type: new BigIntType("number") }],
    [...EDGES, ...NUMBERS, ...DIGITS],
  ],
  blob: [[{ type: "blob" }], BYTES],
  uint8array: [[{ type: "uint8array" }], BYTES.map((bytes) => new Uint8Array(bytes))],
  array: [
    [
      { type: "string[]" },
      { type: ArrayType, columnType: "int[]" },
      { type: ArrayType, columnType: "date[]" },
      { type: ArrayType, columnType: "varchar(3)[]" },
    ],
    [...listsOf([...TEXTS, "1", "2147483648", "1.5", "2031-02-28", "2031-02-30", "31/31/2031"]), "lone"],
  ],
  enumArray: [[{ type: "string[]", enum: true, array: true, items: ["abc"] }], listsOf(TEXTS)],
  enum: [
    [
      { enum: true, items: ["abc"] },
      { enum: true, items: ["abc"], nativeEnumName: "abc" },
    ],
    TEXTS,
  ],
  json: [[{ type: "json" }], [...TEXTS, ...TEXTS.map((text) => ({ [text]: text })), 1e308]],
  integer: [[{ type: "integer" }], NUMBERS],
  smallint: [[{ type: "smallint" }], NUMBERS],
  tinyint: [[{ type: "tinyint" }], NUMBERS],
  mediumint: [[{ type: "mediumint", columnType: "int" }], NUMBERS],
  float: [[{ type: "float" }], NUMBERS],
  double: [[{ type: "double" }], [...NUMBERS, ...DIGITS]],
  boolean: [[{ type: "boolean" }], [true, false, "maybe", 2]],
  decimal: [
    [
      { type: "decimal" },
      { type: "decimal", precision: 6, scale: 2 },
      { type: new DecimalType("number"), precision: 2, scale: 2 },
      { type: "decimal", columnType: "numeric" },
    ],
    [...NUMBERS, ...DIGITS],
  ],
  character: [[{ type: "character" }, { type: "character", length: 3 }], TEXTS],
  string: [
    [{ type: "string" }, { type: "string", length: 3 }, { type: new types.string(), length: 3 }],
    TEXTS,
  ],
  uuid: [[{ type: "uuid" }], UUIDS],
  text: [[{ type: "text" }], TEXTS],
  interval: [
    [{ type: "interval" }],
    ["1 day", "P1Y", "178956971 years", "9999999999999 days", "a while", ""],
  ],
  unknown: [[{ type: "string", columnType: "inet" }], ["10.0.0.1", "10.0.0.256", "", "a\0"]],
  custom: [[{ type: Cents }], NUMBERS],
};

const nearby = fc.oneof(
  fc
    .tuple(fc.constantFrom(...EDGES, 10_000n, 1n, 10n ** 10n), fc.integer({ min: -999, max: 999 }))
    .map(([edge, step]) => `${edge - 1n}.${Math.abs(step)}`),
  fc
    .tuple(
      fc.integer({ min: 0, max: 2400 }),
      fc.integer({ min: 0, max: 13 }),
      fc.integer({ min: 27, max: 32 }),
    )
    .map((parts) => parts.map((part, index) => String(part).padStart(index ? 2 : 4, "0")).join("-")),
  fc
    .tuple(
      fc.integer({ min: 22, max: 25 }),
      fc.constantFrom("00", "59", "60"),
      fc.constantFrom("00", "59.6", "60"),
    )
    .map((parts) => parts.join(":")),
);

describe.each([false, true])(
  "a value at a column's limits is stored or gets its field's issue (with a rule: %s)",
  (hasRule) => {
    test("for every type", async () => {
      expect(Object.keys(COLUMNS)).toEqual(expect.arrayContaining(Object.keys(types)));
      const cases = Object.entries(COLUMNS).flatMap(([kind, [columns, values]]) =>
        columns.map((column, index) => {
          const Holder = Object.defineProperty(class extends ValidatedEntity {}, "name", {
            value: `${kind}${index}`,
          });
          if (hasRule) NotNull()(Holder.prototype, "value");
          const properties = { id: { type: "integer", primary: true }, value: column };
          const random = ["date", "time", "decimal", "bigint"].includes(kind)
            ? fc.sample(nearby, { seed: index, numRuns: 30 })
            : [];
          return {
            Holder,
            values: [...values, ...random],
            schema: new EntitySchema({ class: Holder, properties } as never),
          };
        }),
      );
      const root = await database(...cases.map(({ schema }) => schema));
      const faults: string[] = [];
      const verdicts = new Set<string>();
      for (const { Holder, values } of cases) {
        for (const value of values) {
          const [early, late] = await Promise.all(
            [true, false].map(async (validates) => {
              const em = root.fork();
              const holder = Object.assign(new Holder(), { value });
              em.persist(holder);
              return (validates ? holder.validate() : em.flush()).then(
                () => "ok",
                (error: unknown) =>
                  error instanceof ValidationError
                    ? `${String(error.issues[0]?.path[0])} refused`
                    : String(error).slice(-90),
              );
            }),
          );
          verdicts.add(String(late));
          if (![early, late].every((verdict) => verdict === "ok" || verdict === "value refused"))
            faults.push(`${Holder.name} ${String(value).slice(0, 30)}: ${String(early)} / ${String(late)}`);
        }
      }
      expect(faults).toEqual([]);
      expect(verdicts.size).toBe(2);
    });
  },
);

const money = { type: "decimal", precision: 6, scale: 2, nullable: true } as const;

@Entity()
class Lot extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property({ ...money }) @IsPositive() @Max(1000) price?: string;
  @Property({ ...money }) @After("price") ceiling?: string;
  @Property({ ...money }) plain?: string;
  @Property({ ...money }) @Round(1) @IsIn(["0.5", "1"]) share?: string;
  @Property({ ...money, type: new DecimalType("number") }) @IsNumber({ maxDecimalPlaces: 2 }) strict?: number;
  @Property({ type: "float", nullable: true }) @Max(0.1) ratio?: number;
  @Property({ type: "integer", nullable: true }) count?: number;
  @Property({ type: "bigint", nullable: true }) @Min(0) @Bounds({ max: 2n ** 53n }) serial?: bigint;
  @Property({ type: Cents, nullable: true }) euros?: number;
  @Property({ type: "date", nullable: true }) @MinDate(new Date("2030-01-01")) firstDay?: string;
  @Property({ type: "date", nullable: true }) @After("firstDay", { orEqual: true }) lastDay?: string;
  @Property({ type: "date", nullable: true }) @IsUnique() anyDay?: string;
  @Property({ type: "time", nullable: true }) @Bounds({ min: "08:00" }) opens?: string;
  @Property({ type: "time", nullable: true }) @After("opens") closes?: string;
  @Property({ type: "datetime", length: 0, nullable: true }) from?: Date;
  @Property({ type: "datetime", length: 0, nullable: true }) @After("from") to?: Date;
}

const root = await database(Lot);

test.each<[Partial<Lot>, unknown]>([
  [{ price: "19.99", ceiling: "100.00" }, "ok"],
  [{ price: "1000.004" }, "ok"],
  [{ price: "1000.005" }, { price: "TOO_LARGE max=1000" }],
  [{ price: "12345" }, { price: "TOO_LARGE max=1000" }],
  [{ price: "0.004" }, { price: "TOO_SMALL min=0 exclusive=true" }],
  [{ price: "NaN" }, { price: "INVALID_FORMAT format=decimal" }],
  [{ price: "1.001", ceiling: "1.004" }, { ceiling: "OUT_OF_ORDER after=price" }],
  [{ plain: "9999.994" }, "ok"],
  [{ plain: "NaN" }, "ok"],
  [{ plain: "-9999.995" }, { plain: "TOO_SMALL min=-9999.99" }],
  [{ share: "0.95" }, "ok"],
  [{ share: "0.94" }, { share: "INVALID_CHOICE choices=0.5,1" }],
  [{ strict: 1.005 }, { strict: "INVALID_FORMAT format=decimals max=2" }],
  [{ ratio: 0.1 }, "ok"],
  [{ ratio: 0.10000001 }, { ratio: "TOO_LARGE max=0.1" }],
  [{ count: 2 ** 31 }, { count: "TOO_LARGE max=2147483647" }],
  [{ serial: 2n ** 53n }, "ok"],
  [{ serial: 2n ** 53n + 1n }, { serial: "TOO_LARGE max=9007199254740992" }],
  [{ euros: 21474836.48 }, { euros: "TOO_LARGE max=21474836.47" }],
  [{ firstDay: "2030-1-1", lastDay: "2030-01-01" }, "ok"],
  [{ firstDay: "2030-10-1", lastDay: "2030-9-30" }, { lastDay: "OUT_OF_ORDER after=firstDay orEqual=true" }],
  [{ firstDay: "2029-12-31" }, { firstDay: "TOO_SMALL format=date-time min=2030-01-01T00:00:00.000Z" }],
  [{ firstDay: "January 8, 2031" }, { firstDay: "INVALID_FORMAT format=date" }],
  [{ anyDay: "January 8, 2031" }, "ok"],
  [{ anyDay: "0000-01-01" }, { anyDay: "INVALID_FORMAT format=date" }],
  [{ opens: "9:00", closes: "10:00" }, "ok"],
  [{ opens: "07:59:59.4" }, { opens: "TOO_SMALL format=time min=08:00" }],
  [{ opens: "10:00", closes: "10:00:00.4" }, { closes: "OUT_OF_ORDER after=opens" }],
  [{ from: new Date(1e12), to: new Date(1e12 + 499) }, { to: "OUT_OF_ORDER after=from" }],
])("validate() and a flush judge %o as its column holds it", async (values, expected) => {
  const lot = Object.assign(new Lot(), values);
  const em = root.fork().persist(lot);
  expect([await codesOf(lot.validate()), await codesOf(em.flush())]).toEqual([expected, expected]);
});

test.each([
  ["price", "0.004"],
  ["ratio", "0.10000001"],
  ["serial", "9007199254740993"],
  ["opens", "'07:59'"],
  ["price, ceiling", "1, 1"],
  ["first_day, last_day", "'2031-01-02', '2031-01-01'"],
])("the CHECK on %s is as exact", async (columns, values) => {
  await expect(sql(root.url, `insert into lot (${columns}) values (${values})`)).rejects.toMatchObject({
    code: "23514",
  });
});

test("a write that skips the unit of work gets a limit's issue too", async () => {
  const em = root.fork();
  expect(await codesOf(em.insert(Lot, { plain: "12345" }))).toEqual({ plain: "TOO_LARGE max=9999.99" });
  expect(await codesOf(em.nativeUpdate(Lot, {}, { anyDay: "2031-02-30" }))).toEqual({
    anyDay: "INVALID_FORMAT format=date",
  });
});

test("an error that no written value accounts for stays the database's", async () => {
  const em = root.fork();
  const count: unknown = raw("1 / 0");
  em.persist(Object.assign(new Lot(), { plain: "NaN", count }));
  await expect(em.flush()).rejects.not.toBeInstanceOf(ValidationError);
});
