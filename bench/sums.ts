import { Collection, EntitySchema, MikroORM } from "@mikro-orm/postgresql";
import { Capacity, transaction, withValidation } from "fullclean/mikro-orm";
import { contest, load } from "./measure.js";
import { sql, withPostgres } from "./processes.js";

const CAPACITIES: Record<string, Parameters<typeof Capacity>[0]> = {
  plain: { max: "stock" },
  "summed and filtered": { max: "stock", sum: "quantity", where: { state: { $ne: "void" } } },
};

function newModel(options: Parameters<typeof Capacity>[0]) {
  class Product {
    id!: number;
    stock!: number;
    lines = new Collection<Line>(this);
  }
  class Line {
    id!: number;
    product!: Product;
    quantity!: number;
    state!: string;
  }
  Capacity(options)(Product.prototype, "lines");
  const id = { type: "integer", primary: true };
  const lines = { kind: "1:m", entity: () => Line, mappedBy: "product" } as const;
  const product = { kind: "m:1", entity: () => Product } as const;
  const entities = [
    new EntitySchema({ class: Product, properties: { id, stock: { type: "integer" }, lines } }),
    new EntitySchema({
      class: Line,
      properties: { id, product, quantity: { type: "integer" }, state: { type: "text" } },
    }),
  ];
  return { Line, entities };
}

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const rounds: Record<string, () => Promise<number>> = {};
    const orms: MikroORM[] = [];
    for (const [title, options] of Object.entries(CAPACITIES)) {
      for (const members of [0, 100_000]) {
        const { Line, entities } = newModel(options);
        const clientUrl = await newDatabase(`sums_${orms.length}`);
        const orm = await MikroORM.init(withValidation({ entities, clientUrl }));
        orms.push(orm);
        await orm.schema.createSchema();
        await sql(
          clientUrl,
          `insert into product (stock) values (1e9);
           insert into line (product_id, quantity, state) select 1, 2, 'open' from generate_series(1, ${members}); analyze`,
        );
        const order = (): Promise<unknown> =>
          transaction(orm.em, (em) => em.create(Line, { product: 1, quantity: 2, state: "open" }));
        rounds[`${title}, ${members} members`] = async () => {
          await sql(clientUrl, `delete from line where id > ${members}`);
          return load(() => order().then(() => ""));
        };
      }
    }
    console.log("\nMembers added a second, by 16 writers on one owner");
    for (const [title, rate] of Object.entries(await contest(rounds)))
      console.log(`  ${title.padEnd(40)}${rate.toFixed(0).padStart(6)}`);
    await Promise.all(orms.map((orm) => orm.close()));
  });
}
