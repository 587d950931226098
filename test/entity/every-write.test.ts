import {
  BeforeCreate,
  BeforeUpdate,
  Collection,
  Embeddable,
  Embedded,
  Entity,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  ref,
  type EventSubscriber,
  type Ref,
  type Rel,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Length, MaxLength } from "class-validator";
import { CreateOnly, RequiredIf, Rule, Trim } from "fullclean";
import {
  Capacity,
  LockedWhen,
  NotSimilar,
  transaction,
  ValidatedEntity,
  WithoutCheck,
  type EntityRuleScope,
} from "fullclean/mikro-orm";
import { describe, expect, test } from "vitest";
import { sql } from "../support/database.js";
import { codesOf, database } from "../support/layer.js";

const listening = (em: EntityManager, subscriber: EventSubscriber) => {
  const fork = em.fork({ cloneEventManager: true });
  fork.getEventManager().registerSubscriber(subscriber);
  return fork;
};

describe("a rule that only code can check", async () => {
  let meanwhile: (() => unknown) | undefined;

  @Entity()
  class Word {
    @PrimaryKey() id!: number;
    @Property() @Trim() text!: string;
    @Property({ type: "text", nullable: true, unique: true }) @Trim() code?: string | null;
    @Property({ type: "integer", default: 0, onUpdate: (word: Word) => (word.edits ?? 0) + 1 })
    edits?: number;

    @Rule(["text", "code"])
    async isPolite({ report }: EntityRuleScope<Word>) {
      const isRude = [this.text, this.code].includes("rude");
      const interruption = meanwhile;
      meanwhile = undefined;
      await interruption?.();
      if (isRude) report({ at: "text", code: "RUDE" });
    }
  }
  @Embeddable()
  class Sign {
    @ManyToOne(() => Word) word!: Rel<Word>;
  }
  @Entity()
  class Door {
    @PrimaryKey() id!: number;
    @Embedded(() => Sign) sign!: Sign;
  }
  const root = await database(Word, Sign, Door);
  const RUDE = { text: "RUDE" };
  const texts = async () => {
    const rows = await sql<{ text: string }>(
      root.url,
      "with gone as (delete from word returning *) select text from gone order by id",
    );
    return rows.map(({ text }) => text);
  };

  test.each<[string, EventSubscriber]>([
    ["makes in beforeFlush", { beforeFlush: ({ em }) => void em.create(Word, { text: " rude " }) }],
    [
      "makes in onFlush",
      {
        onFlush: ({ em, uow }) => {
          uow.computeChangeSet(em.create(Word, { text: " rude " }));
        },
      },
    ],
    [
      "puts in a payload",
      { onFlush: ({ uow }) => void Object.assign(uow.getChangeSets()[0]?.payload ?? {}, { text: "rude" }) },
    ],
  ])("holds for what a subscriber that came after the start %s", async (_, subscriber) => {
    const em = listening(root, subscriber);
    em.create(Word, { text: "kind" });
    expect([await codesOf(em.flush()), await texts()]).toEqual([RUDE, []]);
  });

  test("what a subscriber adds late is normalised before it is written", async () => {
    const em = listening(root, {
      onFlush: ({ em, uow }) => {
        uow.computeChangeSet(em.create(Word, { text: " late " }));
      },
    });
    await em.flush();
    expect(await texts()).toEqual(["late"]);
  });

  test("holds for an entity that only an embeddable leads to", async () => {
    const word = Object.assign(new Word(), { text: "rude" });
    const door = Object.assign(new Door(), { sign: Object.assign(new Sign(), { word }) });
    expect([await codesOf(root.fork().persist(door).flush()), await texts()]).toEqual([RUDE, []]);
  });

  test("holds for what is made or changed while another flush is being judged", async () => {
    const em = root.fork();
    const word = em.create(Word, { text: "kind" });
    meanwhile = () => (word.text = "rude");
    expect([await codesOf(em.flush()), await texts()]).toEqual([RUDE, []]);

    word.text = "kinder";
    const first = codesOf(em.flush());
    await new Promise(setImmediate);
    const other = em.create(Word, { text: "rude" });
    expect(await Promise.all([first, codesOf(em.flush()), codesOf(em.flush())])).toEqual(["ok", RUDE, RUDE]);
    other.text = "mended";
    await em.flush();
    expect(await texts()).toEqual(["kinder", "mended"]);
  });

  test("a flush that waits behind a refused one is refused too, and nothing is forgotten", async () => {
    const em = root.fork();
    const word = em.create(Word, { text: "rude" });
    const first = codesOf(em.flush());
    em.create(Word, { text: "second" });
    expect(await Promise.all([first, codesOf(em.flush())])).toEqual([RUDE, RUDE]);
    word.text = "first";
    await em.flush();
    expect(await texts()).toEqual(["first", "second"]);
  });

  test("holds for a unique value, which MikroORM writes apart, and a refusal leaves the entity as it was", async () => {
    const em = root.fork();
    const words = ["a", "b"].map((text) => em.create(Word, { text, code: text }));
    await em.flush();
    for (const [index, word] of words.entries()) word.code = ["rude", " c "][index];
    expect(await codesOf(em.flush())).toEqual(RUDE);
    expect(words.map(({ code, edits }) => [code, edits])).toEqual([
      ["rude", 0],
      ["c", 0],
    ]);
    Object.assign(words[0] ?? {}, { code: "d" });
    await em.flush();
    expect(await sql(root.url, "select code from word order by id")).toEqual([{ code: "d" }, { code: "c" }]);
    await texts();
  });

  test("a value that is normalised to the stored one is no update", async () => {
    const em = root.fork();
    const word = em.create(Word, { text: "same" });
    await em.flush();
    word.text = " same ";
    await em.flush();
    expect([word.edits, await texts()]).toEqual([0, ["same"]]);
  });

  test("a missing value is MikroORM's error too, and can be mended", async () => {
    @Entity()
    class Label {
      @PrimaryKey() id!: number;
      @Property() @Trim() title!: string;
      @Property() size!: number;
    }
    const em = await database(Label);
    const label = em.create(Label, { title: "a" }, { partial: true });
    const flushed = em.flush();
    await expect(flushed).rejects.toThrow("Value for Label.size is required");
    expect(await codesOf(flushed)).toEqual({ size: "REQUIRED" });
    label.size = 1;
    await em.flush();
    expect(await em.fork().count(Label)).toBe(1);
  });
});

