import * as cv from "class-validator";
import fc from "fast-check";
import { Float } from "type-graphql";
import { describe, expect, test } from "vitest";
import { ODD_TEXT, SEED } from "../support/arbitrary.js";
import { summarize } from "../support/http.js";
import { oneField } from "../support/plans.js";

const TYPES = { text: () => String, number: () => Float, date: () => Date, list: () => [String] };
const EPOCH = new Date(0);

/** The arguments and type of each decorator that is not simply for text. */
const USES: Record<string, [keyof typeof TYPES, ...unknown[]]> = {
  ArrayContains: ["list", ["a"]], ArrayMaxSize: ["list", 2], ArrayMinSize: ["list", 2], ArrayNotContains: ["list", ["a"]],
  ArrayNotEmpty: ["list"], ArrayUnique: ["list"], Contains: ["text", "a"], Equals: ["text", "a"], IsByteLength: ["text", 2, 4],
  IsDivisibleBy: ["number", 2], IsEnum: ["text", { A: "a" }], IsHash: ["text", "md5"], IsIdentityCard: ["text", "ES"],
  IsIn: ["text", ["a", "1"]], IsInstance: ["text", Date], IsInt: ["number"], IsLatitude: ["number"], IsLongitude: ["number"],
  IsNegative: ["number"], IsNotIn: ["text", ["a"]], IsNumber: ["number", { maxDecimalPlaces: 1 }], IsPassportNumber: ["text", "US"],
  IsPositive: ["number"], IsPostalCode: ["text", "US"], IsString: ["number"], IsTaxId: ["text", "en-US"], Length: ["text", 2, 4],
  Matches: ["text", /^a/i], Max: ["number", 2], MaxDate: ["date", EPOCH], MaxLength: ["text", 3], Min: ["number", 2],
  MinDate: ["date", () => EPOCH], MinLength: ["text", 3], NotContains: ["text", "a"], NotEquals: ["text", "a"],
}; // prettier-ignore

/** Exports that are not rules themselves. Each has its own test in declarations.test.ts, or has no effect on inputs. */
const STRUCTURAL = [
  "Allow",
  "IsOptional",
  "Validate",
  "ValidateBy",
  "ValidateIf",
  "ValidateNested",
  "ValidatePromise",
  "ValidatorConstraint",
];

const RULES = Object.entries(cv).filter(
  ([name, value]) =>
    /^[A-Z][a-z]/.test(name) &&
    typeof value === "function" &&
    !value.toString().startsWith("class") &&
    !STRUCTURAL.includes(name),
) as [string, (...args: unknown[]) => PropertyDecorator][];

const TEXTS = [
  ...[
    "a",
    "A",
    "1",
    "ab",
    "abcde",
    "true",
    "12345",
    "1.5",
    "#fff",
    "ada@example.org",
    "a.b+c@x-y.example.org",
    '"a b"@example.org',
    "a@b",
  ],
  ...[
    "https://example.org/a",
    "example.org",
    "1.2.3.4",
    "::1",
    "2020-01-01",
    "2020-01-01T00:00:00Z",
    "12:30",
    "{}",
    "YQ==",
    "US",
    "USA",
  ],
  ...[
    "840",
    "en",
    "USD",
    "+14155552671",
    "1.0.0",
    "text/html",
    "4111111111111111",
    "DE89370400440532013000",
    "Europe/Paris",
    "1,2",
    "ｱ",
  ],
  ...[
    "9b2c7f4e-3a1d-4c8e-9f6a-2b7d5e8c1a3f",
    "d41d8cd98f00b204e9800998ecf8427e",
    "Aa1!aaaa",
    "rgb(1,2,3)",
    "00:1a:2b:3c:4d:5e",
  ],
];
const mutated = fc
  .tuple(fc.constantFrom(...TEXTS), fc.nat(30), fc.constantFrom("", ".", "-", "@", "_", "0", "é", "%"))
  .map(([text, at, insert]) => text.slice(0, at) + insert + text.slice(at + (insert ? 0 : 1)));
const VALUES = {
  text: fc
    .oneof(fc.constantFrom(...TEXTS, ""), mutated, fc.string({ maxLength: 6 }))
    .filter((text) => text === "" || text.trim() !== ""),
  number: fc.oneof(
    fc.integer({ min: -200, max: 200 }),
    fc.integer({ min: -999, max: 999 }).map((value) => value / 100),
  ),
  date: fc.integer({ min: -2, max: 2 }).map((time) => new Date(time)),
  list: fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 4 }),
};

