import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { connect, newDatabase, sql } from "../support/database.js";

const SUMS = `
  select p.*,
    (select coalesce(sum(quantity), 0) from line where product_id = p.id and state is distinct from 'void') as quantity,
    (select coalesce(sum(kilos), 0) from line where product_id = p.id) as kilos,
    (select coalesce(sum(tonnes), 0) from product_vans join van on van.id = van_id
      where product_id = p.id and state is distinct from 'void') as tonnes
  from product p`;
const BROKEN = `select * from (${SUMS}) s
  where sold <> quantity or weight <> kilos or load <> tonnes or quantity > stock or kilos > 12.5 or tonnes > 10`;

test("across two processes, no sum passes its limit, and each counter is always the true sum", async () => {
  const url = await newDatabase();
  const run = async (...seed: string[]) =>
    JSON.parse(
      (await promisify(execFile)(process.execPath, ["test/support/shop.js", url, ...seed])).stdout,
    ) as object;
  await run();
  await sql(
    url,
    `do $$ begin execute format('alter database %I set deadlock_timeout = 50', current_database()); end $$;
     insert into product (stock) values (10), (10), (10); insert into van select n, 3, 'open' from generate_series(1, 8) n`,
  );
  const watcher = await connect(url);
  const writers = { areDone: false };
  const both = Promise.all([run("1"), run("2")]).finally(() => (writers.areDone = true));
  const broken: unknown[] = [];
  for (let isLast = false; !isLast; await new Promise((resolve) => setTimeout(resolve, 10))) {
    isLast = writers.areDone;
    if (broken.length === 0) broken.push(...(await watcher.query<object>(BROKEN)).rows);
  }
  await watcher.end();
  const codes = (await both).flatMap(Object.keys);
  expect(broken).toEqual([]);
  expect(codes).toEqual(expect.arrayContaining(["ok", "FULL"]));
  // A row may be deleted under its editor, and two may add one link.
  expect(codes.filter((code) => !["ok", "FULL", "TOO_SMALL", "NOT_FOUND", "TAKEN"].includes(code))).toEqual(
    [],
  );
});
