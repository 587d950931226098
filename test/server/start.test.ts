import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readSettings } from "../../src/server/settings.js";
import { brokenInvariants, Client, op, PASSWORD, people } from "../support/api.js";
import { databaseOfRelease, newDatabase, sql } from "../support/database.js";
import { outcome, times } from "../support/http.js";
import { fullclean, startServer } from "../support/server.js";

test.each([
  ["PORT", "80a"],
  ["PORT", "65536"],
  ["HOST", "a b"],
  ["DATABASE_URL", "mysql://user:hunter2@host/db"],
  ["DATABASE_POOL_SIZE", "1"],
  ["CORS_ORIGINS", "https://a.org/path"],
  ["RATE_LIMIT", "-1"],
  ["TRUSTED_PROXIES", "true"],
  ["LOG_LEVEL", "loud"],
])("%s=%s is refused by name, without its value", (name, value) => {
  expect(() => readSettings({ [name]: value })).toThrow(
    new RegExp(`^${name} cannot be used: it must be (?!.*hunter2)`),
  );
});

test("the command says what it does, and what is wrong", async () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };
  expect(await fullclean(["--version"])).toEqual({ code: 0, output: `${version}\n` });
  expect((await fullclean(["--help"])).output).toMatch(/serve[^]*migrate[^]*schema/);
  expect(await fullclean(["constructor"])).toMatchObject({
    code: 2,
    output: expect.stringContaining('no command "constructor"') as unknown,
  });
  expect((await fullclean(["schema"])).output).toBe(readFileSync("schema/schema.graphql", "utf8"));
  expect(await fullclean(["serve"], { BANNED_WORDS_FILE: "missing.txt" })).toMatchObject({
    code: 1,
    output: expect.stringMatching(/^BANNED_WORDS_FILE cannot be used/) as unknown,
  });
});

test("a database that cannot be reached, or in which the rules would not hold, is refused", async () => {
  const refusal = async (DATABASE_URL: string) => (await fullclean(["migrate"], { DATABASE_URL })).output;
  const missing = Object.assign(new URL(process.env.TEST_DATABASE_URL ?? ""), { pathname: "missing" }).href;
  // A pooler keeps the reason to itself.
  const reason = process.env.TEST_POOLED ? "." : ".*missing";
  expect(await refusal(missing)).toMatch(
    new RegExp(`^The database of DATABASE_URL cannot be reached: ${reason}`),
  );
  expect(
    await refusal(
      await newDatabase("template template0 encoding 'SQL_ASCII' locale 'C' locale_provider libc"),
    ),
  ).toContain("must be UTF-8");
  expect(await refusal(await newDatabase("template template0 locale 'C' locale_provider libc"))).toContain(
    "ASCII letters only",
  );
});

test.runIf(process.env.TEST_POOLED)(
  "behind a pooler, a setting that a connection needs is asked for",
  async () => {
    const { output } = await fullclean(["migrate"], { DATABASE_URL: `${await newDatabase()}?schema=app` });
    expect(output).toMatch(/as behind a pooler; run ALTER ROLE CURRENT_USER SET search_path = "app"\.\n$/);
  },
);

test("servers that start together migrate once, and refuse a busy port and a newer database", async () => {
  const DATABASE_URL = await newDatabase();
  const servers = await Promise.all(times(3, () => startServer({ DATABASE_URL })));
  expect(servers.filter(({ output }) => output().includes('"migrated"'))).toHaveLength(1);
  expect(await sql(DATABASE_URL, "select from mikro_orm_migrations")).toHaveLength(
    readdirSync("src/migrations").length,
  );

  const PORT = new URL(servers[0]?.url ?? "").port;
  expect(await fullclean(["serve"], { DATABASE_URL, PORT })).toMatchObject({
    code: 1,
    output: expect.stringContaining(`PORT ${PORT} is in use`) as unknown,
  });
  await sql(DATABASE_URL, "insert into mikro_orm_migrations (name) values ('Migration29990101000000')");
  expect(await fullclean(["serve"], { DATABASE_URL })).toMatchObject({
    code: 1,
    output: expect.stringContaining("The database is newer than this server") as unknown,
  });
});

