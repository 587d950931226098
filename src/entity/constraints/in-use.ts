import type { EntityManager } from "@mikro-orm/postgresql";
import { neighbourSchema } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import {
  allMetas,
  columnProps,
  hasForeignKey,
  keyProps,
  onDelete,
  ownsTable,
  rootName,
  sharesTable,
  type Meta,
  type Prop,
} from "../orm/metadata.js";
import { hasValues, isNoneOf, qualified, query, valuesTable } from "../orm/sql.js";
import type { Batch, Change } from "./batch.js";
import type { Constraint } from "./constraint.js";

export interface Referrer {
  readonly meta: Meta;
  readonly prop: Prop;
  readonly onDelete: ReturnType<typeof onDelete>;
}

const referrers = new WeakMap<Meta, Referrer[]>();

/** For when more entities have been discovered. */
export function forgetReferrers(target: Meta): void {
  referrers.delete(target);
}

/** The foreign keys that point at an entity's table. */
export function referrersOf(em: EntityManager, target: Meta): Referrer[] {
  let found = referrers.get(target);
  if (!found) {
    const tables = allMetas(em).filter((meta) => ownsTable(meta) && !meta.embeddable && !meta.virtual);
    found = tables.flatMap((meta) =>
      columnProps(meta)
        .filter((prop) => hasForeignKey(prop) && sharesTable(prop.targetMeta as Meta, target))
        .map((prop) => ({ meta, prop, onDelete: onDelete(em, prop) })),
    );
    referrers.set(target, found);
  }
  return found;
}

/** Deletions from one table in one schema. */
export function groupDeletions(changes: readonly Change[]): [Change, ...Change[]][] {
  const deletions = changes.filter(({ operation }) => operation === "delete");
  const groups = groupBy(deletions, ({ schema, meta }) => `${schema ?? ""}.${meta.tableName}`);
  return [...groups.values()] as [Change, ...Change[]][];
}

async function reportUsed(batch: Batch, deletions: readonly [Change, ...Change[]]): Promise<void> {
  const { em } = batch;
  const [{ meta, schema }] = deletions;
  const refusing = referrersOf(em, meta).filter(
    ({ prop, onDelete }) => onDelete === "refuse" && !prop.deferMode,
  );
  const uses = refusing.map((referrer) => {
    const where = neighbourSchema(em, referrer.meta, { meta, schema });
    const table = qualified(where, referrer.meta.tableName);
    const name = rootName(referrer.meta, referrer.prop.name);
    const leaves = (change: Change): boolean =>
      change.operation === "delete" || (change.operation === "update" && change.touches(name));
    const leaving = batch
      .changesIn(referrer.meta)
      .filter((change) => change.schema === where && leaves(change));
    const keys = leaving.map(({ key }) => key);
    const stays = isNoneOf(em, referrer.meta, table, "r", keys);
    return `exists (select from ${table} r where ${hasValues("r", [referrer.prop], "k")} and ${stays})`;
  });
  if (uses.length === 0) return;
  const keys = deletions.map(({ key }) => key);
  const deleted = valuesTable(em, qualified(schema, meta.tableName), keyProps(meta), keys);
  const used = await query<{ i: number }>(em, `select i from ${deleted} k where ${uses.join(" or ")}`);
  for (const { i } of used) batch.report((deletions[i] as Change).entity, { path: [], code: "IN_USE" });
}

/** `IN_USE` for a deleted row that a foreign key would refuse to let go. */
export const inUseConstraint: Constraint = {
  place: "references",
  phase: "counts",
  watches: [],
  check: async (batch) => {
    const sound = batch.changes.filter(({ entity }) => !batch.cannotRead(entity, ""));
    for (const deletions of groupDeletions(sound)) await reportUsed(batch, deletions);
  },
};
