import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue, Problem } from "../../rules/issue.js";
import type { Evidence, Violation } from "../constraints/database-object.js";
import type { Writes } from "../orm/change-sets.js";
import { keyOf } from "../orm/entities.js";
import {
  columnProps,
  isReference,
  keyProps,
  memberMeta,
  metaFor,
  ownsTable,
  pathOf,
  sharesTable,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import { keyParts } from "../orm/sql.js";

type Place = Pick<Issue, "path" | "entity">;

/** Whether a violation's detail has this value as the last of its key. Its words vary, but not its brackets. */
export function isNamedIn(detail: string | undefined, value: unknown): boolean {
  const text = String(keyParts(value).at(-1)).toLowerCase();
  return ["(", " "].some((before) => detail?.toLowerCase().includes(`${before}${text})`));
}

function isEntityIn(em: EntityManager, { detail }: Violation, entity: Row): boolean {
  return isNamedIn(detail, keyOf(em, metaFor(em, entity.constructor), entity));
}

/** Where a pivot's row is among the items of the collection that it was inserted for. */
function linkOf(
  em: EntityManager,
  pivot: Meta,
  prop: Prop,
  violation: Violation,
  writes: Writes,
): Place | undefined {
  for (const collection of writes.collections) {
    const { owner, property } = collection;
    const isItsEnd = prop.targetMeta && sharesTable(property.targetMeta as Meta, prop.targetMeta);
    if (!isItsEnd || !sharesTable(memberMeta(em, property as Prop), pivot)) continue;
    const index = collection.getItems(false).findIndex((item) => isEntityIn(em, violation, item));
    if (index >= 0) return { path: [property.name, index], entity: owner };
  }
  return undefined;
}

/** A row that cannot go is reported with its own key's columns, and a reference to no row with the reference's. */
function inUseIssue(
  em: EntityManager,
  meta: Meta,
  prop: Prop | undefined,
  violation: Violation,
  writes: Writes,
): Issue | undefined {
  const targets = (meta.relations as Prop[]).filter(isReference).map(({ targetMeta }) => targetMeta as Meta);
  const deletions = writes.entities.filter(({ operation }) => operation === "delete");
  const deleted = deletions.find(
    (write) =>
      targets.some((target) => sharesTable(target, write.meta)) && isEntityIn(em, violation, write.entity),
  );
  // The two may have the same name.
  const isKeyOfDeleted =
    deleted && keyProps(deleted.meta).at(-1)?.fieldNames.at(-1) === prop?.fieldNames.at(-1);
  if (prop && isReference(prop) && !isKeyOfDeleted) return undefined;
  return { path: [], code: "IN_USE", entity: (deleted ?? deletions[0])?.entity };
}

/** A violation of what MikroORM itself declares: NOT NULL, an enum, a foreign key, a primary key or `@Unique`. */
export function issueOfViolation(
  em: EntityManager,
  metas: readonly Meta[],
  violation: Violation,
  writes: Writes,
  evidence: Evidence,
): Issue | undefined {
  const { code, table, column, constraint, detail = "" } = violation;
  const meta = metas.find((known) => known.tableName === table && ownsTable(known));
  if (!meta) return undefined;
  const props = columnProps(meta);
  const at = (prop: Prop | undefined, problem: Problem): Issue | undefined => {
    if (!prop) return undefined;
    const relations = meta.pivotTable ? metas.flatMap((owner) => owner.relations as Prop[]) : [];
    const name = relations.find(({ owner, pivotTable }) => owner && pivotTable === table)?.name;
    const own = (): Place => ({
      path: name ? [name] : pathOf(meta, prop.name),
      entity: evidence.suspect(meta, prop.name),
    });
    return { ...problem, ...(linkOf(em, meta, prop, violation, writes) ?? own()) };
  };
  const choice = props.find(
    ({ items, fieldNames }) => items && constraint === `${meta.tableName}_${fieldNames.join()}_check`,
  );
  if (choice) return at(choice, { code: "INVALID_CHOICE", params: { choices: choice.items ?? [] } });

  // The words of the detail depend on the server's language, but it always starts its key with the columns.
  const columns = column ?? /\((.*?)\)=\(/.exec(detail)?.[1]?.replaceAll('"', "") ?? "";
  const prop = props.find(({ fieldNames }) => fieldNames.includes(columns.split(", ").at(-1) ?? ""));
  if (code === "23502") return at(prop, { code: "REQUIRED" });
  if (code === "23505") return at(prop, { code: "TAKEN" });
  if (code !== "23503" && code !== "23001") return undefined;
  return inUseIssue(em, meta, prop, violation, writes) ?? at(prop, { code: "NOT_FOUND" });
}
