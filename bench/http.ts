import { deepStrictEqual, ok } from "node:assert";
import { contest, load, post, report } from "./measure.js";
import { startPeer } from "./processes.js";
import { batchOf, type Batch } from "./records.js";

const NAMES = ["Fullclean", "stock", "graphql-constraint-directive", "JSON echo"];

const bodyOf = (input: Batch): Buffer =>
  Buffer.from(
    JSON.stringify({ query: "mutation ($input: Batch!) { submit(input: $input) }", variables: { input } }),
  );

export async function run(): Promise<void> {
  const servers = await Promise.all(
    NAMES.map(async (name) => ({ name, ...(await startPeer("http-servers.js", name)) })),
  );
  for (const { name, url } of servers) {
    deepStrictEqual(JSON.parse(await post(url, bodyOf(batchOf(100)))), { data: { submit: 100 } });
    if (name !== "JSON echo") ok((await post(url, bodyOf(batchOf(100, true)))).includes('"errors"'), name);
  }
  for (const count of [100, 1]) {
    const body = bodyOf(batchOf(count));
    const rounds = servers.map(({ name, url }) => [name, () => load(() => post(url, body))] as const);
    report(`A mutation of ${count} over HTTP, with no database`, await contest(Object.fromEntries(rounds)));
  }
  await Promise.all(servers.map(({ stop }) => stop()));
}
