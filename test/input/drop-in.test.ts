import * as cv from "class-validator";
import { PatchOf, PickOf, printValidatedSchema, Trim } from "fullclean";
import {
  DirectiveLocation,
  GraphQLDirective,
  GraphQLScalarType,
  GraphQLString,
  specifiedDirectives,
  valueFromASTUntyped,
} from "graphql";
import {
  Arg,
  Args,
  ArgsType,
  Directive,
  Field,
  GraphQLISODateTime,
  InputType,
  Int,
  InterfaceType,
  ObjectType,
  Query,
  registerEnumType,
  Resolver,
  type ArgOptions,
} from "type-graphql";
import { describe, expect, test } from "vitest";
import { unique } from "../support/database.js";
import { clientOf } from "../support/generated.js";
import { accepted, inputSchema, refused, schemaOf } from "../support/layer.js";
import { oneField } from "../support/plans.js";
import { sideBySide, takerOf } from "../support/stock.js";

const OK = { stockAccepts: true, issues: {} };
const refusal = (issues: object) => ({ stockAccepts: false, issues });
const scalar = (parseValue: (value: never) => unknown) =>
  new GraphQLScalarType({
    name: unique("Scalar"),
    parseValue: parseValue as () => unknown,
    parseLiteral: (node) => parseValue(valueFromASTUntyped(node) as never),
  });
const check = (
  validate: (value: never, args: cv.ValidationArguments) => boolean | Promise<boolean>,
  options?: cv.ValidationOptions,
) => cv.ValidateBy({ name: "own", validator: { validate: validate as () => boolean } }, options);
const ask = (type: object, input: string, options?: ArgOptions) =>
  sideBySide({ resolvers: [takerOf(() => type, options)] })(`{ take(input: ${input}) }`);
const askField = (type: object, decorators: PropertyDecorator[], value: string) =>
  ask(oneField(() => type, ...decorators).Input, `{ value: ${value} }`);

test("an interface's arguments keep their rules on every type that inherits them", async () => {
  @ArgsType()
  class Page {
    @Field(() => Int) @cv.Max(2) n!: number;
  }
  @InterfaceType()
  abstract class Listed {
    @Field(() => Int) items(@Args() { n }: Page) {
      return n;
    }
  }
  @ObjectType({ implements: Listed })
  class Member extends Listed {}
  @ObjectType()
  class Admin extends Member {}
  @Resolver()
  class People {
    @Query(() => Admin) admin() {
      return new Admin();
    }
  }
  expect(await sideBySide({ resolvers: [People] })("{ admin { items(n: 3) } }")).toEqual(
    refusal({ n: "TOO_LARGE max=2" }),
  );
});

test("an argument's default may leave out a field that has a default of its own", async () => {
  @InputType()
  class Paging {
    @Field() sort!: string;
    @Field(() => Int) @cv.Min(1) size: number = 20;
  }
  const resolvers = [takerOf(() => Paging, { defaultValue: { sort: "id" } })] as const;
  expect(await sideBySide({ resolvers })("{ take }")).toEqual(OK);
});

test.each([
  ["null", refusal({ "input.value": "REQUIRED" })],
  ['["a"]', OK],
])("@IsDefined with each judges the list %s too", async (value, expected) => {
  expect(await askField([String], [cv.IsDefined({ each: true })], value)).toEqual(expected);
});

