import {
  Collection,
  Embeddable,
  Embedded,
  Entity,
  EntitySchema,
  Enum,
  Filter,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Opt,
  type Ref,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { MaxLength, Min, MinLength, ValidateBy, type ValidationArguments } from "class-validator";
import {
  After,
  Assert,
  CreateOnly,
  NotBlank,
  OmitOf,
  PatchOf,
  printValidatedSchema,
  RequiredIf,
  Rule,
  Trim,
  type RuleScope,
} from "fullclean";
import {
  applyInput,
  Capacity,
  createFromInput,
  findOrReject,
  InputOf,
  IsUnique,
  transactionPerMutation,
  Transitions,
  ValidatedEntity,
  type EntityRuleScope,
} from "fullclean/mikro-orm";
import {
  GraphQLError,
  isInputObjectType,
  print,
  type GraphQLInputObjectType,
  type GraphQLSchema,
} from "graphql";
import {
  Arg,
  Authorized,
  Ctx,
  Field,
  ID,
  InputType,
  Mutation,
  ObjectType,
  registerEnumType,
  Resolver,
  UseMiddleware,
} from "type-graphql";
import { beforeEach, describe, expect, expectTypeOf, test } from "vitest";
import { contents, sql } from "../support/database.js";
import { clientOf } from "../support/generated.js";
import { codesOf, database, inputSchema, openOrm, refused, serve } from "../support/layer.js";

enum Stage {
  Draft = "draft",
  Live = "live",
  Gone = "gone",
}
registerEnumType(Stage, { name: "Stage" });

@Embeddable()
class Oven {
  @Property({ type: "smallint" }) @Min(50) degrees!: number;
  @Property() isFan: boolean = false;

  @Rule(["degrees", "isFan"])
  staysCoolWithFan({ report }: RuleScope) {
    if (this.isFan && this.degrees > 250) report({ at: "degrees", code: "TOO_HOT" });
  }
}

@Entity()
@Filter({ name: "open", cond: { isSecret: false }, default: true })
class Book {
  @PrimaryKey() id!: number;
  @Property() isSecret: boolean = false;
  @OneToMany(() => Recipe, "book") @Capacity({ max: 100 }) recipes = new Collection<Recipe>(this);
}

@ObjectType()
@Entity()
@Assert(
  { $or: [{ sale: null }, { sale: { $lt: { $field: "price" } } }] },
  { at: "sale", code: "NO_DISCOUNT" },
)
class Recipe extends ValidatedEntity {
  @Field(() => ID) @PrimaryKey() id!: number;
  @Field({ description: "As printed." })
  @Property({ length: 20 })
  @Trim()
  @NotBlank()
  @IsUnique({ ignoreCase: true })
  name!: string;
  @Property({ type: "uuid", defaultRaw: "gen_random_uuid()" }) @CreateOnly() token?: string;
  @Property({ type: "decimal", precision: 4, scale: 2, default: 1 }) @Min(0) price!: Opt<string>;
  @Property({ type: "decimal", precision: 4, scale: 2, nullable: true }) sale?: string | null;
  @Property({ type: "bigint", nullable: true }) views?: bigint | null;
  @Property({ type: "date", nullable: true }) from?: string | null;
  @Property({ type: "date", nullable: true }) @After("from") until?: string | null;
  @Enum({ items: () => Stage })
  @Transitions({ draft: ["live"] }, { initial: ["draft", "live"] })
  stage: Opt<Stage> = Stage.Draft;
  @Embedded(() => Oven, { nullable: true }) oven?: Oven | null;
  @ManyToOne(() => Book, { nullable: true }) book?: Rel<Book> | null;
  @Property({ type: "integer", nullable: true }) @RequiredIf("book") @IsUnique({ within: ["book"] }) page?:
    number | null;
  @ManyToMany(() => Book) sources = new Collection<Book>(this);
  @OneToMany(() => Step, "recipe", { orderBy: { position: "asc" } }) @Capacity({ max: 3 }) steps =
    new Collection<Step>(this);
  @Property() isFeatured: boolean = false;

  @Rule(["name"], { codes: ["RESERVED"] })
  isNotReserved({ report }: EntityRuleScope<Recipe>) {
    if (this.name === "Admin") report({ at: "name", code: "RESERVED" });
  }
}

@Entity()
class Step {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Recipe) recipe!: Rel<Recipe>;
  @Property() @NotBlank() @IsUnique({ within: ["recipe"], deferred: true }) name!: string;
  @Property() @IsUnique({ within: ["recipe"], deferred: true }) position!: number;
  @ManyToOne(() => Book, { ref: true, nullable: true }) see?: Ref<Book> | null;
}

