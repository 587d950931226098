import * as cv from "class-validator";
import {
  constraintTypeDefs,
  enforceConstraints,
  Normalize,
  NotBlank,
  printValidatedSchema,
  Rule,
  Trim,
  ValidationError,
  type RuleScope,
} from "fullclean";
import { buildSchema } from "graphql";
import { GraphQLJSON } from "graphql-scalars";
import * as tg from "type-graphql";
import { describe, expect, test } from "vitest";
import { outcome, summarize, times } from "../support/http.js";
import { accepted, inputSchema, refused, serve } from "../support/layer.js";
import { fieldsFrom, oneField } from "../support/plans.js";

const { Field, InputType, Int } = tg;
const rule = (
  name: string,
  validate: (value: never, args: cv.ValidationArguments) => boolean | Promise<boolean>,
  options?: cv.ValidationOptions,
) => cv.ValidateBy({ name, validator: { validate } }, options);

test("a subclass keeps its parent's rules, and replaces those that it declares again", async () => {
  @InputType()
  class Parent {
    @Field() @Trim() @cv.MinLength(2) @cv.MaxLength(3) name!: string;
  }
  @InputType()
  class Child extends Parent {
    @Field() @cv.MaxLength(5) @cv.IsAlpha() override name: string = "ab";
  }
  expect(await accepted(Child, { name: " abcde " })).toEqual({ name: "abcde" });
  expect(await refused(Child, { name: "a" })).toEqual({ "input.name": "TOO_SHORT min=2" });
  expect(await refused(Parent, { name: "abcde" })).toEqual({ "input.name": "TOO_LONG max=3" });
});

test("recursive inputs, nested lists and null items are covered without being asked for", async () => {
  @InputType()
  class Tree {
    @Field() @NotBlank() name!: string;
    @Field(() => [Tree], { nullable: "itemsAndList" }) children?: (Tree | null)[];
    @Field(() => [[Int]], { nullable: true })
    @cv.ArrayMaxSize(1, { each: true })
    @cv.Min(1)
    grid?: number[][];
  }
  expect(
    await refused(Tree, {
      name: "a",
      children: [null, { name: "b", children: [{ name: "" }], grid: [[1, 2], [0]] }],
    }),
  ).toEqual({
    "input.children.1.children.0.name": "BLANK",
    "input.children.1.grid.0": "TOO_MANY max=1",
    "input.children.1.grid.1.0": "TOO_SMALL min=1",
  });
});

test("@ValidateIf turns a field's rules off, nested ones too, and sees normalised values", async () => {
  @InputType()
  class Card {
    @Field() @Trim() @cv.Length(4, 4) pin!: string;
  }
  @InputType()
  class Payment {
    @Field() @Trim() @cv.MaxLength(4) method!: string;
    @Field(() => Card, { nullable: true })
    @cv.ValidateIf((all: Payment) => all.method === "card")
    @cv.IsNotEmpty()
    card?: Card;
  }
  expect(await accepted(Payment, { method: "cash", card: { pin: " 1 " } })).toEqual({
    method: "cash",
    card: { pin: "1" },
  });
  expect(await refused(Payment, { method: " card ", card: { pin: "1" } })).toEqual({
    "input.card.pin": "TOO_SHORT min=4",
  });
  expect(await refused(Payment, { method: "card" })).toEqual({ "input.card": "REQUIRED" });
  expect(await refused(Payment, { method: "cards", card: { pin: "1" } })).toEqual({
    "input.method": "TOO_LONG max=4",
  });
});

describe("users' own validators", () => {
  test("an async one runs only on values that passed the cheap rules, and an object's rule waits for it", async () => {
    const asked: string[] = [];

    @cv.ValidatorConstraint({ name: "isFree", async: true })
    class IsFree implements cv.ValidatorConstraintInterface {
      async validate(name: string) {
        asked.push(name);
        await new Promise(setImmediate);
        return name !== "bad";
      }
      defaultMessage = () => "$property cannot be $value";
    }
    @InputType()
    class Names {
      @Field(() => [String])
      @cv.Validate(IsFree, { each: true })
      @cv.MaxLength(3, { each: true })
      names!: string[];

      @Rule(["names"])
      never({ report }: RuleScope) {
        report({ code: "RAN" });
      }
    }
    const fields = await fieldsFrom(
      inputSchema(Names),
      `{ take(input: { names: ["ok", "long", "bad"] }) }`,
      {},
    );
    expect(summarize(fields)).toEqual({ "input.names.1": "TOO_LONG max=3", "input.names.2": "IS_FREE" });
    expect(fields["input.names.2"]?.[0]?.message).toBe("names cannot be the value");
    expect(asked).toEqual(["ok", "bad"]);
    expect(await refused(Names, { names: ["bad"] })).toEqual({ "input.names.0": "IS_FREE" });
    expect(await refused(Names, { names: ["ok"] })).toEqual({ input: "RAN" });
  });

  test("one that reads a field that failed is skipped, and a built-in's name does not make it one", async () => {
    @InputType()
    class Confirmed {
      @Field()
      @rule("matches", (again: string, { object }) => again === (object as Confirmed).secret.trim())
      again!: string;
      @Field() @cv.MinLength(2) secret!: string;
    }
    expect(await refused(Confirmed, { secret: "ab", again: "x" })).toEqual({ "input.again": "MATCHES" });
    expect(await refused(Confirmed, { secret: 5, again: "x" })).toEqual({ "input.secret": "INVALID_TYPE" });
  });

  test.each([() => JSON.parse("{") as boolean, () => Promise.reject(new Error("down"))])(
    "one that throws is an internal error",
    async (validate) => {
      @InputType()
      class Broken {
        @Field(() => [String]) @rule("broken", validate, { each: true }) values!: string[];
      }
      expect(await refused(Broken, { values: ["a", "b"] })).toBe("INTERNAL_SERVER_ERROR");
    },
  );
});

