import type { EntityManager } from "@mikro-orm/postgresql";
import type { Class } from "../../input/declare/store.js";
import { heldValueOf, toDatabaseValue } from "../orm/column-values.js";
import { schemaOf } from "../orm/entities.js";
import { metaFor, propOf, type Row } from "../orm/metadata.js";
import { columnOf, fitsColumn, qualified, query, valuesTable } from "../orm/sql.js";
import { compileCondition } from "./condition.js";
import type { UniqueOptions } from "./unique.js";

/** The positions of the rows, which are not entities yet, whose value of a unique property a stored row has. */
export async function findTaken(
  em: EntityManager,
  type: Class,
  name: string,
  { within = [], where, ignoreCase }: UniqueOptions,
  rows: readonly Row[],
): Promise<number[]> {
  const meta = metaFor(em, type);
  const props = [name, ...within].map((property) => propOf(meta, property));
  const condition = compileCondition(meta, where);
  const values = rows.map((row) => {
    const held = (property: string): unknown => heldValueOf(propOf(meta, property), row[property] ?? null);
    if (!condition.holds(held) || props.some((prop) => held(prop.name) == null)) return [];
    const cells = props.map((prop) => toDatabaseValue(prop, row[prop.name]));
    return props.every((prop, index) => fitsColumn(prop, cells[index])) ? cells : [];
  });
  if (values.every(({ length }) => length === 0)) return [];
  const table = qualified(schemaOf(em, meta), meta.tableName);
  const alike = props.map((prop, index) => {
    const [stored, given] = [`t.${columnOf(meta, prop.name)}`, `k.c${index}`];
    return ignoreCase && index === 0 ? `lower(${stored}) = lower(${given})` : `${stored} = ${given}`;
  });
  const isTaken = `exists (select from ${table} t where ${[...alike, condition.sql("t.")].join(" and ")})`;
  const found = await query<{ i: number }>(
    em,
    `select i from ${valuesTable(em, table, props, values)} k where ${isTaken}`,
  );
  return found.map(({ i }) => i);
}
