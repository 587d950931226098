import * as core from "@mikro-orm/core";
import {
  Collection,
  Embeddable,
  Embedded,
  Entity,
  EntitySchema,
  PrimaryKey,
  Property,
} from "@mikro-orm/core";
import { Max } from "class-validator";
import { CreateOnly, Rule, Trim } from "fullclean";
import { Capacity, IsUnique, transaction, type EntityRuleScope } from "fullclean/mikro-orm";
import { expect, test } from "vitest";
import { newDatabase, sql } from "../support/database.js";
import { codesOf, database, openOrm } from "../support/layer.js";

function choir() {
  class Singer {
    id!: number;
  }
  class Choir {
    @Trim() @IsUnique() name!: string;
    @Capacity({ max: 1 }) singers = new Collection<Singer>(this);

    @Rule(["name"])
    hasAName({ report }: EntityRuleScope<Choir>) {
      if (this.name === "") report({ at: "name", code: "BLANK" });
    }
  }
  return { Singer, Choir };
}

async function expectRulesToHold({ Choir }: ReturnType<typeof choir>, schemas: EntitySchema[]) {
  const em = await database(...schemas);
  const add = (name: string, singers: object[] = []) =>
    codesOf(transaction(em, (tx) => tx.create(Choir, { name, singers })));
  expect([await add(" a ", [{}]), await add("a"), await add(" "), await add("b", [{}, {}])]).toEqual([
    "ok",
    { name: "TAKEN" },
    { name: "BLANK" },
    { singers: "FULL capacity=1 remaining=1" },
  ]);
  expect(await sql(em.url, "select name, singers_count from choir")).toEqual([
    { name: "a", singers_count: 1 },
  ]);
}

test("decorators work on a class that an EntitySchema describes", async () => {
  const classes = choir();
  const id = { type: "integer", primary: true };
  const singers = { kind: "m:n", entity: () => classes.Singer };
  await expectRulesToHold(classes, [
    new EntitySchema({ class: classes.Singer, properties: { id } } as never),
    new EntitySchema({ class: classes.Choir, properties: { id, name: { type: "text" }, singers } } as never),
  ]);
});

// It came with MikroORM 6.5.
test.runIf("defineEntity" in core)("decorators work on a class that defineEntity describes", async () => {
  const { defineEntity } = core;
  const classes = choir();
  const p = defineEntity.properties;
  const singers = defineEntity({ class: classes.Singer, properties: { id: p.integer().primary() } } as never);
  const properties = { id: p.integer().primary(), name: p.text(), singers: () => p.manyToMany(singers) };
  await expectRulesToHold(classes, [
    singers,
    defineEntity({ class: classes.Choir, properties } as never),
  ] as never);
});

test("an entity that is discovered after the start has its rules", async () => {
  @Entity()
  class Early {
    @PrimaryKey() id!: number;
  }
  @Entity()
  class Late {
    @PrimaryKey() id!: number;
    @Property() @Max(1) size!: number;
  }
  const orm = await openOrm([Early], await newDatabase());
  orm.discoverEntity(Late);
  expect(await codesOf(transaction(orm.em, (em) => em.create(Late, { size: 2 })))).toEqual({
    size: "TOO_LARGE max=1",
  });
});

test("a schema that MikroORM makes as it connects has the rules' objects", async () => {
  @Entity()
  class Fuse {
    @PrimaryKey() id!: number;
    @Property() @Max(16) amps!: number;
  }
  const { em, schema } = await openOrm([Fuse], `${await newDatabase()}_new`, {
    ensureDatabase: { create: true },
  });
  // Version 7 connects only when it is first used.
  if (process.env.ORM_VERSION === "7") await schema.ensureDatabase({ create: true });
  expect(await codesOf(em.execute("insert into fuse (amps) values (20)"))).toEqual({
    amps: "TOO_LARGE max=16",
  });
});

test("a rule that cannot be enforced where it stands stops the start", async () => {
  @Embeddable()
  class Plate {
    @Property() @CreateOnly() serial!: string;
  }
  @Entity()
  class Engine {
    @PrimaryKey() id!: number;
    @Embedded(() => Plate) plate!: Plate;
  }
  await expect(openOrm([Engine, Plate], await newDatabase())).rejects.toThrow(
    "Plate.serial: this rule belongs on an entity",
  );
  // What a compiler without experimentalDecorators would pass.
  const standard = Rule([]) as unknown as (method: () => void, context: object) => void;
  expect(() => {
    standard(() => undefined, { kind: "method" });
  }).toThrow("experimentalDecorators");
});