describe("what is not a plain field", () => {
  @InputType()
  class Stay {
    @Field(() => Int) from!: number;
    @Field(() => Int) to!: number;
    @check((limit: number, { object }) => (object as Stay).to <= limit) lastDay = 30;
    private stored = "";

    @cv.Max(7) get nights() {
      return this.to - this.from;
    }

    @Field(() => String, { nullable: true, defaultValue: "" })
    @cv.MaxLength(2)
    get code() {
      return this.stored;
    }
    set code(code: string) {
      this.stored = code.replace("-", "");
    }
  }

  test.each([
    ['{ from: 1, to: 8, code: "a-b" }', OK],
    ["{ from: 1, to: 9 }", refusal({ "input.nights": "TOO_LARGE max=7" })],
    ["{ from: 30, to: 31 }", refusal({ "input.lastDay": "OWN" })],
    ['{ from: 1, to: 2, code: "abc" }', refusal({ "input.code": "TOO_LONG max=2" })],
  ])("%s", async (input, expected) => {
    expect(await ask(Stay, input)).toEqual(expected);
  });

  test("a getter's rule is the server's, and waits for the fields that it reads", async () => {
    @InputType()
    class StayPatch extends PatchOf(PickOf(Stay, ["from", "to"])) {}
    expect(printValidatedSchema(inputSchema(Stay))).toMatch(
      /input Stay @serverOnly\(rules: \["OWN", "TOO_LARGE", "TOO_LONG"\]\)/,
    );
    expect([
      await refused(Stay, { from: "x", to: 20 }),
      await refused(StayPatch, { to: 20 }),
      await refused(StayPatch, { from: 1, to: 20 }),
    ]).toEqual([{ "input.from": "INVALID_TYPE" }, "ok", { "input.nights": "TOO_LARGE max=7" }]);
  });
});

describe("a rule gets what class-validator would give it", () => {
  @InputType()
  class Line {
    @Field({ nullable: true }) sku?: string;
    @Field(() => scalar(BigInt), { nullable: true }) size?: bigint;
    #salt = "#";
    key() {
      return `${this.#salt}${this.sku?.toLowerCase() ?? ""}`;
    }
  }
  class Money {
    @cv.Min(0) amount: number;
    constructor(amount: number) {
      this.amount = amount;
    }
  }
  const [Upload, Json, Price] = [
    scalar((name: string) => Promise.resolve(name)),
    scalar((value) => value),
    scalar((amount: number) => new Money(amount)),
  ];
  const each = { each: true };

  test.each<[string, object, PropertyDecorator[], string, object?]>([
    [
      "an instance",
      Line,
      [check((line: Line) => line.key() === "#a"), cv.IsInstance(Line), cv.IsNotEmptyObject()],
      '{ sku: "A" }',
    ],
    ["of its own class only", Line, [cv.IsInstance(Date)], "{}", { "input.value": "INVALID_TYPE" }],
    [
      "instances in lists of lists",
      [[Line]],
      [check(([line]: Line[]) => line instanceof Line, each)],
      "[[{}]]",
    ],
    [
      "an instance for an identifier",
      [Line],
      [cv.ArrayUnique((line: Line) => line.key())],
      '[{ sku: "a" }, { sku: "A" }]',
      { "input.value.1": "DUPLICATE" },
    ],
    ["bigints in items", [Line], [cv.ArrayUnique()], "[{ size: 1 }, { size: 2 }]"],
    ["two uploads", [Upload], [cv.ArrayUnique()], '["a", "b"]'],
    ["what a promise gives", Upload, [cv.ValidatePromise(), cv.MaxLength(2)], '"ab"'],
    [
      "what a promise gives",
      Upload,
      [cv.ValidatePromise(), cv.MaxLength(2)],
      '"abc"',
      { "input.value": "TOO_LONG max=2" },
    ],
    ["the items inside a scalar", Json, [cv.IsString(each), cv.MaxLength(1, each)], '["a", "b"]'],
    [
      "the items inside a scalar",
      Json,
      [cv.MaxLength(1, each)],
      '["a", "bc"]',
      { "input.value": "TOO_LONG max=1" },
    ],
    ["a list inside a scalar", Json, [cv.ArrayUnique()], "[1, 1]", { "input.value": "DUPLICATE" }],
    [
      "an instance inside a scalar",
      [Price],
      [cv.ValidateNested()],
      "[1, -1]",
      { "input.value.1.amount": "TOO_SMALL min=0" },
    ],
  ])("%s", async (_, type, decorators, value, issues) => {
    expect(await askField(type, decorators, value)).toEqual(issues ? refusal(issues) : OK);
  });

  test("an argument that is a scalar's instance, and a list's null items", async () => {
    expect([await ask(Price, "1"), await ask(Price, "-1")]).toEqual([
      OK,
      refusal({ "input.amount": "TOO_SMALL min=0" }),
    ]);
    @InputType()
    class Gaps {
      @Field(() => [String], { nullable: "items" }) @cv.MaxLength(1, each) texts!: string[];
      @Field(() => [String], { nullable: "items" })
      @check((text: unknown) => text !== null, each)
      own!: string[];
    }
    expect(await ask(Gaps, '{ texts: ["a", null], own: [null] }')).toEqual(
      refusal({ "input.texts.1": "REQUIRED", "input.own.0": "OWN" }),
    );
  });
});

