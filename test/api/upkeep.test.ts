import { MikroORM } from "@mikro-orm/postgresql";
import { afterAll, expect, test } from "vitest";
import { removeUnusedRows } from "../../src/api/upkeep.js";
import { ormOptions } from "../../src/server/database.js";
import { eventInput, op, people, person, startApi } from "../support/api.js";
import { connect, unique, untilBlocked, whileHolding } from "../support/database.js";
import { value } from "../support/http.js";
import { startServer } from "../support/server.js";

const api = await startApi();
const user = await api.user();
const orm = await MikroORM.init(ormOptions(api.databaseUrl));
afterAll(() => orm.close());

test("a server removes expired tokens, and tags and attendees that nothing refers to", async () => {
  const [expired, event] = [await api.user(), await user.event({ tags: ["kept", "dropped"] })];
  await user.update(event.id, { tags: ["kept"] });
  const [kept, dropped] = value(await user.register(event.id, people(2)));
  await user.get(op.CancelRegistrationDocument, { id: dropped?.id });
  await api.sql("update session set expires_at = now() where account_id = $1", [expired.id]);
  await api.sql(
    "insert into sign_in_failure values ('old', 1, now()), ('new', 1, now() + interval '1 hour')",
  );

  const server = await startServer({ DATABASE_URL: api.databaseUrl });
  expect(JSON.parse(await server.printed(/(?<="removed":)\{.*?\}/))).toEqual({
    session: 1,
    sign_in_failure: 1,
    tag: 1,
    attendee: 1,
  });
  expect(
    await api.sql(`select account_id::text as left from session union all select subject from sign_in_failure
      union all select name from tag union all select id::text from attendee`),
  ).toEqual([user.id, "new", "kept", kept?.attendee.id].map((left) => ({ left })));
});

test("several at once share the work, however many batches it takes", async () => {
  await api.sql("insert into tag (name) select 'unused' || n from generate_series(1, 4500) n");
  const counts = await Promise.all([removeUnusedRows(orm.em), removeUnusedRows(orm.em)]);
  expect(counts.reduce((sum, { tag = 0 }) => sum + tag, 0)).toBe(4500);
});

test("a tag that is taken into use meanwhile stays, with its reference", async () => {
  const [{ id, slug }, name] = [await user.event(), unique()];
  await api.sql("insert into tag (name) values ($1)", [name]);
  const writer = await connect(api.databaseUrl);
  await writer.query("begin");
  await writer.query("insert into event_tag (event_id, tag_id) select $1, id from tag where name = $2", [
    id,
    name,
  ]);
  expect(await removeUnusedRows(orm.em)).toEqual({});
  await writer.query("commit");
  await writer.end();
  expect((await user.get(op.EventDocument, { slug })).tags).toEqual([name]);
});

test("a reference that is committed between the search and the removal is not lost", async () => {
  const [{ id, slug }, name] = [await user.event(), unique()];
  await api.sql("insert into tag (name) values ($1)", [name]);
  const writer = await connect(api.databaseUrl);
  // The search passes this lock and the removal waits for it. With no foreign key check, the row's lock stops nothing.
  await writer.query("begin; lock table tag in share mode; set local session_replication_role = replica");
  const removal = removeUnusedRows(orm.em);
  await untilBlocked(api.databaseUrl);
  await writer.query("insert into event_tag (event_id, tag_id) select $1, id from tag where name = $2", [
    id,
    name,
  ]);
  await writer.query("commit");
  await writer.end();
  expect([await removal, (await user.get(op.EventDocument, { slug })).tags]).toEqual([{}, [name]]);
});

test("a mutation makes a tag or an attendee again that is removed after it was found", async () => {
  const [{ id }, name, ada] = [await user.event(), unique(), person()];
  await api.sql("insert into tag (name) values ($1)", [name]);
  await api.sql("insert into attendee (account_id, name, email) values ($1, 'Ada', $2)", [
    user.id,
    ada.email,
  ]);
  const created = await whileHolding(api.databaseUrl, `delete from tag where name = '${name}'`, () =>
    user.get(op.CreateEventDocument, { input: eventInput({ tags: [name] }) }),
  );
  const seats = await whileHolding(api.databaseUrl, `delete from attendee where email = '${ada.email}'`, () =>
    user.register(id, [ada]),
  );
  expect([created.tags, value(seats)]).toMatchObject([[name], [{ attendee: ada }]]);
});
