import { generate } from "@graphql-codegen/cli";
import { constraintTypeDefs, type Validator } from "fullclean";
import { plugin } from "fullclean/codegen";
import { buildSchema } from "graphql";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import type { ZodType } from "zod";
import { person, startApi } from "../support/api.js";
import { unique } from "../support/database.js";
import { typeErrors } from "../support/typescript.js";

const { server } = await startApi();

async function generated(schema: string, name: string, config: object) {
  const [file] = (await generate(
    { schema, silent: true, config, generates: { "out.ts": { plugins: [name] } } },
    false,
  )) as { content: string }[];
  return file?.content ?? "";
}

/** Writes a module where it can import the project's packages. */
function moduleOf(code: string) {
  const path = resolve(`test/.build/${unique()}.ts`);
  mkdirSync("test/.build", { recursive: true });
  writeFileSync(path, code);
  return path;
}

test("a running server's /schema.graphql gives the committed validators, and its introspection gives advice", async () => {
  const from = (path: string) =>
    generated(new URL(path, server.url).href, resolve("dist/src/codegen/index.js"), {});
  expect(await from("/schema.graphql")).toBe(readFileSync("schema/generated/validators.ts", "utf8"));
  await expect(from("/graphql")).rejects.toThrow("Introspection has none");
});

test("odd schemas give code that compiles, keeps their text as text, and lists what it cannot check", async () => {
  const hostile = JSON.stringify('*/ `${globalThis.x = 1}` \\ " \u2028 */');
  const code = plugin(
    buildSchema(`${constraintTypeDefs}
      scalar Money
      ${hostile} enum Tone { ${hostile} LOW }
      input Node {
        ${hostile} text: String = ${hostile} @constraint(startsWith: ${hostile}, errorMessage: ${hostile})
        iban: String @constraint(format: "iban")
        price: Money
        tone: Tone
        children: [Node!]
      }
      input Pick { bins: [Int] = [] } input Required { a: Int } input Array { a: Int }
      type Query { f(node: Node): Int }`),
  );
  const path = moduleOf(
    `${code}\nexport const paths: NodePath[] = ["text", "children.0.text"];\n// @ts-expect-error\nexport const wrong: NodePath = "txet";`,
  );
  expect(typeErrors([path, "schema/generated/validators.ts"])).toEqual([]);
  const { NodeValidator, NodeServerOnly } = (await import(path)) as {
    NodeValidator: Validator;
    NodeServerOnly: object;
  };
  expect(NodeServerOnly).toEqual({ iban: ["INVALID_FORMAT"], price: ["INVALID_TYPE"] });
  expect(NodeValidator.validate({ children: [{ text: "" }] })).toMatchObject({
    issues: [{ path: ["children", 0, "text"], message: JSON.parse(hostile) as string }],
  });
});

test("graphql-codegen-typescript-validation-schema makes working Zod schemas, with the mapping in the docs", async () => {
  const config = JSON.parse(
    /```json\n(\{\n {2}"schema": "zod[^`]*)```/.exec(readFileSync("docs/frontends.md", "utf8"))?.[1] ?? "",
  ) as object;
  const code = await generated("schema/schema.graphql", "typescript-validation-schema", config);
  const schemas = (await import(moduleOf(code))) as Record<string, () => ZodType>;
  for (const [name, make] of Object.entries(schemas))
    if (name.endsWith("InputSchema")) expect(make().safeParse(1).success).toBe(false);
  const paths = (name: string, value: object) =>
    schemas[name]?.()
      .safeParse(value)
      .error?.issues.map(({ path }) => path.join("."))
      .sort();
  expect(paths("RegisterInputSchema", { eventId: "1", attendees: [person()] })).toBeUndefined();
  expect(paths("RegisterInputSchema", { eventId: "1", attendees: [] })).toEqual(["attendees"]);
  expect(
    paths("RegisterInputSchema", { eventId: "1", attendees: [{ name: "n".repeat(101), email: "x" }] }),
  ).toEqual(["attendees.0.email", "attendees.0.name"]);
  expect(paths("CreateReviewInputSchema", { eventId: "1", score: 6 })).toEqual(["score"]);
  expect(paths("UpdateEventInputSchema", { slug: "a--b", tags: ["fine"] })).toEqual(["slug"]);
  expect(paths("UpdateProfileInputSchema", { phone: "+4930123456" })).toBeUndefined();
});
