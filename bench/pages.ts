import { ok } from "node:assert";
import { contest, post } from "./measure.js";
import { seedAccount, seedEvents, SERVE, sql, start, withPostgres } from "./processes.js";

const ROWS = 200_000;

const unknownTags = JSON.stringify(Array.from({ length: 100 }, (_, index) => `unknown${index}`));
const events = (filter: string): string => `{ events(filter: { ${filter} }) { nodes { id } } }`;

/** Each is a page of 20, with whether it is the seeded account that asks. */
const PAGES: Record<string, [query: string, signedIn: boolean]> = {
  "the first of one's own drafts": [events(""), true],
  "past other people's drafts": [events(""), false],
  "100 unknown tags": [events(`tags: ${unknownTags}`), true],
  "a tag that all of those drafts have": [events('tags: ["common"]'), false],
  "Account.registrations": ["{ me { registrations { nodes { id } } } }", true],
};

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const DATABASE_URL = await newDatabase("pages");
    const server = await start(SERVE, { DATABASE_URL });
    const { account, token } = await seedAccount(DATABASE_URL);
    const [event = ""] = await seedEvents(DATABASE_URL, account, 100);
    await sql(
      DATABASE_URL,
      `with made as (insert into event (slug, title, starts_at, ends_at, capacity)
         select 'draft-' || n, 'Draft', now() - n * interval '1 minute', now(), 1 from generate_series(1, ${ROWS}) n returning id)
       insert into event_organizers select id, '${account}' from made;
       insert into tag (name) values ('common');
       insert into event_tag (event_id, tag_id) select event.id, tag.id from event, tag;
       insert into attendee (account_id, name, email)
         select '${account}', 'Guest', n || '@example.org' from generate_series(1, ${ROWS}) n;
       insert into registration (event_id, attendee_id) select '${event}', id from attendee`,
    );
    await sql(DATABASE_URL, "vacuum analyze");

    const millisecondsFor = async (query: string, signedIn: boolean): Promise<number> => {
      const started = performance.now();
      for (let count = 0; count < 50; count++) {
        const reply = await post(server.url, JSON.stringify({ query }), signedIn ? token : "");
        ok(reply.startsWith('{"data"'), reply);
      }
      return (performance.now() - started) / 50;
    };
    const times = await contest(
      Object.fromEntries(Object.entries(PAGES).map(([name, page]) => [name, () => millisecondsFor(...page)])),
    );
    console.log(`\nA page of 20, with ${ROWS.toLocaleString("en")} drafts and as many registrations`);
    for (const [name, time] of Object.entries(times))
      console.log(`  ${name.padEnd(40)}${time.toFixed(1)} ms`);
    await server.stop();
  });
}