@InputType()
class StepInput extends InputOf(Step, ["id", "name", "see"]) {}

const TAKEN = [
  "name",
  "token",
  "price",
  "sale",
  "views",
  "from",
  "until",
  "stage",
  "oven",
  "book",
  "page",
  "sources",
] as const;

@InputType()
class CreateRecipeInput extends InputOf(Recipe, TAKEN) {
  @Field(() => [StepInput], { defaultValue: [] }) steps!: StepInput[];
  @Field({ defaultValue: "secret" }) @MinLength(6) password!: string;
}

@InputType()
class UpdateRecipeInput extends PatchOf(OmitOf(CreateRecipeInput, ["password"])) {}

interface Context {
  em: EntityManager;
}
const inOrder = { steps: (_: unknown, position: number) => ({ position }) };
const calls: string[] = [];

@Resolver()
class Kitchen {
  @Mutation(() => Recipe, { nullable: true })
  create(@Arg("input", () => CreateRecipeInput) input: CreateRecipeInput, @Ctx() { em }: Context) {
    calls.push("create");
    return createFromInput(em, Recipe, input, inOrder);
  }

  @Mutation(() => [Recipe], { nullable: true })
  createAll(@Arg("inputs", () => [CreateRecipeInput]) inputs: CreateRecipeInput[], @Ctx() { em }: Context) {
    return createFromInput(em, Recipe, inputs, inOrder);
  }

  @Mutation(() => Recipe, { nullable: true })
  async update(
    @Arg("id", () => ID) id: string,
    @Arg("input", () => UpdateRecipeInput) input: UpdateRecipeInput,
    @Ctx() { em }: Context,
  ) {
    return applyInput(await findOrReject(em, Recipe, id, { at: "id", lock: "write" }), input, inOrder);
  }

  @Mutation(() => Recipe, { nullable: true })
  async replace(
    @Arg("id", () => ID) id: string,
    @Arg("input", () => CreateRecipeInput) input: CreateRecipeInput,
    @Ctx() { em }: Context,
  ) {
    return applyInput(await findOrReject(em, Recipe, id, { at: "id" }), input);
  }

  @Authorized()
  @Mutation(() => Boolean, { nullable: true })
  authorized(@Arg("input", () => CreateRecipeInput) _input: CreateRecipeInput) {
    return true;
  }

  @UseMiddleware(() => Promise.reject(new GraphQLError("No.", { extensions: { code: "FORBIDDEN" } })))
  @Mutation(() => Boolean, { nullable: true })
  guarded(@Arg("input", () => CreateRecipeInput) _input: CreateRecipeInput) {
    return true;
  }
}

const root = await database(Oven, Book, Recipe, Step);
const send = await serve({ resolvers: [Kitchen], transactions: transactionPerMutation() }, { em: root });
const call = (field: string, input: object, selection = "{ id }") =>
  codesOf(send(`mutation ($input: CreateRecipeInput!) { ${field} ${selection} }`, { input }));
const create = (input: object) => call("create(input: $input)", input);
const update = (input: object) =>
  codesOf(send("mutation ($input: UpdateRecipeInput!) { update(id: 1, input: $input) { id } }", { input }));
const steps = async () =>
  (
    await sql<{ step: string }>(
      root.url,
      "select id || name as step from step where recipe_id = 1 order by position",
    )
  ).map(({ step }) => step);

beforeEach(async () => {
  calls.length = 0;
  await sql(
    root.url,
    `truncate book, recipe, step restart identity cascade; insert into book (is_secret) values (false), (true);
     insert into recipe (name, stage, is_featured, book_id, page, "from") values ('Soup', 'draft', false, 1, 7, '2030-06-01'), ('Pie', 'live', false, null, null, null);
     insert into step (recipe_id, name, position) values (1, 'Chop', 0), (1, 'Boil', 1), (2, 'Bake', 0)`,
  );
});

function fieldsOf(schema: GraphQLSchema, name: string) {
  const type = schema.getType(name) as GraphQLInputObjectType;
  const lines =
    /\{\n([^]*?)\n\}/.exec(printValidatedSchema(schema).split(`input ${name} `)[1] ?? "")?.[1]?.split("\n") ??
    [];
  return [
    ...(type.astNode?.directives ?? []).map(print),
    ...lines.filter((line) => /^ {2}\w+: /.test(line)).map((line) => line.trim()),
  ];
}

