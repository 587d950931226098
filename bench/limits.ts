import { LIMITS } from "#dist/server/limits/limits.js";
import { ok } from "node:assert";
import { randomUUID } from "node:crypto";
import { Agent, request } from "node:http";
import { COSTLY_REQUESTS, type CostlyRequest } from "./costly-requests.js";
import { median } from "./measure.js";
import { seedAccount, seedEvents, SERVE, sql, start, withPostgres } from "./processes.js";

const HEAP_MEGABYTES = 256;
const FLOOD = 12;

/** Clients are told apart by their addresses on loopback. */
const agents = [1, 2, 3, 4].map((host) => new Agent({ keepAlive: true, localAddress: `127.0.0.${host}` }));
const [bystander, ...senders] = agents as [Agent, ...Agent[]];

/** Gives the start of the reply, which has its errors. The rest is dropped, so that this process stays idle. */
function send(url: string, body: Buffer, agent: Agent | undefined, token = ""): Promise<string> {
  return new Promise((resolve, reject) => {
    const headers = { "content-type": "application/json", authorization: `Bearer ${token}` };
    const sent = request(url, { method: "POST", agent, headers }, (response) => {
      let head = "";
      response.on("data", (chunk: Buffer) => (head ||= chunk.toString("utf8", 0, 400)));
      response.on("end", () => {
        resolve(head);
      });
    });
    sent.on("error", reject).end(body);
  });
}

/** 100 events, each with a venue, 10 tags, 100 reviews and 100 guests, and with every long text at its longest. */
async function seed(url: string): Promise<string> {
  const { account, token } = await seedAccount(url);
  await seedEvents(url, account, 100);
  await sql(
    url,
    `insert into venue (id, owner_id, name, capacity, address_street, address_city, address_country, website)
       select id, '${account}', id, 1000000, repeat('😀', 200), repeat('😀', 100), 'US', rpad('https://a.org/', 2000, 'x') from event;
     update event set venue_id = id, title = repeat('😀', 120), description = '😀' || repeat(chr(1), 4999);
     insert into tag (name) select 'tag' || n from generate_series(0, 99) n;
     insert into event_tag (event_id, tag_id) select e.id, t.id from event e,
       lateral (select id from tag order by md5(name || e.slug) limit 10) t;
     insert into account (email, name, password_hash)
       select n || '@example.org', repeat('😀', 100), '' from generate_series(1, 99) n;
     insert into review (event_id, author_id, score, text) select e.id, a.id, 5, repeat('😀', 2000) from event e, account a;
     insert into attendee (account_id, name, email) select '${account}', name, email from account;
     insert into registration (event_id, attendee_id) select e.id, a.id from event e, attendee a`,
  );
  await sql(url, "vacuum analyze");
  return token;
}

/** The yardstick: `JSON.parse` of a body of the largest size, filled with keys. */
function parseMilliseconds(): number {
  let text = '{"":0';
  for (let index = 0; text.length < LIMITS.bodyBytes - 16; index++) text += `,"${index.toString(36)}":0`;
  const bytes = Buffer.from(`${text}}`);
  const time = (): number => {
    const started = performance.now();
    JSON.parse(bytes.toString());
    return performance.now() - started;
  };
  return median([time(), time(), time(), time(), time()]);
}

/** The longest that another client, who reads one event again and again, waits while the work runs. */
async function longestWait(url: string, work: () => Promise<unknown>): Promise<number> {
  const body = Buffer.from(JSON.stringify({ query: "{ events(first: 1) { nodes { id } } }" }));
  const state = { busy: true };
  const working = work().finally(() => (state.busy = false));
  let longest = 0;
  while (state.busy) {
    const started = performance.now();
    const reply = await send(url, body, bystander);
    longest = Math.max(longest, performance.now() - started);
    ok(reply.startsWith('{"data"'), reply);
  }
  await working;
  return longest;
}

async function measure(url: string, token: string, costly: CostlyRequest): Promise<void> {
  // Each query differs, so that none is answered from a cache.
  const bodyOf = (size: number): Buffer => {
    const body = costly.body(size);
    return Buffer.from(JSON.stringify({ ...body, query: `${body.query} # ${randomUUID()}` }));
  };
  const post = (body: Buffer, client = 0): Promise<string> =>
    send(url, body, senders[client % senders.length], costly.signedIn ? token : "");
  const isPast = (reply: string): boolean => reply.includes(`"limit":"${costly.limit}"`);

  let [within, past] = [0, costly.tooLarge];
  while (past - within > Math.max(1, past / 1000)) {
    const size = (within + past) >> 1;
    if (isPast(await post(bodyOf(size)))) past = size;
    else within = size;
  }
  const reply = await post(bodyOf(within));
  ok(!/LIMIT_EXCEEDED|INTERNAL|UNAVAILABLE/.test(reply), `${costly.name}: ${reply}`);
  ok(isPast(await post(bodyOf(past))), `${costly.name} must meet the limit ${costly.limit}`);

  const waitFor = (size: number, count: number): Promise<number> => {
    const bodies = Array.from({ length: count }, () => bodyOf(size));
    return longestWait(url, () => Promise.all(bodies.map(post)));
  };
  const alone = async (size: number): Promise<number> =>
    median([await waitFor(size, 1), await waitFor(size, 1), await waitFor(size, 1)]);
  const waits = [await alone(within), await alone(past), await waitFor(within, FLOOD)];
  const figures = waits.map((wait) => `${wait.toFixed(0)} ms`.padStart(9)).join("");
  console.log(`  ${costly.limit.padEnd(15)}${costly.name.padEnd(48)}${figures}`);
}

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const DATABASE_URL = await newDatabase("limits");
    const NODE_OPTIONS = `--max-old-space-size=${HEAP_MEGABYTES}`;
    const server = await start(SERVE, { DATABASE_URL, NODE_OPTIONS });
    const token = await seed(DATABASE_URL);
    console.log(`\nParsing the largest body takes ${parseMilliseconds().toFixed(0)} ms.`);
    console.log(
      `Another client's longest wait, with a heap of ${HEAP_MEGABYTES} MB: at a limit, past it, and with ${FLOOD} at once`,
    );
    for (const costly of COSTLY_REQUESTS) await measure(server.url, token, costly);
    await server.stop();
    for (const agent of agents) agent.destroy();
  });
}
