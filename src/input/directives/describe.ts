import { getNullableType, isListType, type GraphQLInputType } from "graphql";
import { toCheck } from "../../rules/checks.js";
import { parseCondition, type Test } from "../../rules/condition.js";
import type { DataRule, Normalization } from "../../rules/spec.js";
import type { PublishedField, PublishedObject } from "./publishable.js";
import { toText } from "./write.js";

/** Descriptions are Markdown, so a pattern goes in a code span that its own backticks cannot end. */
function code(text: string): string {
  const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  return fence.length > 1 ? `${fence} ${text} ${fence}` : `\`${text}\``;
}

/** What cannot be seen is not listed. A direction mark would also turn the rest of the sentence around. */
function stripped(characters: string): string {
  const seen = characters.replace(/[^\S \t\n]|\p{Cf}/gu, "");
  if (seen === "") return "stripped of some invisible characters";
  const rest = seen === characters ? "" : " and some invisible ones";
  return `stripped of the characters ${code(JSON.stringify(seen))}${rest}`;
}

function count(value: number, unit: string): string {
  return `${value} ${unit}${value === 1 ? "" : "s"}`;
}

function normalizing(steps: Normalization = {}): (string | false | undefined)[] {
  return [
    steps.asciiDigits && "with ASCII for other digits and full-width forms",
    steps.remove && stripped(steps.remove),
    steps.trim && "trimmed",
    steps.upperCase && "upper-cased",
    steps.plainI && "with I for İ",
    steps.lowerCase && "lower-cased",
    steps.nfc && "NFC-normalised",
    steps.urlScheme && `given ${code(`${steps.urlScheme}://`)} if it has no scheme`,
    steps.round !== undefined && `rounded to ${count(steps.round, "decimal")}`,
    steps.emptyToNull && "null if empty",
  ];
}

function phrase(rule: DataRule, type: GraphQLInputType | undefined): string {
  switch (rule.name) {
    case "required":
      return "required";
    case "notNull":
      return "may be omitted but not null";
    case "notBlank":
      return "not blank";
    case "minLength":
      return `at least ${count(rule.value, "character")}`;
    case "maxLength":
      return `at most ${count(rule.value, "character")}`;
    case "startsWith":
      return `starts with ${code(rule.value)}`;
    case "endsWith":
      return `ends with ${code(rule.value)}`;
    case "contains":
      return `contains ${code(rule.value)}`;
    case "notContains":
      return `does not contain ${code(rule.value)}`;
    case "pattern":
      return `matches ${code(rule.value)}`;
    case "format":
      return `in the format ${code(rule.value)}`;
    case "min":
      return `at least ${rule.value}`;
    case "max":
      return `at most ${rule.value}`;
    case "exclusiveMin":
      return `more than ${rule.value}`;
    case "exclusiveMax":
      return `less than ${rule.value}`;
    case "multipleOf":
      return `a multiple of ${rule.value}`;
    case "choices":
      return `one of ${rule.value.map((value) => code(toText(value, type))).join(", ")}`;
    case "minItems":
      return `at least ${count(rule.value, "item")}`;
    case "maxItems":
      return `at most ${count(rule.value, "item")}`;
    case "uniqueItems":
      return rule.value === true ? "no item twice" : `no ${code(rule.value)} twice`;
  }
}

function sentence(phrases: readonly (string | false | undefined)[], lead = ""): string[] {
  const text = phrases.filter(Boolean).join(", ");
  return text ? [`${lead ? lead + text : text.charAt(0).toUpperCase() + text.slice(1)}.`] : [];
}

function describeServerOnly(rules: readonly string[] = []): string {
  return sentence(rules.map(code), "Checked by the server only: ").join("");
}

const SIGNS = { $eq: "=", $lt: "<", $lte: "<=", $gt: ">", $gte: ">=" };

function formula(test: Test, isInner = false): string {
  if (!("parts" in test))
    return `${test.field} ${SIGNS[test.kind]} ${test.other ?? JSON.stringify(test.value)}`;
  if (test.kind === "$not") return `not (${formula(test.parts[0])})`;
  const [first, second] = test.parts;
  if (!first || !second) return first ? formula(first, isInner) : String(test.kind === "$and");
  const text = test.parts.map((part) => formula(part, true)).join(` ${test.kind.slice(1)} `);
  return isInner ? `(${text})` : text;
}

/** The rules across an input's fields, or a field's arguments, in sentences. */
export function describeObject({ assertions, oneOf, serverOnly }: PublishedObject): string {
  const conditions = assertions.map(({ condition }) => code(formula(parseCondition(condition))));
  return [
    ...sentence([oneOf && "exactly one field"]),
    ...sentence(conditions, "Must hold: "),
    describeServerOnly(serverOnly),
  ]
    .join(" ")
    .trim();
}

/** A field's rules in sentences, for tools that see only introspection. */
export function describeField(
  field: PublishedField,
  typeOf: (sibling?: string) => GraphQLInputType | undefined,
): string {
  const { rules, requiredIf, after } = field;
  const onItems = isListType(getNullableType(typeOf()));
  const isWhole = (rule: DataRule): boolean => ["list", "any"].includes(toCheck(rule).target);
  const phrases = (whole: boolean): string[] =>
    rules.filter((rule) => isWhole(rule) === whole).map((rule) => phrase(rule, typeOf()));
  const condition =
    requiredIf?.is === undefined ? "a value" : code(toText(requiredIf.is, typeOf(requiredIf.field)));
  return [
    ...sentence(phrases(true)),
    ...sentence([...normalizing(field.normalize), ...phrases(false)], onItems ? "Each item: " : ""),
    ...sentence([
      requiredIf && `required if ${code(requiredIf.field)} has ${condition}`,
      requiredIf?.elseDrop && "dropped if not",
      after && `must ${field.orEqual ? "not come before" : "come after"} ${code(after)}`,
      field.createOnly && "cannot be changed once it is set",
    ]),
    describeServerOnly(field.serverOnly),
  ]
    .join(" ")
    .trim();
}
