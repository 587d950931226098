import { addMessages, ValidationError } from "fullclean";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import "../../src/api/shared/messages/index.js";
import { en } from "../../src/rules/messages/en.js";
import { renderMessage, type Message } from "../../src/rules/messages/render.js";
import { de, es, fr, ja, ptBR, ru, zh } from "../../src/rules/messages/translations.js";

const TRANSLATIONS = Object.entries({ de, es, fr, ja, "pt-BR": ptBR, ru, zh });
const formsOf = (message: Message = "") =>
  typeof message === "string" ? [message] : Object.values({ ...message, zero: message.other });
const slotsOf = (text = "") => [...new Set(text.match(/\{\w+\}/g))].sort();

test.each([["en", en] as const, ...TRANSLATIONS])(
  "%s has every message, with every param and plural form",
  (tag, catalogue) => {
    expect(Object.keys(catalogue)).toEqual(Object.keys(en));
    const rules = new Intl.PluralRules(tag);
    const categories = [...new Set(Array.from({ length: 200 }, (_, count) => rules.select(count)))];
    for (const [key, message] of Object.entries(catalogue)) {
      for (const form of formsOf(message))
        expect([key, slotsOf(form)]).toEqual([key, slotsOf(formsOf(en[key]).at(-1))]);
      if (typeof message !== "string" && !message.zero)
        expect(Object.keys(message)).toEqual(expect.arrayContaining(categories));
    }
  },
);

test("every documented code has a message of its own in every language", () => {
  const table = readFileSync("docs/errors.md", "utf8").split("## Codes")[1]?.split("\n## ")[0] ?? "";
  const codes = [...table.matchAll(/^\| `([A-Z_]+)`/gm)].map(([, code = ""]) => code);
  expect(codes).toEqual(
    expect.arrayContaining(
      Object.keys(en).filter((key) => !/\.|^(SUMMARY|INVALID|NETWORK_ERROR)$/.test(key)),
    ),
  );
  for (const code of codes) {
    const texts = ["en", ...TRANSLATIONS.map(([tag]) => tag)].map((tag) => renderMessage({ code }, tag));
    expect([code, new Set(texts).size]).toEqual([code, 8]);
    expect(texts[0]).not.toBe(en.INVALID);
  }
});

test("plurals and numbers follow the language", () => {
  const tooLong = (max: number, tag: string) => renderMessage({ code: "TOO_LONG", params: { max } }, tag);
  expect([1, 2, 5, 21].map((max) => tooLong(max, "ru").split(" ").at(-1))).toEqual([
    "символ.",
    "символа.",
    "символов.",
    "символ.",
  ]);
  expect([tooLong(1, "en"), tooLong(5000, "de")]).toEqual([
    "Use at most 1 character.",
    "Verwenden Sie höchstens 5.000 Zeichen.",
  ]);
});

test("a code's new message replaces its narrower ones, and a param is never read as a template", () => {
  addMessages("en", { INVALID_FORMAT: "Not a {format}." });
  const error = new ValidationError([
    { path: ["a"], code: "INVALID_FORMAT", params: { format: "email" } },
    { path: ["__proto__"], code: "TOO_SIMILAR", params: { similarTo: "{format} $&" } },
  ]);
  expect(Object.values(error.fields).map(([first]) => first?.message)).toEqual([
    "Not a email.",
    'This is too similar to "{format} $&".',
  ]);
});