test("members that an unloaded collection throws away are judged, and so are links", async () => {
  @Entity()
  @LockedWhen({ isClosed: true })
  class Team {
    @PrimaryKey() id!: number;
    @Property() isClosed!: boolean;
    @OneToMany(() => Trophy, "team", { orphanRemoval: true }) trophies = new Collection<Trophy>(this);
    @OneToMany(() => Kit, "team") kits = new Collection<Kit>(this);
    @ManyToMany(() => Player, "teams") players = new Collection<Player>(this);
  }
  @Entity()
  class Trophy {
    @PrimaryKey() id!: number;
    @ManyToOne(() => Team) team!: Rel<Team>;
    @Rule([], { on: ["delete"] })
    isForEver({ report }: EntityRuleScope<Trophy>) {
      report({ code: "KEPT", params: { id: this.id } });
    }
  }
  @Entity()
  class Kit {
    @PrimaryKey() id!: number;
    @ManyToOne(() => Team, { nullable: true }) team?: Rel<Team> | null;
    @Rule(["team"], { on: ["update"] })
    staysWithATeam({ report }: EntityRuleScope<Kit>) {
      if (!this.team) report({ at: "team", code: "REQUIRED" });
    }
  }
  @Entity()
  class Player {
    @PrimaryKey() id!: number;
    @Property() age!: number;
    @ManyToMany({ entity: () => Team, inversedBy: "players", pivotEntity: () => Contract })
    teams = new Collection<Team>(this);
  }
  @Entity()
  class Contract {
    @ManyToOne(() => Player, { primary: true }) player!: Rel<Player>;
    @ManyToOne(() => Team, { primary: true }) team!: Rel<Team>;
    @Property({ type: "boolean", default: false }) isBinding?: boolean;
    @Rule(["player.age"])
    isForAnAdult({ report }: EntityRuleScope<Contract>) {
      if (this.player.age < 18) report({ at: "player", code: "TOO_YOUNG" });
    }
    @Rule(["isBinding"], { on: ["delete"] })
    canBeEnded({ report }: EntityRuleScope<Contract>) {
      if (this.isBinding) report({ code: "BINDING" });
    }
  }
  const root = await database(Team, Trophy, Kit, Player, Contract);
  await sql(
    root.url,
    `insert into team values (1, false), (2, true); insert into trophy values (7, 1); insert into kit values (1, 1);
     insert into player values (1, 30), (2, 12), (3, 20); insert into contract values (1, 1, true)`,
  );
  const attempt = async <T extends object>(
    type: new () => T,
    id: number,
    change: (entity: T, em: EntityManager) => void,
  ) => {
    const em = root.fork();
    change(await em.findOneOrFail<T>(type, id as never), em);
    return codesOf(em.flush());
  };
  const joins = (team: number) => (player: Player, em: EntityManager) => {
    player.teams.add(em.getReference(Team, team));
  };
  expect([
    await attempt(Team, 1, (team) => {
      team.trophies.removeAll();
    }),
    await attempt(Team, 1, (team) => {
      team.kits.removeAll();
    }),
    await attempt(Player, 1, (player) => {
      player.teams.removeAll();
    }),
    await attempt(Player, 2, joins(1)),
    await attempt(Player, 3, joins(2)),
    await attempt(Player, 3, joins(1)),
  ]).toEqual([
    { "": "KEPT id=7" },
    { team: "REQUIRED" },
    { "": "BINDING" },
    { player: "TOO_YOUNG" },
    { "": "LOCKED" },
    "ok",
  ]);
  expect(await sql(root.url, "select player_id from contract order by 1")).toEqual([
    { player_id: 1 },
    { player_id: 3 },
  ]);
});

