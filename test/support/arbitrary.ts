import fc from "fast-check";
import {
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  type GraphQLInputType,
  type GraphQLNamedType,
} from "graphql";

export const SEED = 20_261_220;

/** Text that has tripped validators, drivers or parsers. */
export const ODD_TEXT = [
  ...[
    "",
    " ",
    "\t\n",
    "\u200b",
    "\u00a0x\u00a0",
    "\0",
    "a\ud800",
    "❤️",
    "😀😀😀",
    "e\u0301",
    "İ",
    "ß",
    "ǅ",
    "\u202eabc",
  ],
  ...[
    "'; --",
    "\\",
    "\\?",
    "?",
    "$1",
    "%_",
    '"',
    "{a,b}",
    "NULL",
    "__proto__",
    "constructor",
    "<b>",
    "1e-7",
    "-0",
  ],
];

const PLAUSIBLE: [RegExp, unknown[]][] = [
  [
    /email/i,
    [
      "ada@example.org",
      " ADA@Example.org ",
      "grace@example.org",
      "a\u200b@example.org",
      '"a b"@example.org',
      "é@münchen.de",
      "a@b",
    ],
  ],
  [/slug/, ["abc", "a-b-c", "a--b", "ABC", " abc "]],
  [/website/, ["example.org", "http://a.org/é", "ftp://a.org", "//a.org", "a.org:80"]],
  [/phone$/, ["+1 (555) 010-0200", "555", "+0123"]],
  [/country/, ["us", "DE", "XX"]],
  [/code/i, ["12345", "vip1", "a-b-c-d"]],
  [/password/, ["correct horse battery"]],
];

const LENGTHS = [
  2, 3, 4, 9, 10, 20, 21, 30, 31, 32, 33, 60, 61, 100, 101, 120, 121, 200, 201, 255, 2000, 2001, 5000, 5001,
];
const NUMBERS = [
  -181,
  -180,
  -90.000005,
  -90.000004,
  -1,
  0,
  1e-7,
  1,
  2,
  5,
  6,
  90,
  90.000005,
  100,
  101,
  1e6,
  1e6 + 1,
  2 ** 31,
  1e21,
];
const DATES = [
  ...[
    "2100-01-01T00:00:00Z",
    "2100-01-01T02:00:00+01:00",
    "2020-01-01t00:00:00.123456z",
    "2016-12-31T23:59:60Z",
  ],
  ...[
    "",
    "2100-01-01",
    "2100-02-30T00:00:00Z",
    "0000-01-01T00:00:00Z",
    "0001-01-01T00:00:00Z",
    "9999-12-31T23:59:59-23:59",
  ],
];
const JUNK = [
  null,
  true,
  7,
  1.5,
  "text",
  [],
  [null],
  [[]],
  {},
  JSON.parse('{"__proto__":{"admin":true}}'),
  { constructor: { prototype: 1 } },
];

const pick = (values: readonly unknown[]) => fc.constantFrom(...values);
const mostly = (usual: fc.Arbitrary<unknown>, rare: fc.Arbitrary<unknown>, weight = 25) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

function leaf(type: GraphQLNamedType, name: string, ids: readonly string[]): fc.Arbitrary<unknown> {
  if (isEnumType(type)) return pick(type.getValues().map((value) => value.name));
  if (type.name === "Boolean") return fc.boolean();
  if (type.name === "Int" || type.name === "Float") return mostly(pick([1, 2, 5]), pick(NUMBERS), 1);
  if (type.name === "DateTime") return mostly(pick(DATES.slice(0, 3)), pick(DATES), 2);
  const odd = fc.oneof(
    pick(ODD_TEXT),
    fc.string({ unit: "grapheme", maxLength: 5 }),
    fc
      .tuple(fc.constantFrom("a", "😀", "e\u0301"), fc.constantFrom(...LENGTHS))
      .map(([unit, length]) => unit.repeat(length)),
  );
  const plausible =
    type.name === "ID"
      ? ids
      : (PLAUSIBLE.find(([pattern]) => pattern.test(name))?.[1] ?? ["Name", " tag ", "TAG", "x"]);
  return mostly(pick(plausible), odd, 2);
}

/** JSON that is near what a type takes: mostly of the right shape, and often at the edge of a rule. */
export function sentValue(
  type: GraphQLInputType,
  name = "",
  ids: readonly string[] = ["1"],
): fc.Arbitrary<unknown> {
  const nullable = getNullableType(type);
  let shaped: fc.Arbitrary<unknown>;
  if (isListType(nullable)) {
    const item = sentValue(nullable.ofType, name, ids);
    const long = fc
      .tuple(item, fc.constantFrom(11, 101))
      .map(([value, length]) => Array<unknown>(length).fill(value ?? null));
    shaped = mostly(
      fc.array(
        item.map((value) => value ?? null),
        { maxLength: 3 },
      ),
      long,
      10,
    );
  } else if (isInputObjectType(nullable)) {
    const fields = Object.values(nullable.getFields()).map((field) => [
      field.name,
      sentValue(field.type, field.name, ids),
    ]);
    const extra = mostly(fc.constant({}), pick(JUNK.slice(-2)));
    shaped = fc
      .tuple(fc.record(Object.fromEntries(fields) as object), extra)
      .map(([own, more]) => ({ ...own, ...(more as object) }));
  } else shaped = leaf(nullable, name, ids);
  const absent = isNonNullType(type)
    ? mostly(shaped, fc.constant(undefined), 40)
    : mostly(shaped, pick([undefined, undefined, null]), 1);
  return mostly(absent, pick(JUNK), 40);
}

/** Seeded values, as they are after a trip through JSON. */
export function samples(arbitrary: fc.Arbitrary<unknown>, count: number) {
  return fc
    .sample(arbitrary, { seed: SEED, numRuns: count })
    .map((value) => JSON.parse(JSON.stringify(value ?? null)) as unknown);
}
