import { digest } from "#dist/api/accounts/secrets.js";
import { ok } from "node:assert";
import { spawnSync } from "node:child_process";
import { contest, load, post, report } from "./measure.js";
import { seedAccount, seedEvents, SERVE, sql, start, startPeer, withPostgres } from "./processes.js";

let guests = 0;

export function registration(eventId: string, email = `guest${guests++}@example.org`): string {
  const query = "mutation ($input: RegisterInput!) { register(input: $input) { id } }";
  return JSON.stringify({ query, variables: { input: { eventId, attendees: [{ name: "Guest", email }] } } });
}

interface Site {
  readonly databaseUrl: string;
  readonly account: string;
  readonly token: string;
  /** An event with 100,000 seats taken. */
  readonly large: string;
}

async function seed(databaseUrl: string): Promise<Site> {
  const { account, token } = await seedAccount(databaseUrl);
  const [large = ""] = await seedEvents(databaseUrl, account, 1);
  await sql(
    databaseUrl,
    `with made as (insert into attendee (account_id, name, email)
       select '${account}', 'Seated', 'seated' || n || '@example.org' from generate_series(1, 100000) n returning id)
     insert into registration (event_id, attendee_id) select '${large}', id from made`,
  );
  await sql(databaseUrl, "vacuum analyze");
  return { databaseUrl, account, token, large };
}

async function emptyEvent({ databaseUrl, account }: Site): Promise<string> {
  return (await seedEvents(databaseUrl, account, 1))[0] ?? "";
}

/** The plainest form of each of Fullclean's statements for one registration, with nothing around them. */
function pgbench({ databaseUrl, account, token }: Site, event: string): number {
  const input = `
    \\set n random(1, 1000000000000000)
    select a.* from session s join account a on a.id = s.account_id where s.secret_hash = '${digest(token)}' and s.expires_at > now();
    begin isolation level read committed;
    set local lock_timeout = 5000;
    select * from event where id = '${event}';
    select * from attendee where email in (:n || '@example.org') and account_id = '${account}';
    select pg_advisory_xact_lock_shared(1), * from event where id = '${event}' for key share;
    insert into attendee (id, account_id, name, email) values (md5(:n || '')::uuid, '${account}', 'Guest', :n || '@example.org');
    insert into registration (event_id, attendee_id, account_id, name) values ('${event}', md5(:n || '')::uuid, '${account}', 'Guest');
    select 1;
    commit;`;
  const { stdout, stderr } = spawnSync("pgbench", ["-n", "-c10", "-T2", "-f-", databaseUrl], {
    input,
    encoding: "utf8",
  });
  ok(!stderr.includes("error"), stderr);
  return Number(/tps = ([\d.]+)/.exec(stdout)?.[1]);
}

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const [ourUrl, theirUrl] = [await newDatabase("ours"), await newDatabase("theirs")];
    const fullclean = await start(SERVE, { DATABASE_URL: ourUrl });
    await (await start(SERVE, { DATABASE_URL: theirUrl })).stop();
    const counters = await sql<{ name: string }>(
      theirUrl,
      "select proname as name from pg_proc where proname ~ '_(capacity|count)_fc'",
    );
    await sql(theirUrl, `drop function ${counters.map(({ name }) => name).join(", ")} cascade`);
    const peer = await startPeer("lock-and-count.js", "", { DATABASE_URL: theirUrl });
    const sides = [
      { name: "Fullclean", url: fullclean.url, site: await seed(ourUrl) },
      { name: "lock and count", url: peer.url, site: await seed(theirUrl) },
    ] as const;

    for (const { name, url, site } of sides) {
      const event = await emptyEvent(site);
      await sql(site.databaseUrl, `update event set capacity = 5 where id = '${event}'`);
      const replies = await Promise.all(
        Array.from({ length: 16 }, () => post(url, registration(event), site.token)),
      );
      ok(
        replies.filter((reply) => reply.includes("FULL")).length === 11,
        `${name} must sell exactly 5 seats`,
      );
      // V8 takes thousands of requests to optimise this much code.
      const practice = await emptyEvent(site);
      await load(() => post(url, registration(practice), site.token), { requests: 8000, seconds: 45 });
    }

    // Both sizes are in one contest, so that their rates can be compared too.
    const rounds: Record<string, () => Promise<number>> = {};
    const sizes = { empty: emptyEvent, large: ({ large }: Site) => Promise.resolve(large) };
    for (const [size, eventOf] of Object.entries(sizes)) {
      for (const { name, url, site } of sides) {
        rounds[`${size}:${name}`] = async () => {
          const event = await eventOf(site);
          return load(() => post(url, registration(event), site.token), { seconds: 3 });
        };
      }
      if (spawnSync("pgbench", ["--version"]).status !== 0) continue;
      rounds[`${size}:pgbench`] = async () => pgbench(sides[0].site, await eventOf(sides[0].site));
    }
    const rates = await contest(rounds);
    const of = (size: string): Record<string, number> =>
      Object.fromEntries(
        Object.entries(rates).flatMap(([key, rate]) =>
          key.startsWith(size) ? [[key.slice(size.length + 1), rate]] : [],
        ),
      );
    report("register, 16 clients on an empty event", of("empty"));
    report("register, 16 clients on an event with 100,000 seats taken", of("large"));
    console.log(
      `  Fullclean's rate there is ${((of("large").Fullclean ?? 0) / (of("empty").Fullclean ?? 0)).toFixed(2)}× its rate when empty`,
    );
    await Promise.all([fullclean.stop(), peer.stop()]);
  });
}
