import { runningDatabaseUrl } from "#dist/server/postgres/embedded.js";
import { execFileSync } from "node:child_process";
import { contest, load, post } from "./measure.js";
import { inFolder, seedAccount, seedEvents, SERVE, start } from "./processes.js";
import { registration } from "./register.js";

const residentMegabytes = (pid: number): number =>
  Math.round(Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)])) / 1024);

export function run(): Promise<void> {
  return inFolder(async (DATA_DIR) => {
    const server = await start(SERVE, { DATA_DIR, LOG_LEVEL: "info", RATE_LIMIT: "1000000" });
    const databaseUrl = (await runningDatabaseUrl(DATA_DIR)) ?? "";
    const { account, token } = await seedAccount(databaseUrl);
    const [event = ""] = await seedEvents(databaseUrl, account, 5);
    let sent = 0;
    // A tenth are registrations, and the others are queries whose texts all differ.
    const send = (): Promise<string> => {
      const query = `query Q${sent} { me { name } events(first: 2) { nodes { a${sent}: slug } } }`;
      return post(server.url, sent++ % 10 === 0 ? registration(event) : JSON.stringify({ query }), token);
    };
    const sizes: number[] = [];
    while (sizes.length < 10) {
      await load(send, { requests: 10_000, seconds: 120 });
      sizes.push(residentMegabytes(server.pid));
    }
    console.log(
      `\nResident MB after each 10,000 of ${sent.toLocaleString("en")} requests: ${sizes.join(", ")}`,
    );
    await server.stop();

    const untilReady = async (): Promise<number> => {
      const before = performance.now();
      const { stop } = await start(["npm", "start"], { DATA_DIR });
      const seconds = (performance.now() - before) / 1000;
      await stop();
      return seconds;
    };
    console.log(
      `From npm start to ready, on that database: ${(await contest({ untilReady })).untilReady?.toFixed(1) ?? ""} s`,
    );
  });
}
