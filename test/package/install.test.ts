import { copyFileSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { blocksOf } from "../docs/extract.js";
import { Client, op, PASSWORD } from "../support/api.js";
import { newDatabase } from "../support/database.js";
import { outcome, post } from "../support/http.js";
import { launch, SERVER_URL } from "../support/server.js";
import { project, run, tarballs } from "./projects.js";

const { whole, core } = await tarballs();
const MODULE = { "package.json": { type: "module" } };
const DECORATORS = {
  strict: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

async function expectWorkingCommand(folder: string) {
  expect(await run(folder, "npx fullclean --version")).toMatch(/^\d+\.\d+\.\d+/);
  const server = launch(
    [join(folder, "node_modules/.bin/fullclean"), "serve"],
    { PORT: "0", DATA_DIR: "own" },
    { cwd: folder },
  );
  const url = await server.printed(SERVER_URL);
  const { token } = await new Client(url).get(op.SignUpDocument, {
    input: { email: "a@example.org", name: "A", password: PASSWORD },
  });
  const user = new Client(url, token);
  expect(outcome(await user.register((await user.event()).id))).toBe("ok");
  expect(await (await fetch(url, { headers: { accept: "text/html" } })).text()).toContain("playground.js");
  expect(await (await fetch(new URL("playground.js", url))).text()).toContain("graphiql-container");
  await server.stop();
}

test.concurrent(
  "the tutorial can be followed from its own text, and the command works beside it",
  async () => {
    const text = await run(".", `tar -xzOf ${whole} package/docs/tutorial.md`);
    const [install = "", start = ""] = blocksOf(text, "sh");
    const folder = project({
      "tsconfig.json": blocksOf(text, "json")[0],
      "flights.ts": blocksOf(text).join("\n"),
    });
    copyFileSync(whole, join(folder, basename(whole)));
    const [compile = "", serve = ""] = start.split("\n");
    await run(folder, `${install}${compile}`);
    // npx would not pass the signal on that ends it.
    const flights = launch(
      serve.replace("npx ", "node_modules/.bin/").split(" "),
      { PORT: "0" },
      { cwd: folder },
    );
    const reply = await post(await flights.printed(SERVER_URL), blocksOf(text, "graphql")[0] ?? "");
    expect([reply.data, outcome(reply)]).toEqual([
      { addFlight: { code: "FC1" }, book: null },
      { "input.passengers": "FULL capacity=1 remaining=1" },
    ]);
    await flights.stop();
    await expectWorkingCommand(folder);

    const sameCopy = `import { createRequire } from "node:module";
    console.log(createRequire(import.meta.url)("fullclean").Trim === (await import("fullclean")).Trim);`;
    expect(await run(folder, `node --input-type=module -e '${sameCopy}'`)).toBe("true\n");
  },
);

// This one installs the last commit, not the working tree.
test.concurrent("installed from a git URL, the command works", async () => {
  const folder = project(MODULE);
  await run(folder, `npm install git+file://${resolve(".")}`);
  await expectWorkingCommand(folder);
});

test.concurrent.each([whole, core])("publint and arethetypeswrong pass %s", async (file) => {
  expect(await run(".", `npx publint run --strict ${file}`)).not.toMatch(/Errors|Warnings/);
  expect(await run(".", `npx attw ${file}`)).toContain("No problems found");
});

test.concurrent.each(["16.12.0", "17"])(
  "a frontend with graphql %s installs little, and generates validators",
  async (version) => {
    const folder = project({
      ...MODULE,
      "schema.graphql": readFileSync("schema/schema.graphql", "utf8"),
      "generate.js": `import { plugin } from "@fullclean/core/codegen";
      import { buildSchema } from "graphql";
      import { readFileSync } from "node:fs";
      process.stdout.write(plugin(buildSchema(readFileSync("schema.graphql", "utf8"))));`,
    });
    await run(folder, `npm install ${core} graphql@${version}`);
    expect((await run(folder, "npm ls --all --parseable")).trim().split("\n").length - 1).toBeLessThanOrEqual(
      15,
    );
    expect(Number.parseInt(await run(folder, "du -sm --apparent-size node_modules"))).toBeLessThanOrEqual(15);
    const expected = readFileSync("schema/generated/validators.ts", "utf8").replaceAll(
      "fullclean/",
      "@fullclean/core/",
    );
    expect(await run(folder, "node generate.js | tee validators.ts")).toBe(expected);
    const use = `import("./validators.js").then((m) => console.log(m.SignInInputValidator.validate({}).issues[0].code))`;
    expect(
      await run(
        folder,
        `${resolve("node_modules/.bin/esbuild")} validators.ts > validators.js; node -e '${use}'`,
      ),
    ).toBe("REQUIRED\n");
  },
);

test.concurrent("a CommonJS project on the oldest peers works under tsc, ts-node and Jest", async () => {
  const folder = project({
    "package.json": {},
    "tsconfig.json": {
      compilerOptions: { ...DECORATORS, module: "commonjs", target: "es2021" },
      files: ["app.ts"],
    },
    "app.ts": `import { ApolloServer } from "@apollo/server";
      import { buildValidatedSchema, Trim } from "@fullclean/core";
      import { validationPlugin } from "@fullclean/core/apollo";
      import { readErrors } from "@fullclean/core/client";
      import { createFromInput, InputOf, IsUnique, transactionPerMutation, withValidation } from "@fullclean/core/mikro-orm";
      import { Migrator } from "@mikro-orm/migrations";
      import { Entity, MikroORM, PrimaryKey, Property } from "@mikro-orm/postgresql";
      import { IsOptional, MaxLength } from "class-validator";
      import { Arg, Ctx, InputType, Mutation, Query, Resolver } from "type-graphql";

      @Entity() class Ship { @PrimaryKey() id!: number; @Property() @IsOptional() @Trim() @MaxLength(4) @IsUnique() name!: string }
      @InputType() class ShipInput extends InputOf(Ship, ["name"]) {}
      @Resolver() class Ships {
        @Query() ping(): boolean { return true }
        @Mutation() launch(@Arg("input") input: ShipInput, @Ctx() { em }: any): boolean { return !!createFromInput(em, Ship, input) }
      }

      export async function codes() {
        const orm = await MikroORM.init(withValidation({ entities: [Ship], extensions: [Migrator], clientUrl: process.env.DATABASE_URL }));
        await orm.schema.refreshDatabase();
        const schema = buildValidatedSchema({ resolvers: [Ships], transactions: transactionPerMutation() });
        const server = new ApolloServer({ schema, plugins: [validationPlugin()] });
        const found = [];
        for (const name of ["Argo", " Argo ", "Beagle"]) {
          const request = { query: "mutation ($name: String!) { launch(input: { name: $name }) }", variables: { name } };
          const { body } = await server.executeOperation(request, { contextValue: { em: orm.em.fork() } });
          found.push(readErrors(body.kind === "single" && body.singleResult).fields.name?.[0].code ?? "ok");
        }
        await Promise.all([server.stop(), orm.close()]);
        return found.join();
      }
      if (process.argv[2] === "print") codes().then(console.log);`,
    "app.test.js":
      'test("codes", async () => expect(await require("./app").codes()).toBe("ok,TAKEN,TOO_LONG"), 60000);',
  });
  const orm = ["core", "postgresql", "migrations"].map((name) => `@mikro-orm/${name}@6.4.0`).join(" ");
  const peers = `${orm} class-validator@0.14.0 graphql@16.12.0 type-graphql@2.0.0-rc.2 graphql-scalars@1 @apollo/server@5.0.0`;
  await run(folder, `npm install ${core} ${peers} typescript@5.9 ts-node jest @types/node@20`);
  const database = { DATABASE_URL: await newDatabase() };
  const printed = await run(
    folder,
    "npx ts-node app.ts print; npx tsc; node app.js print; npx jest",
    database,
  );
  expect(printed).toBe("ok,TAKEN,TOO_LONG\n".repeat(2));
});

test.concurrent(
  "a Yoga server needs neither Apollo nor MikroORM, and MikroORM 7 installs beside the layer",
  async () => {
    const folder = project({
      ...MODULE,
      "server.js": `import { constraintTypeDefs, enforceConstraints } from "@fullclean/core";
      import { createSchema, createYoga } from "graphql-yoga";
      import { createServer } from "node:http";
      const typeDefs = [constraintTypeDefs, "type Query { greet(name: String @constraint(minLength: 2)): String }"];
      const server = createServer(createYoga({ schema: enforceConstraints(createSchema({ typeDefs })) }));
      server.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port + "/graphql"));`,
    });
    await run(
      folder,
      `npm install ${core} graphql@16 graphql-yoga@5 type-graphql@2.0.0-rc.4 class-validator`,
    );
    expect(await run(folder, "npm ls --all --parseable")).not.toMatch(/@apollo|@mikro-orm/);
    const url = await launch([process.execPath, "server.js"], {}, { cwd: folder }).printed(SERVER_URL);
    expect(outcome(await post(url, '{ greet(name: "a") }'))).toEqual({ name: "TOO_SHORT min=2" });
    await run(folder, "npm install --dry-run @mikro-orm/core@7 @mikro-orm/postgresql@7");
  },
);