test("field rules hold in a polymorphic embeddable, and inside a Ref", async () => {
  @Embeddable({ abstract: true, discriminatorColumn: "kind" })
  abstract class Contact {
    @Property() kind!: string;
  }
  @Embeddable({ discriminatorValue: "post" })
  class ByPost extends Contact {
    override kind = "post";
    @Property({ nullable: true }) @Trim() @Length(5, 5) zip!: string;
  }
  @Embeddable({ discriminatorValue: "phone" })
  class ByPhone extends Contact {
    override kind = "phone";
    @Property({ nullable: true }) @MaxLength(3) extension!: string;
  }
  @Entity()
  class Client {
    @PrimaryKey() id!: number;
    @Embedded(() => [ByPost, ByPhone]) main!: ByPost | ByPhone;
    @Embedded(() => [ByPost, ByPhone], { array: true }) others: (ByPost | ByPhone)[] = [];
    @Property({ type: "text", ref: true, nullable: true }) @Trim() @MaxLength(3) remark?: Ref<string>;
  }
  const root = await database(Client, Contact, ByPost, ByPhone);
  const post = (zip: string) => Object.assign(new ByPost(), { zip });
  const add = (values: Partial<Client>) =>
    codesOf(root.fork().persist(Object.assign(new Client(), values)).flush());
  const others = [post("12345"), Object.assign(new ByPhone(), { extension: "1234" })];
  expect(await add({ main: post("1"), others, remark: ref("long") })).toEqual({
    "main.zip": "TOO_SHORT min=5",
    "others.1.extension": "TOO_LONG max=3",
    remark: "TOO_LONG max=3",
  });
  expect(await add({ main: post(" 12345 "), remark: ref(" ok ") })).toBe("ok");
  expect(await sql(root.url, "select main_zip, remark from client")).toEqual([
    { main_zip: "12345", remark: "ok" },
  ]);
});

