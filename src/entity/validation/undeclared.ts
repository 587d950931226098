import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue, Problem } from "../../rules/issue.js";
import type { Evidence, Violation } from "../constraints/database-object.js";
import { columnIssues } from "../constraints/fields.js";
import { newReferences } from "../constraints/references.js";
import type { Write, Writes } from "../orm/change-sets.js";
import { isLoaded, isStored, keyOf } from "../orm/entities.js";
import {
  columnProps,
  isReference,
  keyProps,
  memberMeta,
  metaFor,
  ownsTable,
  pathOf,
  rootName,
  sharesTable,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import { fitsColumn, keyParts } from "../orm/sql.js";

type Place = Pick<Issue, "path" | "entity">;

/** Whether a violation's detail has this value as the last of its key. Its words vary, but not its brackets. */
export function isNamedIn(detail: string | undefined, value: unknown): boolean {
  const text = String(keyParts(value).at(-1)).toLowerCase();
  return ["(", " "].some((before) => detail?.toLowerCase().includes(`${before}${text})`));
}

/** The issues of an entity that MikroORM has refused for a missing value, or for one of the wrong type. */
export function issuesOfEntity(em: EntityManager, entity: Row): Issue[] {
  const meta = em.getMetadata().find<Row>(entity.constructor as never);
  if (!meta || meta.embeddable) return [];
  const present = Object.keys(meta.properties).filter((name) => entity[name] !== undefined);
  return columnIssues(em, meta, entity, isStored(entity) ? new Set(present) : undefined);
}

// The issues that can be behind each of PostgreSQL's errors about a value.
const CAUSES: Record<string, readonly string[] | undefined> = {
  "22001": ["TOO_LONG"],
  "22003": ["TOO_LARGE", "TOO_SMALL", "INVALID_TYPE", "NOT_FOUND"],
  "22007": ["INVALID_FORMAT"],
  "22008": ["INVALID_FORMAT"],
  "22021": ["INVALID_CHARACTER"],
  "22P02": ["INVALID_TYPE", "INVALID_FORMAT", "INVALID_CHOICE", "INVALID_CHARACTER", "NOT_FOUND"],
  "22P05": ["INVALID_CHARACTER"],
  "08P01": ["INVALID_CHARACTER"],
};

function impossibleReferences(em: EntityManager, entity: Row, touches: (name: string) => boolean): Issue[] {
  const references = [...newReferences({ entity, meta: metaFor(em, entity.constructor), touches })];
  const impossible = references.filter(({ target }) => {
    if (isLoaded(target)) return false;
    const meta = metaFor(em, target.constructor);
    const key = keyOf(em, meta, target);
    return keyProps(meta).some((prop, index) => !fitsColumn(prop, key[index]));
  });
  return impossible.map(({ path }) => ({ path, code: "NOT_FOUND", entity }));
}

/** PostgreSQL names no column when a value does not fit one, so the flush's values are gone through. */
export function issuesOfValues(
  em: EntityManager,
  { entities, collections }: Writes,
  sqlState: string,
): Issue[] {
  const ofWrite = ({ entity, meta, operation, payload }: Write): Issue[] => {
    if (operation === "delete") return [];
    const names = new Set(Object.keys(payload).map((column) => rootName(meta, column)));
    return [
      ...columnIssues(em, meta, entity, names),
      ...impossibleReferences(em, entity, (name) => names.has(name)),
    ];
  };
  const issues = [
    ...entities.flatMap(ofWrite),
    ...collections.flatMap(({ owner, property }) =>
      impossibleReferences(em, owner, (name) => name === property.name),
    ),
  ];
  return issues.filter(({ code }) => CAUSES[sqlState]?.includes(code));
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
    const own = (): Place => ({ path: pathOf(meta, prop.name), entity: evidence.suspect(meta, prop.name) });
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
