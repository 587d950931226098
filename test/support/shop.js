// A model with summed and filtered capacities. Run as a program, it makes random writes from a seed, and prints how each ended.
import { Collection, EntitySchema, MikroORM } from "@mikro-orm/postgresql";
import fc from "fast-check";
import { ValidationError } from "fullclean";
import { Capacity, transaction, withValidation } from "fullclean/mikro-orm";
import process from "node:process";

class Product {
  lines = new Collection(this);
  vans = new Collection(this);
}
class Line {}
class Van {}

const open = { state: { $ne: "void" } };
Capacity({ max: "stock", counter: "sold", sum: "quantity", where: open })(Product.prototype, "lines");
Capacity({ max: 12.5, counter: "weight", sum: "kilos" })(Product.prototype, "lines");
Capacity({ max: 10, counter: "load", sum: "tonnes", where: open })(Product.prototype, "vans");

const [id, integer] = [
  { type: "integer", primary: true },
  { type: "integer", default: 0 },
];
const [state, kilos] = [
  { type: "text", nullable: true },
  { type: "decimal", precision: 8, scale: 2, default: 0 },
];
const lines = { kind: "1:m", entity: () => Line, mappedBy: "product" };
const vans = { kind: "m:n", entity: () => Van };
const product = { kind: "m:1", entity: () => Product };
const entities = [
  [Product, { id, stock: integer, sold: integer, load: integer, weight: kilos, lines, vans }],
  [Line, { id, product, quantity: integer, kilos, state }],
  [Van, { id, tonnes: integer, state }],
].map(
  ([type, properties]) =>
    new EntitySchema({
      class: type,
      properties: Object.fromEntries(
        Object.entries(properties).map(([name, property]) => [name, { ...property }]),
      ),
    }),
);

const step = fc.record({
  kind: fc.nat(15),
  product: fc.integer({ min: 1, max: 3 }),
  row: fc.integer({ min: 1, max: 8 }),
  amount: fc.nat(6),
  state: fc.constantFrom("open", "void", null),
});

function write(em, { kind, product, row, amount, state }) {
  const line = () => em.findOne(Line, { id: { $gt: 0 } }, { orderBy: { id: "desc" }, offset: row - 1 });
  const some = `(select id from line order by id desc offset ${row - 1} limit 1)`;
  const change = (find, values) => async () => Object.assign((await find()) ?? {}, values);
  const van = () => em.findOne(Van, row);
  const vansOf = async () => (await em.findOneOrFail(Product, product, { populate: ["vans"] })).vans;
  const raw = (sql) => () =>
    em.execute(
      sql,
      Array.from(sql.matchAll(/\?/g), () => state),
    );
  return [
    () => em.create(Line, { product, quantity: amount, kilos: `${amount / 4}`, state }),
    raw(
      `insert into line (product_id, quantity, kilos, state) values (${product}, ${amount}, 0.1, ?), (${(product % 3) + 1}, 1, 0.2, 'open')`,
    ),
    change(line, { quantity: amount, state }),
    change(line, { product: em.getReference(Product, product) }),
    raw(`update line set quantity = quantity + 1, state = ?, product_id = ${product} where id = ${some}`),
    async () => em.remove((await line()) ?? []),
    raw(`delete from line where id = ${some}`),
    change(() => em.findOne(Product, product), { stock: 8 + amount }),
    async () => (await vansOf()).add((await van()) ?? []),
    async () => (await vansOf()).remove((await van()) ?? []),
    raw(`insert into product_vans select ${product}, id from van where id = ${row} on conflict do nothing`),
    change(van, { tonnes: amount, state }),
    raw(`update van set tonnes = ${amount}, state = ? where id in (${row}, ${row + 1})`),
    raw(
      `delete from van where id = ${row}; insert into van values (${row}, ${amount}, ?) on conflict do nothing`,
    ),
    raw(
      `with gone as (delete from product_vans where van_id = ${row} and product_id = ${product}) update van set state = ? where id = ${row}`,
    ),
    raw(`delete from product_vans where van_id = ${row}`),
  ][kind]();
}

const [clientUrl, seed] = process.argv.slice(2);
const orm = await MikroORM.init(withValidation({ entities, clientUrl }));
if (seed === undefined) await orm.schema.createSchema();
const steps =
  seed === undefined
    ? []
    : fc.sample(fc.array(step, { minLength: 1, maxLength: 2 }), { seed: Number(seed), numRuns: 300 });
// Six writers come to three rows in any order. One transaction in seven deadlocks, and a few do so eight times running.
const RETRIES = { attempts: 30 };
const outcomes = {};
const work = async () => {
  for (let writes; (writes = steps.pop());) {
    const outcome = await transaction(
      orm.em,
      async (em) => {
        for (const one of writes) await write(em, one);
      },
      RETRIES,
    ).then(
      () => "ok",
      (error) => (error instanceof ValidationError ? error.issues[0].code : String(error)),
    );
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
};
await Promise.all([work(), work(), work()]);
await orm.close();
process.stdout.write(JSON.stringify(outcomes));
