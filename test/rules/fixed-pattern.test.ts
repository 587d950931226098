import fc from "fast-check";
import { expect, test } from "vitest";
import { fastPaths } from "../../src/rules/fast-path.js";
import { placesOf } from "../../src/rules/fixed-pattern.js";

test("a pattern of fixed length gets the verdicts of its regular expression", () => {
  const atom = fc.constantFrom(
    "a",
    "-",
    "_",
    "7",
    "\\d",
    "\\w",
    "[A-Z]",
    "[a\\d-]",
    "[--9]",
    "[^a]",
    ".",
    "|",
    "$",
  );
  const piece = fc.tuple(atom, fc.constantFrom("", "", "", "{0}", "{2}", "{1,2}", "?"));
  const text = fc.string({
    unit: fc.constantFrom("a", "Z", "7", "-", "_", ".", "\n", "\0", "á"),
    maxLength: 3,
  });
  const verdicts = new Set<boolean>();
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 3 }), fc.array(text, { minLength: 30 }), (pieces, texts) => {
      const pattern = `^${pieces.flat().join("")}$`;
      if (!placesOf(pattern)) return;
      const path = fastPaths(true)({
        fields: { text: { type: { kind: "String" }, rules: [{ name: "pattern", value: pattern }] } },
      });
      const fixed = (text: string) => path?.({ text }) !== undefined;
      expect(texts.map(fixed)).toEqual(texts.map((one) => new RegExp(pattern).test(one)));
      for (const one of texts) verdicts.add(fixed(one));
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(verdicts.size).toBe(2);
  expect(["a$", "^a", "^a\\$", ""].map(placesOf)).toEqual(Array(4).fill(undefined));
});
