import { isEmail, isIP } from "class-validator";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isMultipleOf, roundDecimal } from "../../src/rules/decimal.js";
import { formatTest } from "../../src/rules/formats.js";
import { hasHiddenCharacter } from "../../src/rules/text.js";

const CASES: Record<string, [valid: string[], invalid: string[]]> = {
  email: [
    [
      "a@b.co",
      "first.last+tag@sub.example.org",
      '"with space"@example.org',
      "o'neil@example.org",
      "用户@例子.中国",
    ],
    [
      "",
      "a@b",
      "a..b@c.org",
      ".a@c.org",
      "a@-c.org",
      "a@c.org\n",
      "a\u00a0@c.org",
      "a@c\u200d.org",
      `${"a".repeat(65)}@c.org`,
      "a@[1.2.3.4]",
    ],
  ],
  uri: [
    [
      "https://u:p@a.org:1/b?c=%20#d/?",
      "mailto:a@b.org",
      "urn:x:y",
      "ldap://[2001:db8::7]/c",
      "file:///etc",
      "a:",
    ],
    [
      "",
      "a.org",
      "//a.org",
      "1a:b",
      "http://a b",
      "http://é.org",
      "http://a/%zz",
      "http://a:x",
      "http://[::g]",
      "a:b#c#d",
      "a:[b]",
      "a:b\n",
    ],
  ],
  url: [
    ["http://a.org", "HTTPS://münchen.de/Straße?q=1#x", "https://10.0.0.1:8080", "https://[::1]/"],
    [
      "https://",
      "https://a",
      "https://a..org",
      "https://u@a.org",
      "https:a.org",
      "https:///a.org",
      "https://a.org\\b",
      "https://a.org:99999",
    ],
  ],
  uuid: [
    ["9B2C7F4E-3a1d-4c8e-9f6a-2b7d5e8c1a3f", "00000000-0000-0000-0000-000000000000"],
    ["9b2c7f4e3a1d4c8e9f6a2b7d5e8c1a3f", "{}"],
  ],
  date: [
    ["2020-02-29", "0001-01-01"],
    ["2021-02-29", "1900-02-29", "2020-13-01", "2020-1-1", "20200101", "2020-01-01\n", "২০২০-01-01"],
  ],
  "date-time": [
    [
      "2020-01-01T00:00:00Z",
      "2020-01-01t23:59:59.123456789z",
      "1998-12-31T23:59:60Z",
      "1998-12-31T15:59:60-08:00",
    ],
    [
      "2020-01-01T00:00:00",
      "2020-01-01 00:00:00Z",
      "2020-01-01T24:00:00Z",
      "1998-12-31T22:59:60Z",
      "2020-01-01T00:00:00+24:00",
    ],
  ],
  ipv4: [
    ["0.0.0.0", "255.255.255.255"],
    ["256.0.0.1", "01.2.3.4", "1.2.3", "1.2.3.4\n"],
  ],
  ipv6: [
    ["::", "::1", "1:2:3:4:5:6:7:8", "::ffff:1.2.3.4"],
    ["1::2::3", "12345::", "1:2:3:4:5:6:7", "::1%lo", "1.2.3.4"],
  ],
  byte: [
    ["", "YQ==", "YWI=", "YWJj"],
    ["YQ", "Y===", "YQ==YQ==", "Y-_=", "YQ==\n"],
  ],
};

test.each(Object.entries(CASES))("the format %s", (name, [valid, invalid]) => {
  expect([...valid, ...invalid].filter(formatTest(name))).toEqual(valid);
});

const joined = (pieces: string[], maxLength: number) =>
  fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength, size: "max" })
    .map((parts) => parts.join(""));

test("emails get class-validator's verdict, for every character in each part and for random mixtures", () => {
  const units = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).filter(
    (unit) => !/\p{Cs}/u.test(unit),
  );
  const word = joined(
    ["a", "Z", "1", "-", "_", ".", "é", "😀", '"', "\\", " ", "@", "xn", "a".repeat(31), "中".repeat(21)],
    4,
  );
  const mixtures = fc.sample(fc.tuple(word, word, word, fc.boolean()), { seed: 1, numRuns: 50_000 });
  const texts = [
    ...units.flatMap((unit) => [
      `${unit}@b.co`,
      `"${unit}"@b.co`,
      `"\\${unit}"@b.co`,
      `a@${unit}.co`,
      `a@b.c${unit}`,
    ]),
    ...mixtures.map(([local, name, top, isQuoted]) => `${isQuoted ? `"${local}"` : local}@${name}.${top}`),
  ];
  const theirs = (text: string) => isEmail(text) && !hasHiddenCharacter(text) && !/^"@[^@]*$/.test(text);
  expect(texts.filter((text) => formatTest("email")(text) !== theirs(text))).toEqual([]);
});

test.each([
  [4, joined(["0.", "1.", "01.", "25.", "255.", "256.", "199", "0", "."], 5)],
  [6, joined(["::", "1:", "1:2:3:", "ffff:", "0000:", "12345", "a", ":", "1.2.3.4", "1.2.3.04", "1.2.3"], 7)],
] as const)("IPv%i addresses get class-validator's verdict", (version, text) => {
  const texts = fc.sample(text, { seed: 1, numRuns: 30_000 });
  const valid = texts.filter((one) => isIP(one, version));
  expect(valid.length).toBeGreaterThan(50);
  expect(texts.filter(formatTest(`ipv${version}`))).toEqual(valid);
});

test.each([
  [1.005, 2, 1.01],
  [-1.005, 2, -1.01],
  [2.5, 0, 3],
  [-0.004, 2, 0],
  [1e-7, 5, 0],
  [5e-324, 2, 0],
  [1e21, 2, 1e21],
  [9.995, 2, 10],
])("%d to %d decimals is %d", (value, decimals, rounded) => {
  expect(roundDecimal(value, decimals)).toBe(rounded);
});

test("multiples are judged on the decimal digits", () => {
  expect([
    isMultipleOf(0.3, 0.1),
    isMultipleOf(0, 7),
    isMultipleOf(1e308, 1e-300),
    isMultipleOf(-0.35, 0.1),
  ]).toEqual([true, true, true, false]);
});
