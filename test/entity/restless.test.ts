import { Entity, PrimaryKey, Property } from "@mikro-orm/core";
import { Rule } from "fullclean";
import type { EntityRuleScope } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { sql } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

@Entity()
class Import {
  @PrimaryKey() id!: number;
  @Property() done: number = 0;
  @Property({ type: "json" }) log = { lines: 0 };
  readonly judged: number[][] = [];

  @Rule(["done", "log"])
  async isCounted({ em, report }: EntityRuleScope<Import>) {
    await em.execute("select 1");
    this.judged.push([this.done, this.log.lines]);
    if (this.done < 0) report({ at: "done", code: "NEGATIVE" });
  }
}

const root = await database(Import);

test("an entity that never stops changing is written as it was last judged, and keeps its own values", async () => {
  const em = root.fork();
  const job = new Import();
  await em.persist(job).flush();
  const work = { steps: 0, isOver: false };
  const working = (async () => {
    for (; !work.isOver; work.steps++) {
      job.done++;
      job.log.lines++;
      await new Promise((resolve) => setImmediate(resolve));
    }
  })();
  const verdict = await codesOf(em.flush()).finally(() => (work.isOver = true));
  await working;
  const [stored] = await sql<Import>(root.url, "select done, log from import");
  expect([verdict, [stored?.done, stored?.log.lines]]).toEqual(["ok", job.judged.at(-1)]);
  expect([job.done, job.log.lines]).toEqual([work.steps, work.steps]);
});
