import { expect, test } from "vitest";
import { Client, newUser, op, people } from "../support/api.js";
import { connect, newDatabase, sql, until, untilBlocked } from "../support/database.js";
import { outcome, tally, times } from "../support/http.js";
import { databaseProxy } from "../support/proxy.js";
import { startServer } from "../support/server.js";

const databaseUrl = await newDatabase();
const proxy = await databaseProxy(databaseUrl);
const server = await startServer({ DATABASE_URL: proxy.url, DATABASE_POOL_SIZE: "2" });
const user = await newUser(server.url, databaseUrl);
const statusOf = async (path: string) => (await fetch(new URL(path, server.url))).status;
const seatsOf = async (id: string) =>
  (await sql(databaseUrl, "select from registration where event_id = $1", [id])).length;

async function holding(statement: string) {
  const gate = await connect(databaseUrl);
  await gate.query(`begin; ${statement}`);
  return () => gate.end();
}

test("while the database is down, callers get SERVICE_UNAVAILABLE, and the server recovers by itself", async () => {
  const { id } = await user.event();
  proxy.state.down = true;
  proxy.cutAll();
  const replies = await Promise.all([
    ...times(10, () => user.register(id)),
    new Client(server.url).send(op.EventsDocument),
  ]);
  expect(tally(replies)).toEqual({ SERVICE_UNAVAILABLE: 11 });
  expect([await statusOf("/healthz"), await statusOf("/readyz")]).toEqual([200, 503]);
  proxy.state.down = false;
  expect([await statusOf("/readyz"), outcome(await user.register(id))]).toEqual([200, "ok"]);
});

test("a connection that is lost before COMMIT is safe to retry, and one lost during or after it is not", async () => {
  const { id } = await user.event();
  const cutOn = async (text: string) => {
    proxy.state.cutOn = text;
    const { errors = [] } = await user.register(id);
    proxy.state.cutOn = undefined;
    return errors[0]?.extensions.code;
  };
  expect([await cutOn("BEGIN"), await cutOn("from attendee where"), await seatsOf(id)]).toEqual([
    "SERVICE_UNAVAILABLE",
    "SERVICE_UNAVAILABLE",
    0,
  ]);
  expect(await cutOn("COMMIT")).toBe("INTERNAL_SERVER_ERROR");
  await until(async () => (await seatsOf(id)) === 1);
  expect([await cutOn('from "event" t where'), await seatsOf(id)]).toEqual(["INTERNAL_SERVER_ERROR", 2]);
});

test("a lock or the pool timing out is SERVICE_UNAVAILABLE, and no value reaches the log", async () => {
  const { id } = await user.event();
  const release = await holding(`select from event where id = '${id}' for update`);
  const replies = await Promise.all(
    times(8, () => user.register(id, [{ name: "Secret Name", email: "secret@example.org" }])),
  );
  await release();
  expect(tally(replies)).toEqual({ SERVICE_UNAVAILABLE: 8 });
  expect(server.output()).toMatch(/55P03[^]*KnexTimeoutError|KnexTimeoutError[^]*55P03/);
  expect(server.output()).not.toMatch(new RegExp(`secret|example.org|${id}|fcs_`, "i"));
  expect(outcome(await user.register(id))).toBe("ok");
});

test("SIGTERM lets a request in flight finish", async () => {
  const { id } = await user.event();
  const release = await holding("lock table registration in share mode");
  const reply = user.register(id, people(2));
  await untilBlocked(databaseUrl);
  const exited = server.stop();
  await server.printed(/stopping/);
  await release();
  expect([outcome(await reply), await exited, await seatsOf(id)]).toEqual(["ok", 0, 2]);
});

test("SIGTERM ends the server although the database hangs", async () => {
  const hanging = await startServer({ DATABASE_URL: proxy.url });
  const client = user.via(hanging.url);
  const { id } = await client.event();
  const release = await holding("lock table attendee");
  const reply = client.register(id).catch(() => "cut off");
  await untilBlocked(databaseUrl);
  proxy.state.hung = true;
  await release();
  expect([await hanging.stop(), await reply, await seatsOf(id)]).toEqual([1, "cut off", 0]);
  expect(hanging.output()).toContain("stopped without waiting longer for the database");
});
