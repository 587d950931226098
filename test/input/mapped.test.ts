import * as cv from "class-validator";
import { After, Assert, OmitOf, PatchOf, PickOf, RequiredIf, Rule, Trim, type RuleScope } from "fullclean";
import { Directive, Field, InputType, Int, type ClassType } from "type-graphql";
import { expect, test } from "vitest";
import { accepted, refused } from "../support/layer.js";

@InputType()
class Named {
  @Field() @Trim() @cv.MaxLength(9) name!: string;
}

@InputType()
@Assert({ seats: { $lte: { $field: "to" } } }, { at: "seats", code: "CROWDED" })
class Trip extends Named {
  @Field() @cv.MaxLength(3) override name!: string;
  @Field(() => Int) @Directive("@constraint(min: 1)") seats = 1;
  @Field(() => Int) from!: number;
  @Field(() => Int) @After("from") to!: number;
  @Field(() => String, { nullable: true }) pet?: string | null;
  @Field(() => String, { nullable: true }) @RequiredIf("pet") cage?: string | null;

  get length() {
    return this.to - this.from;
  }

  @Rule(["from", "to"])
  isShort({ report }: RuleScope) {
    if (!(this.length < 10)) report({ at: "to", code: "LONG" });
  }
}

@InputType()
class Patch extends PatchOf(Trip) {}
@InputType()
class Dates extends PickOf(Trip, ["from", "to"]) {}
@InputType()
class Rest extends OmitOf(Trip, ["from"]) {}

/** As other libraries' helpers do it: the fields, and class-validator's records. */
@InputType()
class Copy {}
for (const name of ["name", "pet", "cage"]) Field(() => String, { nullable: true })(Copy.prototype, name);
for (const name of ["seats", "from", "to"]) Field(() => Int, { nullable: true })(Copy.prototype, name);
for (const record of cv.getMetadataStorage().getTargetValidationMetadatas(Trip, "", false, false))
  cv.getMetadataStorage().addValidationMetadata(Object.assign({}, record, { target: Copy }));

test.each<[ClassType, object, unknown]>([
  [Patch, {}, "ok"],
  [Patch, { name: " long ", seats: 0 }, { "input.name": "TOO_LONG max=3", "input.seats": "TOO_SMALL min=1" }],
  [Patch, { name: null, seats: null, pet: null }, { "input.name": "REQUIRED", "input.seats": "REQUIRED" }],
  [Patch, { seats: 5, pet: "cat" }, "ok"],
  [Patch, { to: 50 }, "ok"],
  [Patch, { from: 1, to: 50, pet: "cat", cage: null }, { "input.to": "LONG", "input.cage": "REQUIRED" }],
  [Patch, { seats: 5, to: 4 }, { "input.seats": "CROWDED" }],
  [Dates, { from: 2, to: 1 }, { "input.to": "OUT_OF_ORDER after=from" }],
  [Dates, { from: 1, to: 50 }, { "input.to": "LONG" }],
  [Dates, { from: 1, to: 2, name: "a" }, { "input.name": "UNKNOWN_FIELD" }],
  [Rest, { name: "a", to: 50 }, "ok"],
  [Rest, { name: "a", to: 0, pet: "cat" }, { "input.seats": "CROWDED", "input.cage": "REQUIRED" }],
  [
    Copy,
    { name: " abc ", seats: 60, from: 1, to: 50, pet: "cat" },
    { "input.seats": "CROWDED", "input.cage": "REQUIRED", "input.to": "LONG" },
  ],
])("every rule that can hold is kept (case %#)", async (type, input, expected) => {
  expect(await refused(type, input)).toEqual(expected);
});

test("a patch applies no default, and the others do", async () => {
  expect(await accepted(Patch, { name: " a " })).toEqual({ name: "a" });
  expect(await accepted(Rest, { name: "a", to: 1 })).toEqual({ name: "a", to: 1, seats: 1 });
});

test("class-validator by itself sees the constraints of a derived class, and passes over ours", () => {
  const failing = (values: object) =>
    cv.validateSync(Object.assign(new Patch(), values)).map(({ property }) => property);
  expect([failing({}), failing({ name: "long" })]).toEqual([[], ["name"]]);
});