test.each(readdirSync("test/fixtures").filter((name) => name.endsWith(".sql")))(
  "the data of %s migrates, and is whole",
  async (name) => {
    const DATABASE_URL = await databaseOfRelease(name.replace(".sql", ""));
    const stranger = new Client((await startServer({ DATABASE_URL })).url);
    const { token } = await stranger.get(op.SignInDocument, {
      input: { email: "ada@example.org", password: PASSWORD },
    });
    const ada = new Client(stranger.url, token);

    const stored = JSON.parse(readFileSync(`test/fixtures/${name.replace(".sql", ".json")}`, "utf8")) as {
      query: string;
      apiKey: string;
      data: object;
    };
    expect((await ada.send(stored.query)).data).toEqual(stored.data);
    expect((await new Client(ada.url, stored.apiKey).get(op.MeDocument)).email).toBe("ada@example.org");
    const { id } = await ada.get(op.EventDocument, { slug: "supper" });
    expect(outcome(await ada.register(id, people(2), "vip1"))).toEqual({
      "input.attendees": "FULL capacity=3 remaining=1",
      "input.inviteCode": "FULL capacity=3 remaining=1",
    });
    expect(await brokenInvariants(DATABASE_URL)).toEqual([]);
  },
);

test("the registrations of 0.1.0 get their attendees' names, and its cancelled events stay as they were", async () => {
  const DATABASE_URL = await databaseOfRelease("0.1.0");
  const stranger = new Client((await startServer({ DATABASE_URL })).url);
  const { apiKey } = JSON.parse(readFileSync("test/fixtures/0.1.0.json", "utf8")) as { apiKey: string };
  const ada = new Client(stranger.url, apiKey);
  expect((await ada.send("{ me { registrations { nodes { name } } } }")).data).toEqual({
    me: { registrations: { nodes: [{ name: "Ada" }, { name: "Иван" }] } },
  });
  const { nodes } = await stranger.get(op.EventsDocument);
  expect(nodes.map(({ slug }) => slug)).toEqual(["supper", "called-off"]);
  expect(await ada.try(op.DeleteEventDocument, { id: nodes[1]?.id })).toEqual({ id: "LOCKED" });
});

test.each(["0.2.0", "0.3.0"])(
  "accounts of %s at several spellings of an email each still sign in, and a lone one does at any",
  async (version) => {
    const DATABASE_URL = await databaseOfRelease(version);
    const twins = [
      "twin@bücher.example",
      "twin@xn--bcher-kva.example",
      "İpek@example.org",
      "ipek@example.org",
      "κωστας.π@example.gr",
      "ΚΩΣΤΑΣ.Π@example.gr",
    ];
    const lone = ["o'?lone@bücher.example", "İsmail@İzmir.example", "νικος.π@example.gr"];
    const stored = [...twins, ...lone].map((email) => email.toLowerCase());
    await sql(
      DATABASE_URL,
      `insert into account (email, name, password_hash)
       select given, 'N', password_hash from account, unnest($1::text[]) given where email = 'ada@example.org'`,
      [stored],
    );
    const stranger = new Client((await startServer({ DATABASE_URL })).url);
    const signIn = (email: string) =>
      stranger.get(op.SignInDocument, { input: { email, password: PASSWORD } });
    const typed = [...twins, "o'?lone@xn--bcher-kva.example", "ismail@izmir.example", "ΝΙΚΟΣ.Π@example.gr"];
    const sessions = await Promise.all(typed.map(signIn));
    expect(sessions.map(({ account }) => account.email)).toEqual(stored);

    for (const email of ["İsmail@İzmir.example", "grace@exªmple.org"]) {
      expect(
        await stranger.try(op.SignUpDocument, { input: { email, name: "N", password: PASSWORD } }),
      ).toEqual({
        "input.email": "TAKEN",
      });
    }
    const dotted = new Client(stranger.url, sessions[2]?.token);
    expect(await dotted.try(op.UpdateProfileDocument, { input: { email: stored[2], name: "M" } })).toBe("ok");
    const ada = new Client(stranger.url, (await signIn("ada@example.org")).token);
    const { id: eventId } = await ada.get(op.EventDocument, { slug: "supper" });
    const { organizers } = await ada.get(op.AddOrganizerDocument, { eventId, email: "İpek@example.org" });
    expect(organizers.map(({ id }) => id)).toContain(sessions[2]?.account.id);
  },
);

test.each([
  ["deletes itself", `mutation { deleteAccount(password: "${PASSWORD}") }`],
  ["moves", `mutation { updateProfile(input: { email: "else@example.org" }) { id } }`],
])("when one of two accounts at an email's spellings %s, the other has them all", async (_, leave) => {
  const DATABASE_URL = await databaseOfRelease("0.4.0");
  const stranger = new Client((await startServer({ DATABASE_URL })).url);
  const input = { email: "ipek@example.org", password: PASSWORD };
  const { token } = await stranger.get(op.SignInDocument, { input });
  expect(outcome(await new Client(stranger.url, token).send(leave))).toBe("ok");

  expect((await stranger.get(op.SignInDocument, { input })).account.email).toBe("i\u0307pek@example.org");
  expect(
    await stranger.try(op.SignUpDocument, { input: { ...input, email: "İpek@example.org", name: "N" } }),
  ).toEqual({
    "input.email": "TAKEN",
  });
});
