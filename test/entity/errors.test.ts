import {
  CheckConstraintViolationException,
  Collection,
  DriverException,
  Entity,
  Enum,
  ForeignKeyConstraintViolationException,
  ManyToMany,
  ManyToOne,
  NotNullConstraintViolationException,
  OneToMany,
  PrimaryKey,
  Property,
  UniqueConstraintViolationException,
  ValidationError as OrmValidationError,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { ValidationError } from "fullclean";
import { Capacity, findEach, ValidatedEntity } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { connect, sql, untilBlocked } from "../support/database.js";
import { summarize } from "../support/http.js";
import { codesOf, database } from "../support/layer.js";

@Entity()
class Country {
  @PrimaryKey() id!: number;
}

@Entity()
class City extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property({ length: 5, unique: true }) code!: string;
  @Property({ type: "smallint", nullable: true, check: "height > -500" }) height?: number | null;
  @Enum({ items: ["town", "capital"], nullable: true }) rank?: string | null;
  @ManyToOne(() => Country) country!: Rel<Country>;
  @ManyToMany(() => Country) partners = new Collection<Country>(this);
}

const root = await database(Country, City);
await sql(
  root.url,
  "insert into country values (1), (2); insert into city (id, code, country_id) values (9, 'taken', 1)",
);

type Step = (em: EntityManager) => unknown;
const city =
  (values: object): Step =>
  (em) =>
    em.create(City, { code: "new", country: 1, ...values });

async function errorOf(step: Step) {
  const em = root.fork();
  await step(em);
  return em.flush().catch((error: unknown) => error);
}

test.each<[string, Step, unknown, object]>([
  ["a duplicate", city({ code: "taken" }), UniqueConstraintViolationException, { code: "TAKEN" }],
  ["a missing value", city({ code: undefined }), OrmValidationError, { code: "REQUIRED" }],
  [
    "null in an update",
    (em) => Object.assign(em.getReference(City, 9), { country: null }),
    NotNullConstraintViolationException,
    { country: "REQUIRED" },
  ],
  [
    "a missing target",
    city({ country: 7 }),
    ForeignKeyConstraintViolationException,
    { country: "NOT_FOUND" },
  ],
  ["an impossible target", city({ country: 2 ** 40 }), DriverException, { country: "NOT_FOUND" }],
  [
    "a missing link",
    city({ partners: [2, 7] }),
    ForeignKeyConstraintViolationException,
    { "partners.1": "NOT_FOUND" },
  ],
  [
    "a row in use",
    (em) => em.remove(em.getReference(Country, 1)),
    ForeignKeyConstraintViolationException,
    { "": "IN_USE" },
  ],
  ["text that is too long", city({ code: "longer" }), DriverException, { code: "TOO_LONG max=5" }],
  [
    "a number that is too large",
    city({ height: 40_000 }),
    DriverException,
    { height: "TOO_LARGE max=32767" },
  ],
  ["an unknown choice", city({ rank: "hamlet" }), Error, { rank: "INVALID_CHOICE choices=town,capital" }],
])("with no rule declared, %s is MikroORM's error and a ValidationError", async (_, step, type, fields) => {
  const error = (await errorOf(step)) as ValidationError;
  expect(error).toBeInstanceOf(type);
  expect(error).toBeInstanceOf(ValidationError);
  expect(summarize(error.fields)).toEqual(fields);
  expect(error.fieldsIn("de")).not.toEqual(error.fields);
  expect(error.issues[0]?.entity).toBeDefined();
});

test("a program's own CHECK stays only MikroORM's error", async () => {
  const error = await errorOf(city({ height: -600 }));
  expect([error instanceof CheckConstraintViolationException, error instanceof ValidationError]).toEqual([
    true,
    false,
  ]);
});

test("a subclass of ValidationError is still told apart", async () => {
  class Special extends ValidationError {}
  const errors = [
    await errorOf(city({ code: "taken" })),
    new ValidationError([]),
    new Special([]),
    new Error(),
  ];
  expect(errors.map((error) => [error instanceof ValidationError, error instanceof Special])).toEqual([
    [true, false],
    [true, false],
    [true, true],
    [false, false],
  ]);
});

test("validate() reports what columns and foreign keys say, early and together", async () => {
  const em = root.fork();
  em.remove(em.getReference(Country, 1));
  const made = em.create(City, { country: 7, height: 40_000, partners: [2, 8] }, { partial: true });
  root.statements.length = 0;
  expect(await codesOf(made.validate())).toEqual({
    "": "IN_USE",
    code: "REQUIRED",
    country: "NOT_FOUND",
    height: "TOO_LARGE max=32767",
    "partners.1": "NOT_FOUND",
  });
  expect(root.statements.filter((text) => /^(insert|update|delete)/.test(text))).toEqual([]);
});

test("a placeholder is never stored, with no rule declared", async () => {
  const em = root.fork();
  const [country] = await findEach(em, Country, [7]);
  const made = em.create(City, { code: "new", country: country as Country });
  expect(await codesOf(em.flush())).toEqual({ country: "NOT_FOUND" });
  made.country = em.getReference(Country, 2);
  await em.flush();
  expect(await sql(root.url, "select id from country order by 1")).toEqual([{ id: 1 }, { id: 2 }]);
});

test("a race that a plain flush loses at COMMIT is MikroORM's exception too", async () => {
  @Entity()
  class Lift {
    @PrimaryKey() id!: number;
    @OneToMany(() => Rider, "lift") @Capacity({ max: 1 }) riders = new Collection<Rider>(this);
  }
  @Entity()
  class Rider {
    @PrimaryKey() id!: number;
    @ManyToOne(() => Lift) lift!: Rel<Lift>;
  }
  const em = await database(Lift, Rider);
  await sql(em.url, "insert into lift (id) values (1)");
  const winner = await connect(em.url);
  await winner.query("begin; insert into rider (lift_id) values (1)");
  const { lift } = em.create(Rider, { lift: 1 });
  const lost = em.flush().catch((error: unknown) => error);
  await untilBlocked(em.url);
  await winner.query("commit");
  await winner.end();
  const error = (await lost) as ValidationError;
  expect(error).toBeInstanceOf(CheckConstraintViolationException);
  expect([summarize(error.fields), error.issues[0]?.entity === lift]).toEqual([
    { riders: "FULL capacity=1 remaining=0" },
    true,
  ]);
});
