import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { planCompiler } from "../../src/rules/engine.js";
import { fastPaths } from "../../src/rules/fast-path.js";
import type { Outcome } from "../../src/rules/plan.js";
import type { FieldSpec, ObjectSpec, TypeSpec, ValueRule } from "../../src/rules/spec.js";
import { SEED } from "../support/arbitrary.js";

const NAMES = [
  "a",
  "b",
  "sent",
  "v0",
  "0",
  "",
  "a b",
  '"];globalThis.spliced=1;//',
  "${x}`",
  "\\",
  "\u2028",
  "</script>",
  "constructor",
  "__proto__",
];
const PATTERNS = [
  "^\\d{2}$",
  "^[a-z]+$",
  "^a|b$",
  "^[^b]*$",
  "^.$",
  "^\\p{L}+$",
  "a",
  "^a*",
  '"/;globalThis.spliced=1//',
  "^(?:a)?\\w*$",
  "^[\\0-z]+$",
];
const TEXTS = [
  "",
  " ",
  "a",
  "ab",
  " Ab ",
  "İ１",
  "12",
  "a@b.org",
  "é@b.org",
  "A@B.ORG ",
  "😀",
  "😀😀",
  "a\0",
  "\ud800",
  "\ue000",
  "a\n",
  "a".repeat(49),
  `${"a".repeat(49)}\0`,
  "1.50",
  "2030-01-01T00:00:00Z",
];
const NUMBERS = [0, -0, 1, 2, -1, 1.5, 2.005, 1e21, 2 ** 31, NaN, Infinity];

const rule = (name: string, ...values: unknown[]) =>
  fc.constantFrom(...values).map((value) => ({ name, value }) as ValueRule);
const PRESENCE = [rule("required", true), rule("notNull", true)];
const BOUNDS = [
  ...["min", "max", "exclusiveMin", "exclusiveMax"].map((name) => rule(name, -1, 1, 2, 1e21, "1.5")),
  rule("multipleOf", 0.5, 2),
];
const TEXT_RULES = [
  rule("notBlank", true),
  rule("minLength", 1, 2),
  rule("maxLength", 1, 2, 49),
  rule("pattern", ...PATTERNS),
  rule("format", "email", "decimal"),
  rule("choices", ["a", "ab", "a\0"]),
  rule("contains", "a"),
  rule("min", "1"),
  fc.constant<ValueRule>({
    name: "code",
    code: "ODD",
    target: "text",
    stage: "content",
    test: (value) => value !== "ab",
  }),
];
const LIST_RULES = [rule("minItems", 1), rule("maxItems", 1, 2), rule("uniqueItems", true)];

interface Kind {
  type: TypeSpec;
  rules: fc.Arbitrary<ValueRule>[];
  values: fc.Arbitrary<unknown>;
  normalize?: object[];
}

const leaf = (type: TypeSpec, rules: Kind["rules"], values: unknown[], normalize?: object[]): Kind => ({
  type,
  rules,
  values: fc.constantFrom(...values),
  ...(normalize && { normalize }),
});
const TEXT_STEPS = [
  { trim: true },
  { trim: true, lowerCase: true, emptyToNull: true },
  { remove: "a\ud83d" },
  { asciiDigits: true, plainI: true, lowerCase: true },
];
const LEAVES = [
  leaf({ kind: "String" }, TEXT_RULES, TEXTS, TEXT_STEPS),
  leaf({ kind: "String" }, TEXT_RULES, TEXTS),
  leaf({ kind: "ID" }, TEXT_RULES, ["a", 12, 1.5]),
  leaf({ kind: "Int" }, [...BOUNDS, rule("choices", [1, 2])], NUMBERS),
  leaf({ kind: "Float" }, BOUNDS, NUMBERS, [{ round: 2 }]),
  leaf({ kind: "Boolean" }, [rule("choices", [true])], [true, false]),
  leaf({ kind: "Enum", values: ["A", "B"] }, [rule("choices", ["A"])], ["A", "B", "C"]),
  leaf(
    { kind: "DateTime" },
    [rule("min", "2030-01-01T00:00:00Z")],
    ["", "2029-01-01T00:00:00Z", "2031-01-01T00:00:00Z", new Date(2e12)],
  ),
  leaf(
    { kind: "Any" },
    [...BOUNDS, ...LIST_RULES, rule("maxLength", 1)],
    [1, "a", "ab", [1, 1], { a: "\0" }, {}],
  ),
];
const STRAY = fc.constantFrom<unknown>(null, undefined, "a", 1, [], {}, [undefined], true);

