import * as cv from "class-validator";
import {
  After,
  constraintTypeDefs,
  enforceConstraints,
  Format,
  RequiredIf,
  Round,
  Rule,
  Trim,
  UniqueItems,
} from "fullclean";
import { buildSchema } from "graphql";
import { Directive, Field, InputType, Int } from "type-graphql";
import { expect, test } from "vitest";
import { inputSchema } from "../support/layer.js";
import { oneField } from "../support/plans.js";

test.each<[() => object, PropertyDecorator[], string]>([
  [() => Int, [cv.MinLength(1)], "minLength is a rule for text values, not for Int"],
  [() => Int, [cv.IsEmail()], "format is a rule for text values, not for Int"],
  [() => String, [cv.Min(1)], "min is a rule for number values, not for String"],
  [() => String, [cv.ArrayMaxSize(1)], "maxItems is a rule for list values, not for String"],
  [() => Int, [cv.Min(2), cv.Max(1)], "min 2 and max 1 leave no valid value"],
  [() => String, [cv.MaxLength(-1)], "maxLength must be a whole number, 0 or more"],
  [() => String, [Format("emial")], 'unknown format "emial"'],
  [() => String, [cv.Matches("(")], "Invalid regular expression"],
  [() => String, [cv.IsPostalCode("XX" as "US")], "Invalid locale 'XX'"],
  [() => Int, [cv.IsIn(["a"])], "a choice is not a Int"],
  [() => String, [After("nope")], 'its rule names "nope", which is not another field'],
  [() => String, [RequiredIf("value")], 'its rule names "value", which is not another field'],
  [() => [String], [UniqueItems({ by: "id" })], 'its items have no field "id"'],
  [() => Int, [Trim()], "trim is for text, not for Int"],
  [() => String, [Round(2)], "round is for numbers, not for String"],
  [() => String, [Directive("@constraint(maxLenght: 1)")], '@constraint has no argument "maxLenght"'],
  [() => String, [cv.Validate(Date)], "its validator class lacks @ValidatorConstraint()"],
])("a mistake stops the build, and names its place (case %#)", (type, decorators, message) => {
  expect(() => oneField(type, ...decorators)).toThrow(/^Input\w+\.value: /);
  expect(() => oneField(type, ...decorators)).toThrow(message);
});

test("a rule that reads no field stops the build", () => {
  @InputType()
  class Typo {
    @Field() name!: string;

    @Rule(["nmae"])
    check() {
      return this.name;
    }
  }
  expect(() => inputSchema(Typo)).toThrow('Typo: a rule reads "nmae", which is not a field');
});

test.each([
  ["n: Int @constraint(minLength: 1)", "Query.f(n:): minLength is a rule for text values"],
  ['s: String @constraint(pattern: "[")', "Query.f(s:): Invalid regular expression"],
  [
    "n: Float @constraint(exclusiveMin: 1, max: 1)",
    "Query.f(n:): exclusiveMin 1 and max 1 leave no valid value",
  ],
  ['s: String @report(rule: "min", code: "X")', 'Query.f(s:): @report names "min"'],
])("in SDL: %s", (argument, message) => {
  expect(() =>
    enforceConstraints(buildSchema(`${constraintTypeDefs} type Query { f(${argument}): Int }`)),
  ).toThrow(message);
});