test("a derived input has each property's type, default, rules and limits, and lists the rest", () => {
  expect(fieldsOf(send.schema, "CreateRecipeInput")).toMatchInlineSnapshot(`
    [
      "@assert(condition: "{\\"$or\\":[{\\"sale\\":null},{\\"sale\\":{\\"$lt\\":{\\"$field\\":\\"price\\"}}}]}", at: "sale", code: "NO_DISCOUNT")",
      "name: String! @normalize(trim: true) @constraint(maxLength: 20) @notBlank @serverOnly(rules: ["TAKEN", "RESERVED"])",
      "token: String @constraint(format: "uuid") @notNull",
      "price: String! = "1" @normalize(round: 2) @constraint(format: "decimal", min: 0, max: 99.99)",
      "sale: String @normalize(round: 2) @constraint(format: "decimal", min: -99.99, max: 99.99)",
      "views: String @constraint(format: "integer") @bounds(min: "-9223372036854775808", max: "9223372036854775807")",
      "from: String @constraint(format: "date")",
      "until: String @constraint(format: "date") @after(field: "from")",
      "stage: Stage! = Draft @choices(values: ["Draft", "Live"])",
      "oven: OvenInput",
      "bookId: ID @normalize(emptyToNull: true) @serverOnly(rules: ["NOT_FOUND", "FULL"])",
      "page: Int @requiredIf(field: "bookId") @serverOnly(rules: ["TAKEN"])",
      "sourceIds: [ID!] @notNull @serverOnly(rules: ["NOT_FOUND"])",
      "steps: [StepInput!]! = [] @serverOnly(rules: ["FULL"])",
      "password: String! = "secret" @constraint(minLength: 6)",
    ]
  `);
  expect(fieldsOf(send.schema, "OvenInput")).toMatchInlineSnapshot(`
    [
      "@serverOnly(rules: ["staysCoolWithFan"])",
      "degrees: Int! @constraint(min: 50, max: 32767)",
      "isFan: Boolean! = false",
    ]
  `);
  const type = send.schema.getType("CreateRecipeInput");
  expect(isInputObjectType(type) && type.getFields().name?.description).toMatch(/^As printed\./);
});

test("a patch has no defaults, keeps what must stay, and lists what waits for the stored values", () => {
  expect(fieldsOf(send.schema, "UpdateRecipeInput")).toMatchInlineSnapshot(`
    [
      "@serverOnly(rules: ["NO_DISCOUNT"])",
      "name: String @normalize(trim: true) @constraint(maxLength: 20) @notNull @notBlank @serverOnly(rules: ["TAKEN", "RESERVED"])",
      "token: String @constraint(format: "uuid") @notNull @createOnly",
      "price: String @normalize(round: 2) @constraint(format: "decimal", min: 0, max: 99.99) @notNull",
      "sale: String @normalize(round: 2) @constraint(format: "decimal", min: -99.99, max: 99.99)",
      "views: String @constraint(format: "integer") @bounds(min: "-9223372036854775808", max: "9223372036854775807")",
      "from: String @constraint(format: "date")",
      "until: String @constraint(format: "date") @after(field: "from") @serverOnly(rules: ["OUT_OF_ORDER"])",
      "stage: Stage @notNull @serverOnly(rules: ["INVALID_TRANSITION"])",
      "oven: OvenInput",
      "bookId: ID @normalize(emptyToNull: true) @serverOnly(rules: ["NOT_FOUND", "FULL"])",
      "page: Int @serverOnly(rules: ["REQUIRED", "TAKEN"])",
      "sourceIds: [ID!] @notNull @serverOnly(rules: ["NOT_FOUND"])",
      "steps: [StepInput!] @notNull @serverOnly(rules: ["FULL"])",
    ]
  `);
});

test("the types are exact, and a misspelt name does not compile", () => {
  const _Some = InputOf(Recipe, ["name", "price", "views", "oven", "book", "sources", "isFeatured"]);
  expectTypeOf<InstanceType<typeof _Some>>().toEqualTypeOf<{
    name: string;
    price: string;
    sourceIds?: string[] | null;
    isFeatured: boolean;
    views?: string | null;
    oven?: Oven | null;
    bookId?: string | null;
  }>();
  expectTypeOf<CreateRecipeInput["stage"]>().branded.toEqualTypeOf<Stage>();
  expectTypeOf<StepInput>().toEqualTypeOf<{ name: string; id?: string | null; seeId?: string | null }>();
  expectTypeOf<UpdateRecipeInput["name"]>().toEqualTypeOf<string | undefined>();
  expectTypeOf<UpdateRecipeInput>().not.toHaveProperty("password");
  // @ts-expect-error -- misspelt
  expect(() => InputOf(Recipe, ["nmae"])).toThrow('Recipe: "nmae" is not one of its properties');
  // @ts-expect-error -- a method
  expect(() => InputOf(Recipe, ["isNotReserved"])).toThrow("is not one of its properties");
  // @ts-expect-error -- misspelt
  expect(() => OmitOf(StepInput, ["nmae"])).toThrow('"nmae" is not a field of StepInput');
});

