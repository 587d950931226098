import {
  Collection,
  Embeddable,
  Embedded,
  Entity,
  EntitySchema,
  Enum,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Rel,
} from "@mikro-orm/core";
import * as cv from "class-validator";
import fc from "fast-check";
import { After, Format, NotBlank, RequiredIf, Rule, Trim } from "fullclean";
import { Capacity, IsUnique, NoOverlap, transaction } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { ODD_TEXT, SEED } from "../support/arbitrary.js";
import { newDatabase, sql, unique } from "../support/database.js";
import { codesOf, database, openOrm } from "../support/layer.js";

test("a capacity that is added to tables with rows is backfilled, and the migration goes down and up again", async () => {
  const entitiesWith = (max: number | undefined) => {
    @Entity()
    class Shelf {
      @PrimaryKey() id!: number;
      @OneToMany(() => Jar, "shelf") jars = new Collection<Jar>(this);
    }
    @Entity()
    class Jar {
      @PrimaryKey() id!: number;
      @ManyToOne(() => Shelf) shelf!: Rel<Shelf>;
    }
    if (max) Capacity({ max })(Shelf.prototype, "jars");
    return [Shelf, Jar];
  };
  const url = await newDatabase();
  const diffTo = async (max?: number) =>
    (await openOrm(entitiesWith(max), url)).schema.getUpdateSchemaMigrationSQL({ wrap: false });
  const addJar = () => sql(url, "insert into jar (shelf_id) values (1)");

  await sql(url, (await diffTo()).up);
  await sql(url, "insert into shelf values (1); insert into jar (shelf_id) values (1), (1)");
  await sql(url, (await diffTo(2)).up);
  expect(await sql(url, "select jars_count from shelf")).toEqual([{ jars_count: 2 }]);
  await expect(addJar()).rejects.toThrow("Shelf.jars has too many");
  expect(await diffTo(2)).toEqual({ up: "", down: "" });

  const wider = await diffTo(3);
  await sql(url, wider.up);
  await addJar();
  await sql(url, wider.down);
  expect(await sql(url, "select jars_count from shelf")).toEqual([{ jars_count: 3 }]);
  expect((await diffTo(2)).up).toBe("");
});

test("a CHECK never refuses what its rule accepts", async () => {
  const patterns = [
    /^[a-z]+(?:-[a-z]+)*$/,
    /^\d{1,2}$/,
    /^[^a]{2}$/,
    /^.{2}$/,
    /\bb/,
    /^\S+$/,
    /a?'\?$/,
    /(a|😀)$/,
    /^[A-Z ]*?$/,
    /[\w-]/,
  ];
  const rules: [string, PropertyDecorator][] = [
    ...patterns.map((pattern): [string, PropertyDecorator] => ["text", cv.Matches(pattern)]),
    ...[
      NotBlank(),
      cv.Length(2, 2),
      cv.Contains("\\"),
      cv.NotContains("%"),
      cv.IsIn(["'", "a\nb"]),
      cv.IsEmail(),
      Format("url"),
    ].map((rule): [string, PropertyDecorator] => ["text", rule]),
    ...["double", "float"].flatMap((type) =>
      [cv.Max(0.1), cv.Min(1), cv.IsPositive()].map((rule): [string, PropertyDecorator] => [type, rule]),
    ),
  ];
  const schemas = rules.map(([type, rule]) => {
    class Sample {
      value: unknown;
    }
    rule(Sample.prototype, "value");
    Object.defineProperty(Sample, "name", { value: unique("Sample") });
    return new EntitySchema<object>({
      class: Sample,
      properties: { id: { type: "integer", primary: true }, value: { type } },
    });
  });
  const em = await database(...schemas);
  const units = fc.constantFrom("a", "b", "A", "1", "٣", "-", " ", "\n", "'", "?", "\\", "😀", "é");
  const texts = [
    ...ODD_TEXT,
    "é@é.fr",
    "HTTP://a.org",
    "a\nb",
    "a'?",
    "'",
    ...fc.sample(fc.string({ unit: units, maxLength: 3 }), { seed: SEED, numRuns: 120 }),
  ];
  for (const [index, schema] of schemas.entries()) {
    const accepted: unknown[] = [];
    for (const value of rules[index]?.[0] === "text" ? texts : [0.1, 0.09999999999, 1, 1.00000001, 1e-30]) {
      const refusal = await transaction(em, (tx) => tx.create(schema, { value })).then(
        () => undefined,
        (error: unknown) => error as Error,
      );
      expect({ index, value, cause: refusal?.cause, name: refusal?.name ?? "ValidationError" }).toEqual({
        index,
        value,
        name: "ValidationError",
      });
      if (!refusal) accepted.push(value);
    }
    expect([index, accepted.length > 0]).toEqual([index, true]);
  }
});

