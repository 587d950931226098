import { readFileSync } from "node:fs";
import { contest, median, post } from "./measure.js";
import { seedAccount, seedEvents, SERVE, sql, start, withPostgres } from "./processes.js";

const CANCEL = "mutation ($id: ID!) { cancelRegistration(id: $id) }";
const JOIN = "mutation ($input: RegisterInput!) { register(input: $input) { id } }";
const SEATS = 50;

/** A full event, with so many people waiting. All but the last ten are in groups of ten, which never fit. */
async function seedList(url: string, account: string, waiting: number): Promise<string> {
  const [event = ""] = await seedEvents(url, account, 1);
  const groupOf = `case when n > ${SEATS + waiting - 10} then n when n > ${SEATS} then -((n - ${SEATS} + 9) / 10) end`;
  await sql(
    url,
    `begin;
     update event set capacity = ${SEATS} where id = '${event}';
     create temporary table person on commit drop as
       select gen_random_uuid() as id, n, ${groupOf} as label from generate_series(1, ${SEATS + waiting}) n;
     create temporary table queued on commit drop as select label, nextval('waiting_group_id_seq') as id
       from (select label from person where label is not null group by 1 order by min(n)) labels;
     insert into waiting_group (id, event_id) select id, '${event}' from queued;
     insert into attendee (id, account_id, name, email) select id, '${account}', 'Guest ' || n, id || '@example.org' from person;
     insert into registration (event_id, attendee_id, group_id)
       select '${event}', person.id, queued.id from person left join queued using (label);
     commit; analyze`,
  );
  return event;
}

function residentMegabytes(pid: number): number {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const url = await newDatabase("waiting");
    const server = await start(SERVE, { DATABASE_URL: url });
    const { account, token } = await seedAccount(url);
    const send = async (query: string, variables: object): Promise<void> => {
      const reply = await post(server.url, JSON.stringify({ query, variables }), token);
      if (reply.includes('"errors"')) throw new Error(reply);
    };

    const events = { 10: await seedList(url, account, 10), 100_000: await seedList(url, account, 100_000) };
    const cancellations = (eventId: string) => async (): Promise<number> => {
      const times = [];
      for (const { id } of await sql(
        url,
        `select id from registration where event_id = '${eventId}' and group_id is null`,
      )) {
        const begun = performance.now();
        await send(CANCEL, { id });
        times.push(performance.now() - begun);
        await send(JOIN, {
          input: { eventId, waitIfFull: true, attendees: [{ name: "Next", email: `${id}@a.org` }] },
        });
      }
      return median(times);
    };
    console.log("\nMilliseconds for a cancellation that seats somebody");
    const rounds = Object.entries(events).map(
      ([size, id]) => [`${size} waiting`, cancellations(id)] as const,
    );
    for (const [title, time] of Object.entries(await contest(Object.fromEntries(rounds))))
      console.log(`  ${title.padEnd(20)}${time.toFixed(1).padStart(6)}`);

    const [{ slug } = { slug: "" }] = await sql<{ slug: string }>(
      url,
      `select slug from event where id = '${events[100_000]}'`,
    );
    console.log("\nThe server's most resident megabytes, in each quarter of an export of 100,000 rows");
    for (let count = 0; count < 3; count++) {
      const begun = performance.now();
      const headers = { authorization: `Bearer ${token}` };
      const { body } = await fetch(new URL(`/events/${slug}/registrations.csv`, server.url), { headers });
      const samples: number[] = [];
      let bytes = 0;
      for await (const part of body as unknown as AsyncIterable<Uint8Array>) {
        bytes += part.length;
        samples.push(residentMegabytes(server.pid));
      }
      const quarter = samples.length / 4;
      const peaks = [0, 1, 2, 3].map((at) =>
        Math.max(...samples.slice(at * quarter, (at + 1) * quarter)).toFixed(0),
      );
      console.log(
        `  ${peaks.join(", ")}: ${(bytes / 1e6).toFixed(0)} MB in ${((performance.now() - begun) / 1000).toFixed(1)} s`,
      );
    }
    await server.stop();
  });
}