test("a rule that is added to an entity alone is in the SDL, the validator, the reply and the migration", async () => {
  const model = (...rules: PropertyDecorator[]) => {
    class Jar {
      label!: string;
    }
    for (const rule of rules) rule(Jar.prototype, "label");
    const properties = { id: { type: "integer", primary: true }, label: { type: "text" } };
    const schema = new EntitySchema({ class: Jar, properties } as never);
    @InputType()
    class JarInput extends InputOf(Jar, ["label"]) {}
    return { schema, JarInput };
  };
  const [before, after] = [model(), model(MaxLength(3))];
  const { url } = await database(before.schema);
  const schema = inputSchema(after.JarInput);
  expect(await refused(before.JarInput, { label: "Plum" })).toBe("ok");
  expect(printValidatedSchema(schema)).toContain("label: String! @constraint(maxLength: 3)");
  expect(await clientOf(schema, "JarInput")({ label: "Plum" })).toEqual(["label TOO_LONG"]);
  expect(await refused(after.JarInput, { label: "Plum" })).toEqual({ "input.label": "TOO_LONG max=3" });
  expect(await (await openOrm([after.schema], url)).schema.getUpdateSchemaSQL()).toContain(
    'check (char_length("label") <= 3)',
  );
});

test("a validator that reads a property which the input lacks is left to the entity", async () => {
  const validate = (amount: number, { object }: ValidationArguments) => amount <= (object as Loan).limit;
  @Entity()
  class Loan {
    @PrimaryKey() id!: number;
    @Property() limit!: number;
    @Property() @ValidateBy({ name: "withinLimit", validator: { validate } }) amount!: number;
  }
  @InputType()
  class Both extends InputOf(Loan, ["limit", "amount"]) {}
  @InputType()
  class One extends InputOf(Loan, ["amount"]) {}
  expect([await refused(Both, { limit: 1, amount: 2 }), await refused(One, { amount: 2 })]).toEqual([
    { "input.amount": "WITHIN_LIMIT" },
    "ok",
  ]);
});

describe("one call makes an entity with its children", () => {
  test("and stores all of it", async () => {
    const input = {
      name: " Tart ",
      views: "9007199254740993",
      oven: { degrees: 180 },
      bookId: "1",
      page: 8,
      sourceIds: ["1"],
      steps: [{ name: "Roll", seeId: "1" }, { name: "Fill" }],
    };
    expect(await create(input)).toBe("ok");
    expect(
      await sql(
        root.url,
        "select name, views, price, oven_degrees, book_id, (select count(*) from recipe_sources) from recipe where id = 3",
      ),
    ).toEqual([
      { name: "Tart", views: "9007199254740993", price: "1.00", oven_degrees: 180, book_id: 1, count: "1" },
    ]);
    expect(
      await sql(root.url, "select name, position, see_id from step where recipe_id = 3 order by 2"),
    ).toEqual([
      { name: "Roll", position: 0, see_id: 1 },
      { name: "Fill", position: 1, see_id: null },
    ]);
  });

  test.each<[object, unknown]>([
    [{ steps: [{ name: "Mix" }, { name: "Mix" }] }, { "input.steps.1.name": "DUPLICATE" }],
    [
      { steps: ["a", "b", "c", "d"].map((name) => ({ name })) },
      { "input.steps": "FULL capacity=3 remaining=3" },
    ],
    [{ steps: [{ id: "1", name: "Mine" }] }, { "input.steps.0.id": "NOT_FOUND" }],
    [
      { bookId: "2", page: 1, sourceIds: ["1", "x"], steps: [{ name: "a", seeId: "9" }] },
      { "input.bookId": "NOT_FOUND", "input.sourceIds.1": "NOT_FOUND", "input.steps.0.seeId": "NOT_FOUND" },
    ],
    [{ oven: { degrees: 251, isFan: true } }, { "input.oven.degrees": "TOO_HOT" }],
    [{ isFeatured: true }, { "input.isFeatured": "UNKNOWN_FIELD" }],
  ])("or nothing, for %j", async (input, expected) => {
    const before = await contents(root.url);
    expect(await create({ name: "Tart", ...input })).toEqual(expected);
    expect(await contents(root.url)).toEqual(before);
  });

  test("or one for each of a list", async () => {
    const inputs = [{ name: "Tart" }, { name: "Admin", steps: [{ name: "Mix" }, { name: "Mix" }] }];
    expect(
      await codesOf(
        send("mutation ($inputs: [CreateRecipeInput!]!) { createAll(inputs: $inputs) { id } }", { inputs }),
      ),
    ).toEqual({
      "inputs.1.name": "RESERVED",
      "inputs.1.steps.1.name": "DUPLICATE",
    });
  });
});

