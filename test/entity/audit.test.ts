import { Collection, Entity, ManyToOne, OneToMany, PrimaryKey, Property, type Rel } from "@mikro-orm/core";
import { MaxLength, Min, MinLength } from "class-validator";
import { After, Assert, Rule, Trim } from "fullclean";
import {
  auditRows,
  Capacity,
  IsUnique,
  NoOverlap,
  NotSimilar,
  WithoutCheck,
  type AuditedRow,
  type EntityRuleScope,
} from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { connect, contents, newDatabase, sql } from "../support/database.js";
import { openOrm } from "../support/layer.js";

@Entity()
class Hall {
  @PrimaryKey() id!: number;
  @Property() @Trim() @IsUnique({ ignoreCase: true, within: ["wing"] }) name!: string;
  @Property({ type: "text", nullable: true }) @NotSimilar() motto?: string;
  @Property() seats!: number;
  @Property({ default: 1 }) wing!: number;
  @Property({ lazy: true }) @MaxLength(3) notes!: string;
  @Property() @WithoutCheck() @MinLength(50) secret!: string;
  @OneToMany(() => Hire, "hall") @Capacity({ min: 1, max: "seats", sum: "guests" }) hires =
    new Collection<Hire>(this);
}

@Entity()
@Assert({ guests: { $ne: 13 } }, { at: "guests", code: "UNLUCKY" })
class Hire {
  @ManyToOne(() => Hall, { primary: true }) hall!: Rel<Hall>;
  @PrimaryKey() number!: number;
  @Property() @Min(1) guests!: number;
  @Property() @NoOverlap({ until: "to", within: ["hall"] }) from!: number;
  @Property({ type: "integer", nullable: true }) @After("from") to!: number | null;

  @Rule(["guests", "hall.seats"])
  fits({ report }: EntityRuleScope<Hire>) {
    if (this.guests > this.hall.seats) report({ at: "guests", code: "CROWDED" });
  }

  @Rule([], { on: ["create"] })
  onlyWhenNew({ report }: EntityRuleScope<Hire>) {
    report({ code: "NEVER" });
  }
}

// The tables from before the rules: no wing, no counter, no index and no CHECK.
const url = await newDatabase();
await sql(
  url,
  `create extension pg_trgm;
   create table hall (id serial primary key, name text, motto text, seats int, notes text, secret text);
   create table hire (hall_id int references hall, number int, guests int, "from" int, "to" int, primary key (hall_id, number));
   insert into hall (name, motto, seats, notes, secret) values
     ('Oak', 'Room for everybody', 9000, '', 'hash'), ('OAK', null, 10, 'long', 'hash'), (' Elm', 'Room for everybody!', 10, '', 'hash');
   insert into hire select 1, n, 1, n, n + 1 from generate_series(1, 600) n;
   insert into hire values (1, 601, 0, 700, 699), (1, 602, 13, 5, 6), (2, 1, 11, 1, null), (2, 2, 1, 8, 9)`,
);
const { em } = await openOrm([Hall, Hire], url);

async function listed(rows: AsyncIterable<AuditedRow>) {
  const lines = [];
  for await (const { entity, key, issues } of rows)
    lines.push(
      `${entity} ${JSON.stringify(key)}: ${issues.map(({ path, code }) => `${path.join()} ${code}`).join(", ")}`,
    );
  return lines;
}

test("an audit lists each row that breaks a rule, before the migration, and neither writes nor waits for a lock", async () => {
  const before = await contents(url);
  const holder = await connect(url);
  await holder.query("begin; select from hall for update; select from hire for update");
  expect(await listed(auditRows(em))).toEqual([
    "Hall 2: notes TOO_LONG, name TAKEN, hires FULL",
    "Hall 3: name NOT_NORMALIZED, motto TOO_SIMILAR, hires TOO_FEW",
    'Hire {"hall":1,"number":601}: guests TOO_SMALL, to OUT_OF_ORDER',
    'Hire {"hall":1,"number":602}: guests UNLUCKY, from OVERLAP',
    'Hire {"hall":2,"number":1}: guests CROWDED',
    'Hire {"hall":2,"number":2}: from OVERLAP',
  ]);
  await holder.end();
  expect(await contents(url)).toEqual(before);
});

test("it can be narrowed, and left early", async () => {
  for await (const row of auditRows(em, { entities: [Hire] })) {
    expect(row.issues[0]).toEqual({
      path: ["guests"],
      code: "TOO_SMALL",
      params: { min: 1 },
      message: "Enter 1 or more.",
    });
    break;
  }
  const open = "select from pg_stat_activity where datname = current_database() and state like 'idle in%'";
  expect(await sql(url, open)).toEqual([]);
});