test("what a validator assigns to its object reaches the resolver, at any depth", async () => {
  const load = check(async (id: string, { object }) =>
    Boolean(await Promise.resolve(Object.assign(object, { id: id.trim(), row: { id } }))),
  );
  @InputType()
  class Pet {
    @Field() @load id!: string;
  }
  @InputType()
  class Visit {
    @Field(() => [Pet], { defaultValue: [{ id: " 1" }] }) pets!: Pet[];
  }
  expect([await accepted(Visit, { pets: [{ id: " 7" }] }), await accepted(Visit, {})]).toEqual([
    { pets: [{ id: "7", row: { id: " 7" } }] },
    { pets: [{ id: "1", row: { id: " 1" } }] },
  ]);
});

test("a list of choices may be filled or grow after the build", async () => {
  const lists = [["cat"], []];
  const fields = lists.map((list) => oneField(() => String, cv.IsIn(list)).fields);
  for (const list of lists) list.push("dog");
  expect(await Promise.all(fields.map((of) => of("dog")))).toEqual([{}, {}]);
});

describe("an argument's own validate option", () => {
  @InputType()
  class Draft {
    @Field() @Trim() @cv.Length(2, 3, { groups: ["final"] }) title!: string;
    @Field(() => Int, { nullable: true }) @cv.Min(1) pages?: number;
  }

  test.each<[ArgOptions["validate"], object]>([
    [false, OK],
    [true, refusal({ "input.title": "TOO_SHORT min=2", "input.pages": "TOO_SMALL min=1" })],
    [{ groups: ["final"] }, refusal({ "input.title": "TOO_SHORT min=2" })],
  ])("%j", async (validate, expected) => {
    expect(await ask(Draft, '{ title: "a", pages: 0 }', { validate })).toEqual(expected);
  });

  test("is keyed to its item, and leaves our own decorators on", async () => {
    const { issues } = await ask([Draft], '[{ title: " abc " }, { title: "abcd" }]', { validate: true });
    expect(issues).toEqual({ "input.1.title": "TOO_LONG max=3" });
  });

  test("the schema's validate: true turns every group on, as it does in TypeGraphQL", async () => {
    const send = sideBySide({ resolvers: [takerOf(() => Draft)], validate: true });
    expect(await send('{ take(input: { title: "a" }) }')).toEqual(
      refusal({ "input.title": "TOO_SHORT min=2" }),
    );
  });

  test("the schema's options are followed too, if they change verdicts", async () => {
    const send = sideBySide({
      resolvers: [takerOf(() => Draft)],
      validate: { skipMissingProperties: false },
    });
    expect(await send('{ take(input: { title: "ab" }) }')).toEqual(refusal({ "input.pages": "REQUIRED" }));
  });
});