test("columns, embeddables and subclasses bring their own rules", async () => {
  @Embeddable()
  class Span {
    @Property() @Trim() @NotBlank() label!: string;
    @Property() low!: number;
    @Property() @After("low") high!: number;
  }
  @Entity({ discriminatorColumn: "kind" })
  class Thing {
    @PrimaryKey() id!: number;
    @Property({ length: 3 }) @IsUnique() code!: string;
    @Enum({ items: ["a", "b"], nullable: true }) grade?: string;
    @Property({ type: "smallint", nullable: true }) count?: number;
    @Embedded(() => Span, { nullable: true }) span?: Span;
    @Embedded(() => Span, { array: true, nullable: true }) spans?: Span[];
  }
  @Entity()
  class Graded extends Thing {
    @Property({ type: "text", nullable: true }) @RequiredIf("grade") reason?: string;
  }
  const em = await database(Span, Thing, Graded);
  // Version 7's create() would itself refuse an unknown grade.
  const add = (type: typeof Thing, { grade, ...data }: Record<string, unknown>) =>
    transaction(em, (tx) => Object.assign(tx.create(type, { code: "ok", ...data }), { grade }));
  const span = { label: " x ", low: 1, high: 2 };

  expect(
    await codesOf(
      add(Thing, {
        code: "long",
        grade: "c",
        count: 40_000,
        span: { ...span, high: 1 },
        spans: [span, { ...span, label: "" }],
      }),
    ),
  ).toEqual({
    code: "TOO_LONG max=3",
    grade: "INVALID_CHOICE choices=a,b",
    count: "TOO_LARGE max=32767",
    "span.high": "OUT_OF_ORDER after=low",
    "spans.1.label": "BLANK",
  });
  const thing = await add(Thing, { grade: "a", span, spans: [span] });
  expect([thing.span instanceof Span, thing.span?.label, thing.spans?.[0]?.label]).toEqual([true, "x", "x"]);
  expect(await codesOf(add(Graded, { grade: "a" }))).toEqual({ code: "TAKEN", reason: "REQUIRED" });
  expect(
    await codesOf(
      transaction(em, async (tx) =>
        Object.assign((await tx.findOneOrFail(Thing, thing.id)).span ?? {}, { low: 5 }),
      ),
    ),
  ).toEqual({
    "span.high": "OUT_OF_ORDER after=low",
  });
  expect(await codesOf(em.execute("update thing set span_low = 5"))).toEqual({
    "span.high": "OUT_OF_ORDER after=low",
  });
  expect(await codesOf(em.execute("update thing set grade = 'c'"))).toEqual({
    grade: "INVALID_CHOICE choices=a,b",
  });
  expect(await codesOf(em.execute("update thing set code = null"))).toEqual({ code: "REQUIRED" });
});

test.each<[PropertyDecorator | MethodDecorator, string]>([
  [cv.MinLength(1), ".size: minLength is a rule for text values, not for Int"],
  [IsUnique({ within: ["nope"] }), '.size: "nope" is not a property of'],
  [Capacity({ max: 1 }), ".size: @Capacity belongs on a many-to-many or one-to-many relation"],
  [NoOverlap({ until: "id" }), '.size: "id" needs @After("size")'],
  [Rule(["size.x"]), '.size(): "size" is not a to-one relation'],
])("a mistake stops the start (case %#)", async (decorator, message) => {
  class Faulty {
    size: unknown;
  }
  (decorator as PropertyDecorator)(Faulty.prototype, "size");
  Object.defineProperty(Faulty, "name", { value: unique("Faulty") });
  const schema = new EntitySchema<object>({
    class: Faulty,
    properties: { id: { type: "integer", primary: true }, size: { type: "integer" } },
  });
  await expect(openOrm([schema], process.env.TEST_DATABASE_URL ?? "", { connect: false })).rejects.toThrow(
    Faulty.name + message,
  );
});
