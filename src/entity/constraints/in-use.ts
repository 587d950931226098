import {
  ownsTable,
  sharesTable,
  isReference,
  ownProps,
  type Meta,
  type Prop,
  type Row,
} from "../metadata.js";
import { identifier, isOneOf, keyColumns, query, tableOf } from "../sql.js";
import type { Constraint } from "./constraint.js";

export interface Referrer {
  readonly meta: Meta;
  readonly prop: Prop;
  /** What the database does with the referring row when its target is deleted. */
  readonly onDelete: "cascade" | "refuse" | "keep";
}

/** The foreign keys that point at an entity's table. */
export function referrersOf(target: Meta, all: readonly Meta[]): Referrer[] {
  return all.filter(ownsTable).flatMap((meta) =>
    ownProps(meta)
      .filter((prop) => isReference(prop) && prop.persist !== false && prop.createForeignKeyConstraint)
      .filter((prop) => sharesTable(prop.targetMeta as Meta, target))
      .map((prop): Referrer => {
        // MikroORM's defaults for a relation that names no rule.
        const cascades = (prop.cascade as string[] | undefined)?.some((kind) =>
          ["remove", "all"].includes(kind),
        );
        const rule = prop.deleteRule ?? (cascades ? "cascade" : prop.nullable ? "set null" : "no action");
        return {
          meta,
          prop,
          onDelete: rule === "cascade" ? "cascade" : rule.startsWith("set") ? "keep" : "refuse",
        };
      }),
  );
}

/** The condition that the row `r` points at the row `t`. */
function refersTo({ prop }: Referrer, target: Meta): string {
  const columns = keyColumns(target);
  return prop.fieldNames
    .map((column, index) => `r.${identifier(column)} = t.${String(columns[index])}`)
    .join(" and ");
}

/** `IN_USE` for a deleted row that a foreign key would refuse to let go. */
export function inUseConstraints(meta: Meta, all: readonly Meta[]): Constraint[] {
  const referrers = referrersOf(meta, all).filter(({ onDelete }) => onDelete === "refuse");
  const constraint: Constraint = {
    meta,
    phase: "counts",
    watchesDeletes: true,
    check: async (pass) => {
      const deleted = pass
        .changesOf(meta, "delete")
        .map(({ entity }) => entity)
        .filter((entity) => pass.isDue(entity, constraint, []));
      if (deleted.length === 0) return;
      const uses = referrers.map((referrer) => {
        const leaving = pass
          .changesUnder(referrer.meta)
          .filter(
            (change) =>
              change.operation === "delete" ||
              (change.operation === "update" && change.touches(referrer.prop.name)),
          )
          .map(({ entity }) => entity);
        const staying = `not (${isOneOf(referrer.meta, leaving, "r.")})`;
        return `exists (select from ${tableOf(referrer.meta)} r where ${refersTo(referrer, meta)} and ${staying})`;
      });
      const position = deleted
        .map((entity, index) => `when ${isOneOf(meta, [entity], "t.")} then ${index}`)
        .join(" ");
      const used = await query<{ index: number }>(
        pass.em,
        `select case ${position} end as index from ${tableOf(meta)} t where ${isOneOf(meta, deleted, "t.")} and (${uses.join(" or ")})`,
      );
      for (const { index } of used) pass.report(deleted[index] as Row, { path: [], code: "IN_USE" });
      for (const entity of deleted) pass.remember(entity, constraint, []);
    },
  };
  return referrers.length > 0 ? [constraint] : [];
}