test("@ArrayUnique's identifier is used, on the later item", async () => {
  const { fields } = oneField(
    () => [String],
    cv.ArrayUnique((text: string) => text.length),
  );
  expect(summarize(await fields(["a", "bb", "c"]))).toEqual({ "input.value.2": "DUPLICATE" });
});

test("text inside a JSON scalar is checked for what PostgreSQL cannot store", async () => {
  const { fields } = oneField(() => GraphQLJSON);
  expect(summarize(await fields({ a: [{ "\0": 1 }] }))).toEqual({ "input.value": "INVALID_CHARACTER" });
  expect(await fields({ a: ["fine", null] })).toEqual({});
});

test("a field named as a property of every object is just a field", async () => {
  const sdl = `${constraintTypeDefs} input In { constructor: String @notBlank, toString: String @defined } type Query { f(in: In): Int }`;
  expect(summarize(await fieldsFrom(enforceConstraints(buildSchema(sdl)), "{ f(in: {}) }", {}))).toEqual({
    "in.toString": "REQUIRED",
  });
});

test("at most 100 issues are listed", async () => {
  @InputType()
  class Many {
    @Field(() => [String]) @NotBlank() items!: string[];
  }
  const send = await serve(inputSchema(Many));
  const extensionsFor = async (count: number) =>
    (await send("query ($v: Many!) { take(input: $v) }", { v: { items: times(count, () => "") } }))
      .errors?.[0]?.extensions;
  const [full, over] = [await extensionsFor(100), await extensionsFor(5000)];
  expect([Object.keys(full?.fields ?? {}).length, full?.truncated]).toEqual([100, undefined]);
  expect([Object.keys(over?.fields ?? {}).length, over?.truncated]).toEqual([100, true]);
});

test("@Authorized comes before any rule, and its checker is called once", async () => {
  const calls: string[] = [];
  class Checker {
    check({ context }: tg.ResolverData<{ admin: boolean }>) {
      calls.push("checker");
      return context.admin;
    }
  }
  @tg.ArgsType()
  class Base {
    @Field() @rule("spy", () => calls.push("rule") > 0) key!: string;
  }
  @tg.ArgsType()
  class Lookup extends Base {
    @Field(() => Int) @tg.Directive("@constraint(max: 1)") size!: number;
  }
  @tg.Resolver()
  class Vault {
    @tg.Authorized()
    @tg.Query(() => Boolean)
    open(@tg.Args() args: Lookup) {
      if (args.key === "lost") throw new ValidationError([{ path: ["key"], code: "NOT_FOUND" }]);
      return args instanceof Lookup;
    }
  }
  const [stranger, admin] = await Promise.all(
    [false, true].map((is) => serve({ resolvers: [Vault], authChecker: Checker }, { admin: is })),
  );
  if (!stranger || !admin) throw new Error("No server.");
  expect(outcome(await stranger(`{ open(key: "k", size: 2) }`))).toBe("UNAUTHENTICATED");
  expect(outcome(await stranger(`{ open(key: "k", size: "two") }`))).toBe("UNAUTHENTICATED");
  expect(outcome(await admin(`{ open(key: "k", size: 2) }`))).toEqual({ size: "TOO_LARGE max=1" });
  expect(calls).toEqual(["checker", "checker", "checker", "rule"]);
  expect((await admin(`{ open(key: "k", size: 1) }`)).data).toEqual({ open: true });
  expect(outcome(await admin(`{ open(key: "lost", size: 1) }`))).toEqual({ key: "NOT_FOUND" });
});

test("what cannot be published exactly is marked as the server's, and the rest is said in directives and words", () => {
  @InputType()
  class Mixed {
    @Field({ description: "Yours." })
    @Trim()
    @cv.Length(1, 5, { message: "One to five." })
    @cv.IsAlpha()
    plain!: string;
    @Field() @cv.MaxLength(5, { groups: ["g"] }) grouped!: string;
    @Field() @Normalize((text: string) => text) @cv.MaxLength(5) opaque!: string;
    @Field()
    @cv.Matches(/a/)
    @cv.Matches(/b/)
    @cv.MinLength(1, { context: { code: "EMPTY" } })
    twice!: string;
  }
  const sdl = printValidatedSchema(inputSchema(Mixed));
  expect(sdl).toContain(
    'plain: String! @normalize(trim: true) @constraint(minLength: 1, maxLength: 5, errorMessage: "One to five.") @serverOnly(rules: ["INVALID_FORMAT"])',
  );
  expect(sdl).toContain(
    "Trimmed, at least 1 character, at most 5 characters. Checked by the server only: `INVALID_FORMAT`.",
  );
  expect(sdl).toContain('grouped: String! @serverOnly(rules: ["TOO_LONG"])');
  expect(sdl).toContain('opaque: String! @serverOnly(rules: ["NORMALIZER", "TOO_LONG"])');
  expect(sdl).toContain(
    'twice: String! @constraint(minLength: 1, pattern: "a") @report(rule: "minLength", code: "EMPTY") @serverOnly(rules: ["INVALID_FORMAT"])',
  );
});