describe("what works under TypeGraphQL builds", () => {
  const Colour = { RED: "red", YELLOW: "yellow" };
  registerEnumType(Colour, { name: "Colour" });

  test.each<[object, PropertyDecorator, string, string?]>([
    [String, cv.Length(1, Infinity), '"a"', '""'],
    [String, cv.MaxLength(1.5), '"a"', '"ab"'],
    [String, cv.MinLength(-1), '""'],
    [[Int], cv.ArrayMaxSize(Number.MAX_SAFE_INTEGER), "[1]"],
    [Int, cv.Max(Infinity), "1"],
    [Int, cv.IsIn([1, "two"]), "1", "2"],
    [Int, cv.IsDivisibleBy(-2), "2", "1"],
    [String, cv.IsEnum({ 0: "A", A: 0 }), '"A"', '"B"'],
    [String, cv.Equals(null), "null", '"a"'],
    [Date, cv.NotEquals(0), '"2030-01-01T00:00:00Z"'],
    [Colour, cv.MaxLength(3), "RED", "YELLOW"],
    [String, cv.Matches(/^\p{Letter}+$/u), '"Ж"', '"1"'],
    [String, cv.Matches(String.raw`^\p{L}$`), '"p{L}"', '"Ж"'],
  ])("case %#", async (type, decorator, good, bad) => {
    expect(await askField(type, [decorator], good)).toEqual(OK);
    if (bad)
      expect(await askField(type, [decorator], bad)).toEqual(
        refusal({ "input.value": expect.any(String) as unknown }),
      );
  });

  test("a setter may change the type, and a subclass may contradict its parent", async () => {
    @InputType()
    class Large {
      @Field(() => Int) @cv.Min(10) size!: number;
    }
    @InputType()
    class Small extends Large {
      @Field(() => Int) @cv.Max(5) override size!: number;
      private held?: number;
      @Field(() => String) @cv.Min(1) get count(): unknown {
        return this.held;
      }
      set count(text: unknown) {
        this.held = Number(text);
      }
    }
    expect([
      await ask(Small, '{ size: 3, count: "5" }'),
      await ask(Small, '{ size: 3, count: "0" }'),
    ]).toEqual([OK, refusal({ "input.count": "TOO_SMALL min=1" })]);
  });

  test("a Date keeps TypeGraphQL's name if that is asked for, or if ours is taken", () => {
    @InputType()
    class Times {
      @Field() at!: Date;
      @Field(() => new GraphQLScalarType({ name: "Other" })) other!: unknown;
    }
    const Own = new GraphQLScalarType({ name: "DateTime" });
    const resolvers = [takerOf(() => Times)] as const;
    const schemas = [
      schemaOf({ resolvers }),
      schemaOf({ resolvers, scalarsMap: [{ type: Date, scalar: GraphQLISODateTime }] }),
      schemaOf({ resolvers: [takerOf(() => Times), ownResolver(Own)] }),
    ];
    expect(schemas.map((schema) => / at: (Date\w+)/.exec(printValidatedSchema(schema))?.[1])).toEqual([
      "DateTime",
      "DateTimeISO",
      "DateTimeISO",
    ]);
  });

  function ownResolver(type: GraphQLScalarType) {
    @Resolver()
    class Clock {
      @Query(() => type) now(@Arg("zone") zone: string) {
        return zone;
      }
    }
    return Clock;
  }

  test("a directive of the program's own that has one of our names stays its own", () => {
    const after = new GraphQLDirective({
      name: "after",
      locations: [DirectiveLocation.INPUT_FIELD_DEFINITION],
      args: { hook: { type: GraphQLString } },
    });
    @InputType()
    class Hooked {
      @Field() @Directive('@after(hook: "x")') @cv.MaxLength(1) name!: string;
    }
    const schema = schemaOf({
      resolvers: [takerOf(() => Hooked)],
      directives: [...specifiedDirectives, after],
    });
    expect(printValidatedSchema(schema)).toContain(
      'name: String! @after(hook: "x") @constraint(maxLength: 1)',
    );
  });
});

@Directive("@oneOf")
@InputType()
class By {
  @Field(() => Int, { nullable: true }) id?: number;
  @Field({ nullable: true }) name?: string;
}

test.each([
  [{ id: 1 }, "ok"],
  [{}, { "": "ONE_OF choices=id,name" }],
  [{ id: 1, name: "a" }, { "": "ONE_OF choices=id,name" }],
  [{ id: null }, { id: "REQUIRED" }],
])("@oneOf on a class, with %j", async (input, expected) => {
  const onServer =
    typeof expected === "string"
      ? expected
      : Object.fromEntries(
          Object.entries(expected).map(([key, code]) => [`input.${key}`.replace(/\.$/, ""), code]),
        );
  expect(await refused(By, input)).toEqual(onServer);
  expect(await clientOf(inputSchema(By), "By")(input)).toEqual(
    expected === "ok"
      ? []
      : Object.entries(expected).map(([key, text]) => `${key} ${text.split(" ")[0] ?? ""}`),
  );
});