describe("applyInput updates a list of children", () => {
  test.each<[object, unknown, string[]]>([
    [{ name: "Broth" }, "ok", ["1Chop", "2Boil"]],
    [
      { steps: [{ id: "2", name: "Simmer" }, { name: "Salt" }, { id: "1", name: "Chop" }] },
      "ok",
      ["2Simmer", "4Salt", "1Chop"],
    ],
    [{ steps: [{ name: "Boil" }, { id: "1", name: "Chop" }] }, "ok", ["4Boil", "1Chop"]],
    [{ steps: [] }, "ok", []],
    [{ steps: null }, { "input.steps": "REQUIRED" }, ["1Chop", "2Boil"]],
    [
      {
        name: "Pie",
        steps: [
          { id: "3", name: "Mine" },
          { id: "x", name: "Odd" },
        ],
      },
      { "input.steps.0.id": "NOT_FOUND", "input.steps.1.id": "NOT_FOUND", "input.name": "TAKEN" },
      ["1Chop", "2Boil"],
    ],
    [
      {
        steps: [
          { id: "1", name: "a" },
          { id: "01", name: "b" },
        ],
      },
      { "input.steps.1.id": "DUPLICATE" },
      ["1Chop", "2Boil"],
    ],
    [
      {
        steps: [
          { id: "1", name: "Chop" },
          { id: "2", name: "Chop" },
        ],
      },
      { "input.steps.1.name": "TAKEN" },
      ["1Chop", "2Boil"],
    ],
    [
      { until: "2030-01-01", page: null, sale: "2" },
      { "input.until": "OUT_OF_ORDER after=from", "input.page": "REQUIRED", "input.sale": "NO_DISCOUNT" },
      ["1Chop", "2Boil"],
    ],
    [{ bookId: "1" }, "ok", ["1Chop", "2Boil"]],
  ])("%j", async (input, expected, stored) => {
    expect([await update(input), await steps()]).toEqual([expected, stored]);
  });

  test("outside a transaction, no flush writes a part of an input that is refused", async () => {
    const em = root.fork();
    const recipe = await em.findOneOrFail(Recipe, 1, { populate: ["steps"] });
    applyInput(recipe, { name: "Stew", steps: [{ id: "3" }] });
    expect([await codesOf(em.flush()), await codesOf(em.flush())]).toEqual([
      { "steps.0.id": "NOT_FOUND" },
      { "steps.0.id": "NOT_FOUND" },
    ]);
    applyInput(recipe, { steps: [{ id: "2" }, { id: "1" }] }, inOrder);
    expect(recipe.steps.map(({ name }) => name)).toEqual(["Boil", "Chop"]);
    expect([await codesOf(em.flush()), await steps()]).toEqual(["ok", ["2Boil", "1Chop"]]);
  });
});

describe("a taken value comes with the input's other issues", () => {
  const SHORT = { "input.password": "TOO_SHORT min=6" };
  const input = { name: " SOUP ", password: "abc", bookId: "1", page: 7 };

  test("without the resolver, and not for a scope that the caller may have no right to", async () => {
    expect([await create(input), calls]).toEqual([{ ...SHORT, "input.name": "TAKEN" }, []]);
    expect(await create({ ...input, name: "Tart" })).toEqual(SHORT);
  });

  test("in a dry run of a form that GraphQL itself refuses", async () => {
    expect(await call("create(input: $input) @dryRun", { name: "Pie", oven: {} })).toEqual({
      "input.oven.degrees": "REQUIRED",
      "input.name": "TAKEN",
    });
  });

  test("but not behind @Authorized or middleware, nor for a stored row", async () => {
    expect(await call("authorized(input: $input)", input, "")).toBe("UNAUTHENTICATED");
    expect(await call("authorized(input: $input)", { name: "Pie", oven: {} }, "")).toBe("UNAUTHENTICATED");
    expect(await call("guarded(input: $input)", input, "")).toEqual(SHORT);
    expect(await call("replace(id: 1, input: $input)", input)).toEqual(SHORT);
    expect(await update({ name: "Soup", page: "x" })).toEqual({ "input.page": "INVALID_TYPE" });
  });
});
