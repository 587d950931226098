import { MinLength } from "class-validator";
import { GraphQLError } from "graphql";
import {
  Arg,
  Field,
  InputType,
  Int,
  Mutation,
  ObjectType,
  Query,
  registerEnumType,
  Resolver,
} from "type-graphql";
import { describe, expect, test } from "vitest";
import { outcome, summarize } from "../support/http.js";
import { serve } from "../support/layer.js";

enum Role {
  GUEST,
  ADMIN,
}
registerEnumType(Role, { name: "Role" });

@InputType()
class Login {
  @Field() email!: string;
  @Field(() => Role, { defaultValue: Role.GUEST }) role!: Role;
  @Field() @MinLength(10) password!: string;
  @Field(() => [Date], { nullable: true }) times?: Date[];
}

@ObjectType()
class Box {
  @Field(() => Int)
  item(@Arg("index", () => Int) index: number) {
    return index;
  }
}

const ran: unknown[] = [];

@Resolver()
class Logins {
  @Mutation(() => Boolean, { nullable: true })
  login(@Arg("input") input: Login) {
    return ran.push(input) > 0;
  }

  @Query(() => Box)
  box() {
    return new Box();
  }

  @Query(() => Int, { nullable: true })
  fail(@Arg("how") how: string) {
    if (how === "coded") throw new GraphQLError("Mine.", { extensions: { code: "MINE" } });
    if (how === "outage")
      throw Object.assign(new Error("select 'secret' - gone"), { code: "57P01", severity: "FATAL" });
    throw new Error("a detail");
  }
}

const send = await serve({ resolvers: [Logins] });
const THREE = {
  "input.email": "REQUIRED",
  "input.role": "INVALID_CHOICE choices=GUEST,ADMIN",
  "input.password": "TOO_SHORT min=10",
};

describe("a value that GraphQL cannot coerce", () => {
  test.each<[string, string, object?]>([
    [
      "a variable",
      "mutation ($v: Login!) { login(input: $v) }",
      { v: { role: "BOSS", password: "hunter2" } },
    ],
    ["a literal", 'mutation { login(input: { role: BOSS, password: "hunter2" }) }'],
    ["an enum in quotes", 'mutation { login(input: { role: "ADMIN", password: "hunter2" }) }'],
    [
      "variables inside a literal",
      "mutation ($e: String!, $r: Role!, $p: String!) { login(input: { email: $e, role: $r, password: $p }) }",
      { r: "BOSS", p: "hunter2" },
    ],
    [
      "fragments and an alias",
      "mutation ($v: Login!) { ... on Mutation { ...F } } fragment F on Mutation { a: login(input: $v) b: login(input: $v) @skip(if: true) }",
      { v: { role: "BOSS", password: "hunter2" } },
    ],
    [
      "a variable's default",
      'mutation ($v: Login = { role: BOSS, password: "hunter2" }) { login(input: $v) }',
    ],
  ])("in %s comes with the rules' failures, and is not repeated", async (_, query, variables) => {
    const reply = await send(query, variables);
    expect([reply.status, reply.data, reply.errors?.[0]?.extensions.code, outcome(reply)]).toEqual([
      400,
      undefined,
      "BAD_USER_INPUT",
      THREE,
    ]);
    expect(reply.text + JSON.stringify(send.logged)).not.toMatch(/hunter2|BOSS/);
    expect(ran).toEqual([]);
  });

  test("gives each failed root field its own error", async () => {
    const good = { email: "e", password: "long enough!" };
    const { errors = [] } = await send(
      "mutation ($a: Login!, $b: Login!, $c: Login!) { a: login(input: $a) b: login(input: $b) c: login(input: $c) }",
      {
        a: {
          ...good,
          times: ["2020-01-01T00:00:00Z", "soon", null],
          ...(JSON.parse('{ "__proto__": 1, "constructor": 1 }') as object),
        },
        b: good,
        c: [],
      },
    );
    expect(errors.map(({ path, extensions }) => [path, summarize(extensions.fields ?? {})])).toEqual([
      [
        ["a"],
        {
          "input.times.1": "INVALID_FORMAT format=date-time",
          "input.times.2": "REQUIRED",
          "input.__proto__": "UNKNOWN_FIELD",
          "input.constructor": "UNKNOWN_FIELD",
        },
      ],
      [["c"], { input: "INVALID_TYPE" }],
    ]);
  });

  test.each<[string, object | undefined, unknown]>([
    ["mutation { login }", undefined, { input: "REQUIRED" }],
    ["query ($i: Int!) { box { item(index: $i) } }", { i: 1.5 }, { index: "INVALID_TYPE" }],
    ["query ($i: Int = 1) { box { item(index: $i) } }", { i: null }, { index: "REQUIRED" }],
    [
      'mutation ($e: String = "e") { login(input: { email: $e, password: "hunter2hunter2" }) }',
      { e: null },
      { "input.email": "REQUIRED" },
    ],
    ["query ($s: Boolean!) { box @skip(if: $s) { item(index: 1) } }", { s: "hunter2" }, "BAD_USER_INPUT"],
    ['mutation { login(input: "hunter2") nope }', undefined, "GRAPHQL_VALIDATION_FAILED"],
    ['mutation { login(input: { password "hunter2" }) }', undefined, "GRAPHQL_PARSE_FAILED"],
  ])("%s", async (query, variables, expected) => {
    const reply = await send(query, variables);
    expect(outcome(reply)).toEqual(expected);
    expect(reply.text).not.toContain("hunter2");
  });
});

test.each([
  ["de-CH, en;q=0.8", "1 Feld ist ungültig.", "Verwenden Sie mindestens 10 Zeichen."],
  ["tlh, fr;q=0.2, ru;q=0.9", "1 поле заполнено неверно.", "Введите минимум 10 символов."],
  ["pt", "1 campo é inválido.", "Use pelo menos 10 caracteres."],
  ["de;q=0, *, ;;q=", "1 field is invalid.", "Use at least 10 characters."],
])("Accept-Language: %s", async (language, summary, message) => {
  const { errors } = await send(
    'mutation { login(input: { email: "e", password: "x" }) }',
    {},
    { "accept-language": language },
  );
  expect([errors?.[0]?.message, errors?.[0]?.extensions.fields?.["input.password"]?.[0]?.message]).toEqual([
    summary,
    message,
  ]);
});

test("an error with no code is masked and logged under one id, and a database's message is not even logged", async () => {
  const { errors: [coded, bug, outage] = [] } = await send(
    `{ a: fail(how: "coded") b: fail(how: "bug") c: fail(how: "outage") }`,
  );
  expect(coded).toMatchObject({ message: "Mine.", extensions: { code: "MINE" } });
  const requestId = bug?.extensions.requestId;
  expect([bug?.message, bug?.extensions]).toEqual([
    "Internal server error.",
    { code: "INTERNAL_SERVER_ERROR", requestId: expect.any(String) as unknown },
  ]);
  expect(outage?.extensions).toEqual({ code: "SERVICE_UNAVAILABLE", requestId });
  expect(send.logged).toMatchObject([
    { requestId, error: { message: "a detail" } },
    { requestId, error: { code: "57P01" } },
  ]);
  expect(JSON.stringify(send.logged)).not.toContain("secret");
});
