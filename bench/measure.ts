import { Agent, request } from "node:http";

export const ROUNDS = 5;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** Each contestant's median over the rounds, in which they take turns after one round of warm-up. */
export async function contest(
  contestants: Record<string, () => number | Promise<number>>,
  rounds = ROUNDS,
): Promise<Record<string, number>> {
  const results = Object.entries(contestants).map(([name, round]) => ({
    name,
    round,
    figures: [] as number[],
  }));
  for (let count = 0; count <= rounds; count++) {
    for (const { round, figures } of results) figures.push(await round());
  }
  return Object.fromEntries(results.map(({ name, figures }) => [name, median(figures.slice(1))]));
}

/** Prints rates, and Fullclean's as a multiple of each. */
export function report(title: string, rates: Record<string, number>): void {
  console.log(`\n${title}`);
  for (const [name, rate] of Object.entries(rates)) {
    const ratio = ((rates.Fullclean ?? NaN) / rate).toFixed(2);
    console.log(
      `  ${name.padEnd(30)} ${Math.round(rate).toLocaleString("en").padStart(10)} a second   Fullclean is ${ratio}×`,
    );
  }
}

export function callsPerSecond(call: () => unknown, milliseconds = 300): number {
  const start = performance.now();
  let calls = 0;
  for (
    let batch = 1;
    performance.now() - start < milliseconds;
    batch = Math.min(batch * 2, calls > 1000 ? 1000 : 8)
  ) {
    for (let index = 0; index < batch; index++) call();
    calls += batch;
  }
  return (calls / (performance.now() - start)) * 1000;
}

const agent = new Agent({ keepAlive: true, timeout: 2000 });

export function post(url: string, body: string | Buffer, token = ""): Promise<string> {
  return new Promise((resolve, reject) => {
    const headers = { "content-type": "application/json", authorization: `Bearer ${token}` };
    const sent = request(url, { method: "POST", agent, headers }, (response) => {
      let text = "";
      response.setEncoding("utf8").on("data", (chunk: string) => (text += chunk));
      response.on("end", () => {
        resolve(text);
      });
    });
    sent.on("error", reject).end(body);
  });
}

/** Replies a second to 16 clients that each wait for their last. One that has errors ends the benchmark. */
export async function load(
  send: () => Promise<string>,
  { seconds = 2, requests = Infinity } = {},
): Promise<number> {
  const start = performance.now();
  let sent = 0;
  const client = async (): Promise<void> => {
    while (performance.now() - start < seconds * 1000 && sent < requests) {
      sent++;
      const reply = await send();
      if (reply.includes('"errors"')) throw new Error(reply);
    }
  };
  await Promise.all(Array.from({ length: 16 }, client));
  return (sent / (performance.now() - start)) * 1000;
}