test("a value that a hook hashes is judged as it was given, and has no CHECK", async () => {
  @Entity()
  class Login extends ValidatedEntity {
    @PrimaryKey() id!: number;
    @Property() @Length(4, 8) @WithoutCheck() password!: string;
    @BeforeCreate()
    @BeforeUpdate()
    hash() {
      this.password = `a long digest of ${this.password}`;
    }
  }
  const em = await database(Login);
  const login = em.create(Login, { password: "abc" });
  expect(await codesOf(em.flush())).toEqual({ password: "TOO_SHORT min=4" });
  login.password = "abcd";
  expect([await codesOf(em.flush()), await codesOf(login.validate())]).toEqual(["ok", "ok"]);
  expect(await sql(em.url, "select password from login")).toEqual([{ password: "a long digest of abcd" }]);
});

test("rules on a relation allow for how MikroORM writes it", async () => {
  @Entity()
  class Topic {
    @PrimaryKey() id!: number;
    @Property() isReply!: boolean;
    @ManyToOne(() => Topic, { nullable: true }) @RequiredIf("isReply", { is: true }) parent?: Topic | null;
    @ManyToOne(() => Topic, { nullable: true }) @CreateOnly() source?: Topic | null;
    @OneToMany(() => Topic, "source") copies = new Collection<Topic>(this);
  }
  const root = await database(Topic);
  const tree = (em: EntityManager) => {
    const first = em.create(Topic, { isReply: false });
    em.create(Topic, { isReply: true, parent: em.create(Topic, { isReply: false }), source: first });
  };
  await transaction(root, tree);
  await transaction(root, (em) => em.transactional(tree));
  const ids = await sql<{ id: number; source: number }>(
    root.url,
    "select id, source_id as source from topic where is_reply",
  );
  const run = (text: string) => codesOf(root.execute(text));
  expect([
    await run("update topic set parent_id = null"),
    await run("update topic set source_id = null"),
    await run("update topic set source_id = id where source_id is null"),
    await run("update topic set source_id = id where source_id is not null"),
  ]).toEqual([{ parent: "REQUIRED" }, ...Array<object>(3).fill({ source: "IMMUTABLE" })]);
  for (const [index, { source }] of ids.entries()) {
    const em = root.fork();
    await em.remove(await em.findOneOrFail(Topic, source, { populate: index ? ["copies"] : [] })).flush();
  }
  expect(await sql(root.url, "select source_id from topic where is_reply")).toEqual(
    Array(2).fill({ source_id: null }),
  );
});

test("a table's rules hold once for all its subclasses, and a subclass's through a reference to its parent", async () => {
  @Entity({ discriminatorColumn: "kind" })
  class Vessel {
    @PrimaryKey() id!: number;
    @Property() @NotSimilar() name!: string;
    @Property({ type: "integer", default: 0 }) aboard?: number;
    @OneToMany(() => Hand, "vessel") @Capacity({ max: 2, counter: "aboard" }) hands = new Collection<Hand>(
      this,
    );
  }
  @Entity()
  class Ferry extends Vessel {}
  @Entity()
  class Tanker extends Vessel {
    @Rule(["name"], { on: ["update"] })
    keepsItsName({ report }: EntityRuleScope<Tanker>) {
      report({ at: "name", code: "IMMUTABLE" });
    }
  }
  @Entity()
  class Hand {
    @PrimaryKey() id!: number;
    @ManyToOne(() => Vessel) vessel!: Rel<Vessel>;
  }
  const root = await database(Vessel, Ferry, Tanker, Hand);
  const attempt = (work: (em: EntityManager) => unknown) => codesOf(transaction(root, work));
  const board = () => attempt((em) => em.create(Hand, { vessel: 1 }));
  expect([
    await attempt((em) => [Ferry, Tanker].map((type) => em.create(type, { name: "Northern Star" }))),
    await attempt((em) => em.create(Tanker, { name: "Northern Star" })),
    await board(),
    await board(),
    await board(),
    await attempt((em) => (em.getReference(Vessel, 1).name = "Renamed")),
  ]).toEqual([
    { name: "DUPLICATE" },
    "ok",
    "ok",
    "ok",
    { hands: "FULL capacity=2 remaining=0" },
    { name: "IMMUTABLE" },
  ]);
});
