import fc from "fast-check";
import { createValidator } from "fullclean/client";
import { expect, test } from "vitest";
import type { Normalization } from "../../src/rules/spec.js";
import { SEED } from "../support/arbitrary.js";

function normalizer(normalize: Normalization) {
  const { validate } = createValidator<{ text: string }>({
    fields: { text: { type: { kind: "String" }, normalize } },
  });
  return (text: string) => (validate({ text }) as { value: { text: string } }).value.text;
}

test("the digits of every numbering system keep their values", () => {
  const written = Intl.supportedValuesOf("numberingSystem")
    .map((numberingSystem) => (9876543210).toLocaleString("en", { numberingSystem, useGrouping: false }))
    .filter((text) => /^\p{Nd}+$/u.test(text));
  expect(written.length).toBeGreaterThan(60);
  expect(new Set(written.map(normalizer({ asciiDigits: true })))).toEqual(new Set(["9876543210"]));
});

test.each([
  [{ asciiDigits: true }, "＋Ａｂ－１ ½ ² ① 三 ｶ ～", "+Ab-1 ½ ² ① 三 ｶ ~"],
  [{ asciiDigits: true, remove: "-" }, "１－２", "12"],
  [{ lowerCase: true }, "İ", "i\u0307"],
  [{ plainI: true, lowerCase: true }, "İ I\u0307 I ı Ï Ż i\u0307", "i i i ı ï ż i\u0307"],
  [{ plainI: true, upperCase: true }, "İ i\u0307 ı", "I I I"],
])("%j makes %j into %j", (steps, typed, expected) => {
  expect(normalizer(steps)(typed)).toBe(expected);
});

test.each([{ lowerCase: true }, { upperCase: true }])(
  "with %j, an entity leaves what its input has made",
  (casing) => {
    const normalize = normalizer({ asciiDigits: true, trim: true, plainI: true, nfc: true, ...casing });
    const unit = fc.constantFrom(...Array.from("İIiı\u0307\u0301Ｉｉ１٢ z"));
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        expect(normalize(normalize(text))).toBe(normalize(text));
      }),
      { seed: SEED, numRuns: 2000 },
    );
  },
);
