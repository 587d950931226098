import { readProperty } from "#dist/input/declare/read-class.js";
import * as classValidator from "class-validator";
import { createValidator, Format, Nfc, NotBlank, Trim, UrlScheme } from "fullclean";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { callsPerSecond, contest, load, median, post } from "./measure.js";
import { seedAccount, seedEvents, SERVE, sql, start, withPostgres } from "./processes.js";
import { batchOf } from "./records.js";
import { fullcleanValidator } from "./validate.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

function bytesAllocatedBy(call: () => unknown): number {
  collectGarbage();
  const before = getHeapStatistics().used_heap_size;
  call();
  return getHeapStatistics().used_heap_size - before;
}

async function records(): Promise<void> {
  const validator = fullcleanValidator();
  const [small, large] = [1000, 10_000].map((count) =>
    validator.validate.bind(undefined, batchOf(count)),
  ) as [() => unknown, () => unknown];
  const rates = await contest({ small: () => callsPerSecond(small), large: () => callsPerSecond(large) });
  const bytes = await contest({ small: () => bytesAllocatedBy(small), large: () => bytesAllocatedBy(large) });
  const [time, memory] = [(rates.small ?? 0) / (rates.large ?? 0), (bytes.large ?? 0) / (bytes.small ?? 0)];
  console.log(
    `\n10,000 records against 1,000: ${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`,
  );
}

/** Every rule for text that needs no argument, on texts made to make patterns backtrack. */
function hostileText(): void {
  const theirs = Object.entries(classValidator).filter(
    ([name, value]) => /^Is[A-Z]/.test(name) && typeof value === "function",
  );
  const ours = { Trim, Nfc, NotBlank, UrlScheme };
  const formats = ["email", "uri", "url", "uuid", "date", "date-time", "ipv4", "ipv6", "byte"].map((name) => [
    name,
    () => Format(name),
  ]);
  const units = [
    "a",
    "1",
    " ",
    "a.",
    "a-",
    "1,",
    "1:",
    "/",
    "%",
    "@",
    "<",
    '"',
    "\\",
    "\u0323\u0301",
    "a=b;",
    "#",
    "-1",
  ];
  const starts = [
    "",
    "a@",
    "http://",
    "data:a/b;",
    "hsl(",
    "rgb(",
    "magnet:?",
    "1.0.0-",
    "en-",
    "a/b;",
    "2020-01-01T00:00:00.",
  ];
  const slowest = { milliseconds: 0, name: "" };
  for (const [name, decorator] of [...theirs, ...Object.entries(ours), ...formats] as [
    string,
    () => PropertyDecorator,
  ][]) {
    class Sample {
      value: unknown;
    }
    const type = { kind: "String" } as const;
    let validate: (value: unknown) => unknown;
    try {
      decorator()(Sample.prototype, "value");
      validate = createValidator({
        fields: { value: { type, ...readProperty(Sample, "value", type) } },
      }).validate;
      validate({ value: "a" });
    } catch {
      // It needs an argument.
      continue;
    }
    for (const value of starts.flatMap((first) =>
      units.map((unit) => `${first}${unit.repeat(100_000 / unit.length)}\u00a7`),
    )) {
      const time = (): number => 1000 / callsPerSecond(() => validate({ value }), 0.001);
      const first = time();
      const milliseconds = first > slowest.milliseconds ? median([first, time(), time()]) : first;
      if (milliseconds > slowest.milliseconds) Object.assign(slowest, { milliseconds, name });
    }
  }
  console.log(
    `The slowest rule on 100,000 hostile characters: ${slowest.name}, ${slowest.milliseconds.toFixed(1)} ms`,
  );
}

function pages(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const serverWith = async (count: number) => {
      const DATABASE_URL = await newDatabase(`events_${count}`);
      const server = await start(SERVE, { DATABASE_URL });
      await seedEvents(DATABASE_URL, (await seedAccount(DATABASE_URL)).account, count);
      await sql(DATABASE_URL, "vacuum analyze");
      const from = new Date(Date.now() + (count / 2) * 3_600_000).toISOString();
      const query = `{ events(filter: { from: "${from}" }) { nodes { slug title startsAt tags organizers { name } } } }`;
      return {
        ...server,
        round: () => load(() => post(server.url, JSON.stringify({ query })), { seconds: 1 }),
      };
    };
    const [small, large] = [await serverWith(10_000), await serverWith(100_000)];
    const rates = await contest({ small: small.round, large: large.round });
    console.log(
      `A page of events among 100,000 against 10,000: ${((rates.small ?? 0) / (rates.large ?? 0)).toFixed(2)}× the time`,
    );
    await Promise.all([small.stop(), large.stop()]);
  });
}

export async function run(): Promise<void> {
  await records();
  hostileText();
  await pages();
}
