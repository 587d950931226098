import { Collection, EntitySchema, MikroORM, type EntityManager } from "@mikro-orm/postgresql";
import { MaxLength } from "class-validator";
import { After, Rule, Trim } from "fullclean";
import { Capacity, IsUnique, NoOverlap, NotSimilar, withValidation } from "fullclean/mikro-orm";
import { createHash } from "node:crypto";
import { contest } from "./measure.js";
import { withPostgres } from "./processes.js";

const SIZES = [1, 1000, 10_000];

type Model = ReturnType<typeof newModel>;

function newModel() {
  class Item {
    id!: number;
    name!: string;
    from!: number;
    to!: number;
    look(): void {}
  }
  class Box {
    id!: number;
    items = new Collection<Item>(this);
  }
  const [id, integer] = [{ type: "integer", primary: true }, { type: "integer" }];
  const items = { kind: "m:n", entity: () => Item } as const;
  const entities = [
    new EntitySchema({ class: Item, properties: { id, name: { type: "text" }, from: integer, to: integer } }),
    new EntitySchema({ class: Box, properties: { id, items } }),
  ];
  return { Item, Box, entities };
}

/** Sixteen letters that look random. */
function nameOf(number: number): string {
  const bytes = createHash("md5").update(String(number)).digest();
  return Array.from(bytes, (byte) => String.fromCharCode(97 + (byte % 26))).join("");
}

function insert({ Item }: Model, em: EntityManager, count: number): void {
  for (let n = 0; n < count; n++)
    em.persist(Object.assign(new Item(), { name: nameOf(n), from: n, to: n + 1 }));
}

async function stored(model: Model, em: EntityManager, count: number) {
  await em.execute(
    `insert into item (name, "from", "to") select 'item' || n, 2 * n, 2 * n + 2 from generate_series(1, ${count}) n; analyze item`,
  );
  return em.find(model.Item, {});
}

interface Case {
  readonly declare: (model: Model) => void;
  readonly change?: (model: Model, em: EntityManager, count: number) => unknown;
}

const spans = ({ Item }: Model): void => {
  After("from")(Item.prototype, "to");
  NoOverlap({ until: "to" })(Item.prototype, "from");
};
const edit: Case["change"] = async (model, em, count) => {
  for (const item of await stored(model, em, count)) item.from++;
};

const CASES: Record<string, Case> = {
  "inserts, no rule": { declare: () => undefined },
  "inserts, field rules": {
    declare: ({ Item }) => {
      for (const rule of [Trim(), MaxLength(20)]) rule(Item.prototype, "name");
    },
  },
  "inserts, @IsUnique": {
    declare: ({ Item }) => {
      IsUnique()(Item.prototype, "name");
    },
  },
  "inserts, @NoOverlap": { declare: spans },
  "inserts, @NotSimilar": {
    declare: ({ Item }) => {
      NotSimilar()(Item.prototype, "name");
    },
  },
  "updates, @Rule": {
    declare: ({ Item }) => void Rule(["from", "to"])(Item.prototype, "look", {}),
    change: edit,
  },
  "updates, @NoOverlap": { declare: spans, change: edit },
  "links, @Capacity": {
    declare: ({ Box }) => {
      Capacity({ max: 1_000_000 })(Box.prototype, "items");
    },
    change: async (model, em, count) => {
      const items = await stored(model, em, count);
      const box = new model.Box();
      await em.persist(box).flush();
      box.items.add(items);
    },
  },
};

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    console.log(
      "\nOne flush, in ms: plain MikroORM and the layer, and the layer's rate over the other's, at 1, 1,000 and 10,000 rows",
    );
    for (const [index, [title, { declare, change = insert }]] of Object.entries(CASES).entries()) {
      const flushes: Record<string, () => Promise<number>> = {};
      const orms: MikroORM[] = [];
      for (const side of ["plain", "layer"]) {
        const model = newModel();
        const options = { entities: model.entities, clientUrl: await newDatabase(`${side}_${index}`) };
        if (side === "layer") declare(model);
        const orm = await MikroORM.init(side === "layer" ? withValidation(options) : options);
        orms.push(orm);
        await orm.schema.createSchema();
        for (const count of SIZES) {
          const once = async (): Promise<number> => {
            const em = orm.em.fork();
            await em.execute(count > 1 ? "truncate item, box cascade" : "delete from box; delete from item");
            await change(model, em, count);
            const start = performance.now();
            await em.flush();
            return performance.now() - start;
          };
          flushes[`${side} ${count}`] = once;
        }
      }
      const figures = [];
      for (const count of SIZES) {
        // Short flushes are noisy, so they take many more turns.
        const turns = Math.max(
          5,
          Math.min(
            title.includes("no rule") ? 900 : 300,
            (title.includes("no rule") ? 250_000 : 15_000) / count,
          ),
        );
        const pair = { plain: flushes[`plain ${count}`], layer: flushes[`layer ${count}`] };
        const { plain = NaN, layer = NaN } = await contest(
          pair as Record<string, () => Promise<number>>,
          Math.ceil(turns),
        );
        figures.push(
          `${plain.toFixed(1).padStart(9)}${layer.toFixed(1).padStart(7)} ${(plain / layer).toFixed(2)}×`,
        );
      }
      console.log(`  ${title.padEnd(24)}${figures.join("")}`);
      await Promise.all(orms.map((orm) => orm.close()));
    }
  });
}