function fieldWith(name: string, decorator: (...args: unknown[]) => PropertyDecorator) {
  const [kind = "text", ...args] = USES[name] ?? [];
  return { kind, ...oneField(TYPES[kind], decorator(...args)) };
}

test("the walk finds class-validator's decorators", () => {
  expect(RULES.length).toBeGreaterThan(100);
});

describe.each(RULES)("%s", (name, decorator) => {
  const { kind, Input, fields } = fieldWith(name, decorator);
  const sample = fc.sample<unknown>(VALUES[kind], { seed: SEED, numRuns: 120 });
  const values = name === "IsDefined" ? [null, "a"] : kind === "text" ? [...TEXTS, "", ...sample] : sample;

  test("has class-validator's verdict, and a documented code and a message for each refusal", async () => {
    const errors = [];
    for (const value of values) {
      const found = Object.values(await fields(value instanceof Date ? value.toISOString() : value)).flat();
      const valid = cv.validateSync(Object.assign(new Input(), { value })).length === 0;
      expect({ value, valid: found.length === 0 }).toEqual({ value, valid });
      errors.push(...found);
    }
    expect(errors).not.toEqual([]);
    for (const { code, message } of errors) {
      expect(code).toMatch(
        /^(REQUIRED|BLANK|INVALID_(TYPE|CHOICE|FORMAT)|TOO_[A-Z]+|DUPLICATE|NOT_ALLOWED|MISSING_ITEM)$/,
      );
      expect(message).toMatch(/^[A-Z][^{}]+\.$/);
      expect(message).not.toBe("This value is not valid.");
    }
  });

  if (kind !== "text" && kind !== "number") return;

  test("does not throw on odd values", async () => {
    const odd =
      kind === "text"
        ? [...ODD_TEXT, "a".repeat(10_000)]
        : [1e-7, -0, 1e21, Number.MAX_VALUE, Number.MIN_VALUE];
    for (const value of odd) await expect(fields(value)).resolves.toBeTypeOf("object");
  });
});

test("the quick path for plain addresses has validator's verdict", async () => {
  const { fields } = oneField(TYPES.text, cv.IsEmail());
  const part = fc.string({ unit: fc.constantFrom(...Array.from("aZ0._+-")), maxLength: 4 });
  const long = fc.constantFrom("a", "a".repeat(60), "a".repeat(63), "a".repeat(64), "a".repeat(65));
  const address = fc
    .tuple(fc.oneof(part, long), fc.oneof(part, long), fc.oneof(part, fc.constant("org")))
    .map(([a, b, c]) => `${a}@${b}.${c}`);
  const agrees = async (text: string) => (Object.keys(await fields(text)).length === 0) === cv.isEmail(text);
  await fc.assert(fc.asyncProperty(address, agrees), { seed: SEED, numRuns: 1500 });
});

test.each<[string, keyof typeof TYPES, PropertyDecorator, unknown, string | undefined]>([
  ["length is in code points", "text", cv.MaxLength(1), "❤️", "TOO_LONG max=1"],
  ["IsNotEmpty refuses blank text", "text", cv.IsNotEmpty(), " ", "BLANK"],
  ["IsNotEmpty refuses null", "text", cv.IsNotEmpty(), null, "REQUIRED"],
  ["null passes a rule without IsOptional", "text", cv.MaxLength(1), null, undefined],
  [
    "an address has no invisible character",
    "text",
    cv.IsEmail(),
    "a\u200b@example.org",
    "INVALID_FORMAT format=email",
  ],
  ["nor has a URL", "text", cv.IsUrl(), "https://exa\u00admple.org", "INVALID_FORMAT format=url"],
  ["a lone quote is no local part", "text", cv.IsEmail(), '"@example.org', "INVALID_FORMAT format=email"],
  ["a UUID may have any version", "text", cv.IsUUID(), "00000000-0000-0000-0000-000000000001", undefined],
  [
    "decimal places do not throw",
    "number",
    cv.IsNumber({ maxDecimalPlaces: 2 }),
    1e-7,
    "INVALID_FORMAT format=decimals max=2",
  ],
  ["a divisor may be a fraction", "number", cv.IsDivisibleBy(0.1), 0.3, undefined],
  ["a rule for scalars on a list is for its items", "list", cv.MaxLength(1), ["a"], undefined],
])("deliberately: %s", async (_, kind, decorator, value, expected) => {
  expect(summarize(await oneField(TYPES[kind], decorator).fields(value))).toEqual(
    expected ? { "input.value": expected } : {},
  );
});
