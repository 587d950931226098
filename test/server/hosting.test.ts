import { execFileSync } from "node:child_process";
import { chownSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { inspectDatabase } from "../../src/server/database/inspect.js";
import { EmbeddedPostgres } from "../../src/server/postgres/embedded.js";
import { brokenInvariants, Client, newUser, op, PASSWORD, people, venueInput } from "../support/api.js";
import {
  connect,
  newDatabase,
  newRole,
  sql,
  unique,
  until,
  untilBlocked,
  withUrl,
} from "../support/database.js";
import { outcome, tally, times } from "../support/http.js";
import { databaseProxy } from "../support/proxy.js";
import { fullclean, startServer, temporaryFolder } from "../support/server.js";

const inSchema = (url: string, path: string) => withUrl(url, { options: `-c search_path=${path}` });
const setOn = (url: string, setting: string) =>
  sql(url, `alter database ${new URL(url).pathname.slice(1)} set ${setting}`);

/** The one line with which the start is refused. */
async function refusal(DATABASE_URL: string) {
  const { code, output } = await fullclean(["migrate"], { DATABASE_URL });
  expect([code, output]).toEqual([1, expect.stringMatching(/^.+\n$/)]);
  return output;
}

/** Serves the database, and tries what depends on its settings: triggers, extensions and dates. */
async function expectWorking(DATABASE_URL: string, sqlUrl = DATABASE_URL) {
  const server = await startServer({ DATABASE_URL });
  const user = await newUser(server.url, sqlUrl);
  const venue = await user.venue({ name: "Большой зал" });
  const dates = { startsAt: "0001-01-01T00:00:00.000Z", endsAt: "9999-12-31T23:59:59.999Z" };
  const first = await user.event({ ...dates, capacity: 1, venueId: venue.id, tags: ["a"] });
  const second = await user.event({ startsAt: "2100-02-03T04:05:06.789Z", endsAt: "2100-03-02T00:00:00Z" });
  expect((await user.get(op.EventsDocument)).nodes).toEqual([first, second]);
  expect([
    outcome(await user.register(first.id)),
    outcome(await user.register(first.id)),
    await user.try(op.CreateVenueDocument, { input: venueInput({ name: "Большой залл" }) }),
  ]).toEqual([
    "ok",
    { "input.attendees": "FULL capacity=1 remaining=0" },
    { "input.name": "TOO_SIMILAR similarTo=Большой зал" },
  ]);
  expect(await brokenInvariants(sqlUrl)).toEqual([]);
  await server.stop();
}

describe("schemas", () => {
  const tablesIn = async (url: string, schema: string) =>
    (await sql(url, "select from pg_tables where schemaname = $1", [schema])).length;

  test("a search_path has all of the tables, the migrations' too", async () => {
    const url = await newDatabase();
    await sql(url, "create schema app");
    await setOn(url, "search_path = app");
    await expectWorking(url);
    expect(await tablesIn(url, "public")).toBe(0);
  });

  test("?schema= makes its schema, whatever the name", async () => {
    const url = await newDatabase();
    await expectWorking(withUrl(url, { schema: "My App" }), inSchema(url, '"My\\ App"'));
    expect(await tablesIn(url, "public")).toBe(0);
  });

  test("a second schema is migrated and served beside the first", async () => {
    const url = await newDatabase();
    await fullclean(["migrate"], { DATABASE_URL: url });
    await sql(url, "create schema second");
    expect(await refusal(inSchema(url, "second,public"))).toContain(
      "starts with second but finds Fullclean's tables in public",
    );
    expect(await refusal(inSchema(url, "missing"))).toContain("search_path (missing) has no schema");
    await expectWorking(inSchema(url, "second"));
    expect(await sql(url, "select from public.event")).toEqual([]);
  });

  test("data that 0.1.0 stored in public, with its migrations' table in the URL's schema, opens", async () => {
    const url = await newDatabase();
    await sql(
      url,
      `${readFileSync("test/fixtures/0.1.0.sql", "utf8")};
       create schema another; create table another.mikro_orm_migrations as select 'Theirs' as name;
       create schema app; alter table public.mikro_orm_migrations set schema app`,
    );
    const stranger = new Client((await startServer({ DATABASE_URL: url })).url);
    expect((await stranger.get(op.EventsDocument)).nodes).toHaveLength(2);
    expect([await tablesIn(url, "app"), await tablesIn(url, "another")]).toEqual([0, 1]);
  });

  test("data that 0.1.0 stored in a schema, with its migrations' table in public, opens", async () => {
    const url = await newDatabase();
    const dump = readFileSync("test/fixtures/0.1.0.sql", "utf8");
    await sql(
      url,
      `${dump}; alter schema public rename to app; create schema public;
       alter table app.mikro_orm_migrations set schema public`,
    );
    expect(await refusal(url)).toContain("lists migrations, but the tables are not in public");
    const stranger = new Client((await startServer({ DATABASE_URL: inSchema(url, "app") })).url);
    expect((await stranger.get(op.EventsDocument)).nodes).toMatchObject([
      { slug: "supper", seatsTaken: 2 },
      { slug: "called-off" },
    ]);
    expect(await tablesIn(url, "public")).toBe(0);
  });

  test("/readyz is 503 without the tables", async () => {
    const url = await newDatabase();
    const server = await startServer({ DATABASE_URL: url });
    await sql(url, "alter schema public rename to elsewhere");
    expect((await fetch(new URL("/readyz", server.url))).status).toBe(503);
  });
});

describe("a database's defaults", () => {
  test.each(["America/New_York", "Pacific/Kiritimati"])("another DateStyle, in %s", async (zone) => {
    const url = await newDatabase();
    await setOn(url, "DateStyle = 'SQL, DMY'");
    await setOn(url, `TimeZone = '${zone}'`);
    await expectWorking(url);
  });

  describe("repeatable read", async () => {
    const url = await newDatabase();
    await setOn(url, "default_transaction_isolation = 'repeatable read'");

    test("servers that start together migrate once", async () => {
      const gate = await connect(url);
      await gate.query("select pg_advisory_lock(hashtext('fullclean migrations'))");
      const results = Promise.all(times(2, () => fullclean(["migrate"], { DATABASE_URL: url })));
      await untilBlocked(url, 2);
      await gate.end();
      expect((await results).map(({ output }) => output).sort()).toEqual([
        expect.stringMatching(/^Applied /),
        "The database is up to date.\n",
      ]);
    });

    test("an event does not outgrow its venue, and failed sign-ins all count", async () => {
      const server = await startServer({ DATABASE_URL: url });
      const user = await newUser(server.url, url);
      const venue = await user.venue();
      const { id } = await user.event({ venueId: venue.id });
      const signIn = () => user.send(op.SignInDocument, { input: { email: user.email, password: PASSWORD } });
      await signIn();

      const gate = await connect(url);
      await gate.query("begin; lock table event, sign_in_failure in share mode");
      const growth = user.update(id, { capacity: 80 });
      await untilBlocked(url, 1);
      const shrinking = user.send(op.UpdateVenueDocument, { id: venue.id, input: { capacity: 20 } });
      const failures = Promise.all(times(3, signIn));
      await untilBlocked(url, 5);
      await gate.end();
      expect([outcome(await growth), outcome(await shrinking), tally(await failures)]).toEqual([
        "ok",
        { "input.capacity": "TOO_SMALL min=80" },
        { UNAUTHENTICATED: 3 },
      ]);
      expect(await sql(url, "select distinct count from sign_in_failure")).toEqual([{ count: 4 }]);
    });
  });

  test("a ctype of C under ICU, and a database that is read-only, are refused", async () => {
    const icu = await newDatabase("template template0 locale_provider icu icu_locale 'en' locale 'C'");
    expect(await refusal(icu)).toMatch(/LC_CTYPE is C.*a locale such as C\.UTF-8/);
    const readOnly = await newDatabase();
    await setOn(readOnly, "default_transaction_read_only = on");
    expect(await refusal(readOnly)).toContain("it is read-only; name the primary");
  });
});

describe("a role that is no administrator", () => {
  test("is told what to ask for, and then works with extensions in another schema", async () => {
    const adminUrl = await newDatabase();
    const { role, url } = await newRole(adminUrl);
    await sql(adminUrl, `grant create on schema public to ${role}`);
    expect(await refusal(url)).toMatch(/permission denied to create extension.*Have an administrator create/);
    await sql(
      adminUrl,
      "create schema extensions; create extension btree_gist schema extensions; create extension pg_trgm schema extensions",
    );
    expect(await refusal(url)).toContain("GRANT USAGE ON SCHEMA extensions");
    await sql(adminUrl, `grant usage on schema extensions to ${role}`);
    await expectWorking(url);
  });

  test("with one connection, is told that migrating takes two", async () => {
    const { url } = await newRole(await newDatabase(), "connection limit 1");
    expect(await refusal(url)).toContain("Allow the role two at once");
  });

  test("with fewer connections than the pool has, every mutation is answered", async () => {
    const adminUrl = await newDatabase();
    const { role, url } = await newRole(adminUrl, "connection limit 3");
    await sql(adminUrl, `alter database ${new URL(url).pathname.slice(1)} owner to ${role}`);
    const user = await newUser((await startServer({ DATABASE_URL: url })).url, adminUrl);
    const { id } = await user.event({ capacity: 100 });
    expect(tally(await Promise.all(times(40, () => user.register(id, people(2)))))).toEqual({ ok: 40 });
  });
});

test("a Unix socket that is gone is an outage, and stops a start", async () => {
  const url = await newDatabase();
  const proxy = await databaseProxy(url, temporaryFolder());
  // libpq ignores sslmode on a socket.
  const user = await newUser((await startServer({ DATABASE_URL: `${proxy.url}&sslmode=require` })).url, url);
  const { id } = await user.event();
  proxy.close();
  await until(async () => !(await fetch(new URL("/readyz", user.url))).ok);
  expect([outcome(await user.register(id)), await user.try(op.EventsDocument)]).toEqual([
    "SERVICE_UNAVAILABLE",
    "SERVICE_UNAVAILABLE",
  ]);
  expect(await refusal(proxy.url)).toMatch(/cannot be reached: connect ENOENT .*that PostgreSQL runs there/);
});

describe("sslmode", async () => {
  const folder = temporaryFolder();
  const postgres = await EmbeddedPostgres.start(folder);
  afterAll(() => postgres.stop());
  const data = join(folder, "postgres/data");
  const certificate = (name: string) => {
    const [key, file] = [join(data, `${name}.key`), join(data, `${name}.crt`)];
    const options = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=db.example";
    execFileSync("openssl", [...options.split(" "), "-keyout", key, "-out", file], { stdio: "ignore" });
    chownSync(key, statSync(data).uid, statSync(data).gid);
    return file;
  };
  const [own, foreign] = [certificate("server"), certificate(unique())];

  /** Whether the connection that the parameters lead to is encrypted, or why there is none. */
  const tlsWith = async (parameters: Record<string, string>) => {
    try {
      const { url } = await inspectDatabase(withUrl(postgres.url, parameters), { embedded: false });
      return (await sql(url, "select ssl from pg_stat_ssl where pid = pg_backend_pid()"))[0]?.ssl;
    } catch (error) {
      return (error as Error).message;
    }
  };
  const refused = (pattern: RegExp): unknown => expect.stringMatching(pattern);

  test.each([
    [{}, false],
    [{ sslmode: "prefer" }, false],
    [{ sslmode: "require" }, refused(/does not support SSL.*Choose an sslmode/)],
    [{ sslmode: "requier" }, refused(/its sslmode must be disable, allow, prefer, require/)],
  ])("%j, on a server without TLS", async (parameters, expected) => {
    expect(await tlsWith(parameters)).toEqual(expected);
  });

  test("on a server with a certificate of its own making", async () => {
    await sql(postgres.url, "alter system set ssl = on");
    await sql(postgres.url, "select pg_reload_conf()");
    await until(async () => (await tlsWith({ sslmode: "require" })) === true);
    const cases: [Record<string, string>, unknown][] = [
      [{}, true],
      [{ sslmode: "prefer" }, true],
      [{ sslmode: "no-verify" }, true],
      [{ sslmode: "allow" }, false],
      [{ sslmode: "disable" }, false],
      [{ sslmode: "require", sslrootcert: own }, true],
      [{ sslmode: "require", sslrootcert: foreign }, refused(/self-signed certificate.*sslrootcert/)],
      [{ sslmode: "verify-ca", sslrootcert: own }, true],
      [{ sslmode: "verify-ca" }, refused(/self-signed certificate/)],
      [{ sslmode: "verify-full", sslrootcert: own }, refused(/does not match certificate/)],
      [{ sslrootcert: "system" }, refused(/self-signed certificate/)],
    ];
    for (const [parameters, expected] of cases)
      expect([parameters, await tlsWith(parameters)]).toEqual([parameters, expected]);
    await expectWorking(withUrl(postgres.url, { sslmode: "require" }), postgres.url);
  });
});
