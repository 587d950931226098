import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { typeErrors } from "../support/typescript.js";
import { blocksOf, excerptsOf, GENERATED } from "./extract.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path: string) => readFileSync(path, "utf8");
const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading = ""]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
const squeezed = (code: string) => code.replace(/,?\s+/g, "");

test("the code in the docs compiles", () => {
  expect(typeErrors(readdirSync(GENERATED).map((name) => join(GENERATED, name)))).toEqual([]);
});

test("the tutorial has the whole of its example", () => {
  expect(blocksOf(read("docs/tutorial.md")).join("\n")).toBe(read("examples/own-api/flights.ts"));
});

test.each(PAGES)("the excerpts in %s are the source's, and its links lead somewhere", (page) => {
  for (const { path, parts } of excerptsOf(read(page))) {
    for (const part of parts) expect(squeezed(read(path))).toContain(squeezed(part));
  }
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each(["fullclean", "fullclean/apollo", "fullclean/mikro-orm", "fullclean/client"])(
  "every export of %s is in the docs",
  async (entry) => {
    const manual = PAGES.map(read).join("\n");
    const names = Object.keys((await import(entry)) as object);
    expect(names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
  },
);
