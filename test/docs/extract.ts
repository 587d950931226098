import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

export const GENERATED = "test/docs/generated";

export const blocksOf = (markdown: string, language = "ts") =>
  [...markdown.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(
    (match) => match[1] ?? "",
  );

/**
 * Makes a test file of each page that has TypeScript. The blocks before the first heading are the file's top, and
 * each section with a block is a test, named by its heading. A block that starts with a path is an excerpt of that
 * file, and is compared with it instead. The package tests follow the tutorial.
 */
export function extractDocs() {
  rmSync(GENERATED, { recursive: true, force: true });
  mkdirSync(GENERATED, { recursive: true });
  for (const page of readdirSync("docs").filter((name) => name.endsWith(".md") && name !== "tutorial.md")) {
    const [top = "", ...sections] = readFileSync(`docs/${page}`, "utf8").split(/^## /m);
    const imports: string[] = [];
    const codeOf = (text: string) =>
      blocksOf(text)
        .filter((block) => !EXCERPT.test(block))
        .join("\n")
        .replace(/^import [^;]*;\n/gm, (line) => (imports.push(line), ""));
    const tests = sections.flatMap((section) => {
      const code = codeOf(section);
      return code ? `test(${JSON.stringify(section.split("\n")[0])}, async () => {\n${code}});\n` : [];
    });
    const shared = codeOf(top);
    if (tests.length === 0) continue;
    const helpers = 'import { accepted, codesOf, database, refused, serve } from "../../support/layer.js";\n';
    const head = [
      'import "reflect-metadata";\nimport { expect, test } from "vitest";\n',
      helpers,
      ...new Set(imports),
    ];
    writeFileSync(`${GENERATED}/${page.replace(".md", ".test.ts")}`, [...head, shared, ...tests].join("\n"));
  }
}

const EXCERPT = /^\/\/ ((?:src|examples)\/\S+)\n/;

export function excerptsOf(markdown: string) {
  return [...markdown.matchAll(/^```tsx?\n(.*?)^```/gms)].flatMap(([, block = ""]) => {
    const path = EXCERPT.exec(block)?.[1];
    return path ? { path, parts: block.replace(EXCERPT, "").split(/^\s*\/\/ …\n/m) } : [];
  });
}
