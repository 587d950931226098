import {
  Collection,
  Entity,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryKey,
  Property,
  type Opt,
  type Rel,
} from "@mikro-orm/core";
import { applyInput, createFromInput, InputOf, StandsFor, transaction } from "fullclean/mikro-orm";
import type { GraphQLInputObjectType } from "graphql";
import { Field, InputType } from "type-graphql";
import { beforeEach, expect, expectTypeOf, test } from "vitest";
import { sql } from "../support/database.js";
import { codesOf, database, inputSchema } from "../support/layer.js";

@Entity()
class Survey {
  @PrimaryKey() id!: number;
  @Property() title: string = "Untitled (new)";
  @Property() year: number = new Date().getFullYear();
  @Property({ type: "integer", version: true }) version!: Opt<number>;
  @OneToMany(() => Question, "survey") questions = new Collection<Question>(this);
  @OneToOne(() => Prize, "survey", { nullable: true }) prize?: Rel<Prize> | null;
}

@Entity()
class Question {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Survey) survey!: Rel<Survey>;
  @Property({ type: "integer" }) weight: Opt<number> = 1;
  @OneToMany(() => Choice, "question", { orphanRemoval: true }) choices = new Collection<Choice>(this);
}

@Entity()
class Choice {
  @PrimaryKey() id!: number;
  @ManyToOne(() => Question) question: Rel<Question>;
  @Property() label: string;

  constructor(question: Rel<Question>) {
    this.question = question;
    this.label = `for ${question.id}`;
  }
}

@Entity()
class Prize {
  @PrimaryKey() id!: number;
  @OneToOne(() => Survey) survey!: Rel<Survey>;
}

class QuestionInput extends InputOf(Question, ["id", "weight"]) {}

class SurveyInput extends InputOf(Survey, ["id", "title", "version", "questions"]) {
  questions?: QuestionInput[];
  prize?: null;
  qestions?: QuestionInput[];
}

const root = await database(Survey, Question, Choice, Prize);
const of = <Input extends object>(Type: new () => Input, fields: Partial<Input>) =>
  Object.assign(new Type(), fields);
const edit = (fields: Partial<SurveyInput>) =>
  codesOf(
    transaction(root, async (em) => applyInput(await em.findOneOrFail(Survey, 1), of(SurveyInput, fields))),
  );
const stored = async (table: string, column = "id") =>
  (await sql<{ value: unknown }>(root.url, `select ${column} as value from ${table} order by id`)).map(
    ({ value }) => value,
  );

beforeEach(async () => {
  await sql(
    root.url,
    `truncate survey restart identity cascade; insert into survey (title, year) values ('A', 1), ('B', 1);
     insert into question (survey_id, weight) values (1, 5), (1, 6); insert into choice (question_id, label) values (1, 'x'), (2, 'y');
     insert into prize (survey_id) values (1)`,
  );
});

test("an input's id names a row, and is never written", async () => {
  const create = (values: object) =>
    codesOf(transaction(root, (em) => createFromInput(em, Survey, of(SurveyInput, { id: "7" }), values)));
  expect([await edit({ id: "500" }), await edit({ id: "2" }), await create({})]).toEqual(
    Array(3).fill({ id: "NOT_FOUND" }),
  );
  expect([await edit({ id: "1" }), await create({ id: 7 }), await stored("survey")]).toEqual([
    "ok",
    "ok",
    [1, 2, 7],
  ]);
});

test("an old version is STALE", async () => {
  expect([await edit({ title: "C", version: 1 }), await edit({ title: "D", version: 1 })]).toEqual([
    "ok",
    { version: "STALE" },
  ]);
  expect(await stored("survey", "title")).toEqual(["C", "B"]);
});

test("a default is published only if it is constant, and cannot overwrite a stored row's value", () => {
  const defaults = (Base: new () => object, name: string) => {
    @InputType(name)
    class Input extends Base {}
    const fields = (inputSchema(Input).getType(name) as GraphQLInputObjectType).getFields();
    return Object.values(fields).map(({ type, defaultValue }) => [String(type), defaultValue]);
  };
  expect(defaults(InputOf(Survey, ["title", "year", "questions"]), "A")).toEqual([
    ["String!", "Untitled (new)"],
    ["Int", undefined],
    ["[ID!]", undefined],
  ]);
  expect(defaults(InputOf(Survey, ["title"], { title: { defaultValue: undefined } }), "B")).toEqual([
    ["String", undefined],
  ]);
  expect(defaults(InputOf(Question, ["weight", "id"]), "C")[0]).toEqual(["Int", undefined]);
  expectTypeOf<QuestionInput["weight"]>().toEqualTypeOf<number | null | undefined>();
});

test("a child that is left out takes its own children along, and one that stays keeps what its item omits", async () => {
  expect(await edit({ questions: [of(QuestionInput, {}), of(QuestionInput, { id: "2" })] })).toBe("ok");
  expect([await stored("question", "weight"), await stored("choice")]).toEqual([[6, 1], [2]]);
});

test("null removes a one-to-one child that cannot be without its parent", async () => {
  expect([await edit({ prize: null }), await stored("prize"), await edit({ prize: null })]).toEqual([
    "ok",
    [],
    "ok",
  ]);
});

test("a list of ids deletes no row", async () => {
  expect([await edit({ questionIds: ["2"] }), await stored("question")]).toEqual([
    { questions: "IN_USE" },
    [1, 2],
  ]);
});

test("a constructor gets a reference for an id, which is still looked up", async () => {
  const Input = InputOf(Choice, ["question"]);
  const create = (questionId: string) =>
    codesOf(transaction(root, (em) => createFromInput(em, Choice, of(Input, { questionId }))));
  const missing = { question: "NOT_FOUND" };
  expect([await create("2"), await create("9"), await create("x")]).toEqual(["ok", missing, missing]);
  expect(await stored("choice", "label")).toEqual(["x", "y", "for 2"]);
});

test("nested inputs under a misspelt name throw, and a field that stands for a property is the resolver's", async () => {
  const em = root.fork();
  expect(() => createFromInput(em, Survey, of(SurveyInput, { qestions: [new QuestionInput()] }))).toThrow(
    '"qestions" has nested inputs, but is no relation of Survey',
  );
  class Renamed {
    @Field() year!: number;
    @Field() @StandsFor(Survey, "title") heading!: string;
  }
  const input = of(Renamed, { heading: "C", year: 2 });
  createFromInput(em, Survey, input, { title: input.heading });
  await em.flush();
  expect(await stored("survey", "title")).toEqual(["A", "B", "C"]);
});