const one = <T>(arbitrary: fc.Arbitrary<T>, dice: Iterator<number, number>) =>
  fc.sample(fc.noBias(arbitrary), { seed: dice.next().value, numRuns: 1 })[0] as T;

function randomObject(
  dice: Iterator<number, number>,
  depth: number,
): { spec: ObjectSpec; values: fc.Arbitrary<unknown> } {
  const roll = (sides: number) => dice.next().value % sides;
  const parts = Array.from({ length: 1 + roll(2) }, () => {
    const inner = depth < 2 && roll(5) === 0 ? randomObject(dice, depth + 1) : undefined;
    const kind: Kind = inner
      ? { type: { kind: "Object", spec: () => inner.spec }, rules: [], values: inner.values }
      : (LEAVES[roll(LEAVES.length)] as Kind);
    let { type, values, rules } = kind;
    const wrap = () => {
      type = { ...type, nonNull: roll(2) === 0 };
      values = fc.oneof({ arbitrary: values, weight: 8 }, { arbitrary: STRAY, weight: 1 });
    };
    wrap();
    while (roll(4) === 0) {
      type = { kind: "List", of: type };
      values = fc.array(values, { maxLength: 3 });
      rules = [...rules, ...LIST_RULES];
      wrap();
    }
    const field: FieldSpec = {
      type,
      rules: Array.from({ length: roll(3) }, () => ({
        ...one(fc.oneof(...rules, ...PRESENCE), dice),
        each: roll(8) === 0,
      })),
      normalize: kind.normalize?.[roll(kind.normalize.length + 1)],
      defaultValue: roll(5) === 0 ? one(values, dice) : undefined,
    };
    return { name: NAMES[roll(NAMES.length)] ?? "", field, values };
  });
  const entries = fc.tuple(...parts.map(({ name, values }) => fc.tuple(fc.constant(name), values)));
  return {
    spec: { fields: Object.fromEntries(parts.map(({ name, field }) => [name, field])) },
    values: fc
      .tuple(entries, fc.nat(12))
      .map(
        ([all, odd]) =>
          Object.fromEntries(odd === 1 ? all.slice(1) : odd === 2 ? [...all, ["other", 1]] : all) as unknown,
      ),
  };
}

test.each([true, false])(
  "with raw: %j, the fast path gives what the closures give, and takes most of what they take",
  (raw) => {
    const counts = { valid: 0, fast: 0, invalid: 0 };
    for (const [round, dice] of fc
      .sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: SEED, numRuns: 1200 })
      .entries()) {
      const { spec, values } = randomObject(dice, 0);
      const fastPathOf = fastPaths(raw);
      const [closures, both] = [planCompiler({ raw })(spec), planCompiler({ raw, fastPathOf })(spec)];
      for (const value of fc.sample(fc.noBias(values), { seed: SEED + round, numRuns: 25 })) {
        const before = structuredClone(value);
        const [expected, outcome] = [closures(value), both(value)] as [Outcome, Outcome];
        const isSame = ({ value: given }: Outcome) => Object.is(given, value);
        expect([round, value, outcome, isSame(outcome)]).toEqual([round, before, expected, isSame(expected)]);
        counts[expected.issues.length > 0 ? "invalid" : "valid"]++;
        if (fastPathOf(spec)?.(value)) counts.fast++;
      }
    }
    expect([
      counts.invalid > 5000,
      counts.valid > 5000,
      counts.fast > counts.valid / 2,
      "spliced" in globalThis,
    ]).toEqual([true, true, true, false]);
  },
);

test("a recursive type has one too", () => {
  const tree: ObjectSpec = {
    fields: {
      name: { type: { kind: "String" }, normalize: { trim: true } },
      next: { type: { kind: "Object", spec: () => tree } },
    },
  };
  expect(fastPaths(true)(tree)?.({ next: { next: { name: " a " } } })).toEqual({
    next: { next: { name: "a" } },
  });
});

test("where Node forbids making code, the closures do it all", () => {
  const program = `import { createValidator } from "fullclean";
    const { validate } = createValidator({ fields: { name: { type: { kind: "String" }, normalize: { trim: true } } } });
    console.log(JSON.stringify([validate({ name: " a " }), validate({ name: 1 }).issues[0].code]));`;
  const flags = ["--disallow-code-generation-from-strings", "--input-type=module", "-e", program];
  expect(JSON.parse(execFileSync(process.execPath, flags, { encoding: "utf8" }))).toEqual([
    { value: { name: "a" } },
    "INVALID_TYPE",
  ]);
});
