import { EntitySchema, MikroORM } from "@mikro-orm/postgresql";
import { Min } from "class-validator";
import { Assert, Trim } from "fullclean";
import { auditRows, IsUnique, withValidation } from "fullclean/mikro-orm";
import { sql, withPostgres } from "./processes.js";

const ROWS = 1_000_000;

@Assert({ $or: [{ sale: null }, { sale: { $lt: { $field: "price" } } }] }, { at: "sale" })
class Offer {
  id!: number;
  @Trim() @IsUnique() name!: string;
  @Min(0) price!: string;
  sale?: string;
}

const money = { type: "decimal", precision: 8, scale: 2 };
const offers = new EntitySchema({
  class: Offer,
  properties: {
    id: { type: "integer", primary: true },
    name: { type: "text" },
    price: { ...money },
    sale: { ...money, nullable: true },
  },
});

export function run(): Promise<void> {
  return withPostgres(async (newDatabase) => {
    const clientUrl = await newDatabase("audit");
    // One row in ten repeats a name, and one in a hundred is no discount.
    await sql(
      clientUrl,
      `create table offer (id int primary key, name text, price numeric(8, 2), sale numeric(8, 2));
       insert into offer select n, 'offer ' || n - (n % 10 = 0)::int, 99, n % 100 from generate_series(1, ${ROWS}) n; analyze`,
    );
    const orm = await MikroORM.init(withValidation({ entities: [offers], clientUrl }));
    const start = performance.now();
    const peaks = [0, 0];
    let found = 0;
    for await (const { key } of auditRows(orm.em)) {
      const half = Number(Number(key) > ROWS / 2);
      if (++found % 100 === 0) peaks[half] = Math.max(peaks[half] ?? 0, process.memoryUsage.rss());
    }
    const [first, second] = peaks.map((bytes) => (bytes / 1e6).toFixed(0));
    console.log(
      `\nAn audit of ${ROWS} rows found ${found} in ${((performance.now() - start) / 1000).toFixed(0)} s. ` +
        `Most resident memory: ${String(first)} MB in the first half, ${String(second)} MB in the second.`,
    );
    await orm.close();
  });
}
