import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue } from "../../rules/issue.js";
import { FORMATS } from "../constraints/column-limits.js";
import { columnIssues } from "../constraints/fields.js";
import { newReferences } from "../constraints/references.js";
import type { Write, Writes } from "../orm/change-sets.js";
import { readAs, UNREAD } from "../orm/column-type.js";
import { hasOwnType, toDatabaseValue, typeOfColumn, valueAt } from "../orm/column-values.js";
import { isInvalidDate, isLoaded, isSqlFragment, isStored, keyOf } from "../orm/entities.js";
import { entitiesInReach, hasUnflushedChanges } from "../orm/forecast.js";
import {
  columnProps,
  isReference,
  keyProps,
  metaFor,
  pathOf,
  rootName,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import { columnTypeOf, fitsColumn } from "../orm/sql.js";

/** The issues of an entity that MikroORM has refused for a missing value, or for one of the wrong type. */
export function issuesOfEntity(em: EntityManager, entity: Row): Issue[] {
  const meta = em.getMetadata().find<Row>(entity.constructor as never);
  if (!meta || meta.embeddable) return [];
  const present = Object.keys(meta.properties).filter((name) => entity[name] !== undefined);
  return columnIssues(em, meta, entity, isStored(entity) ? new Set(present) : undefined);
}

function formatIssue(meta: Meta, entity: Row, prop: Prop): Issue {
  const format = FORMATS[typeOfColumn(prop).family] ?? columnTypeOf(prop).replace(/\(.*/, "");
  return { path: pathOf(meta, prop.name), code: "INVALID_FORMAT", params: { format }, entity };
}

/** The issues of the values that never get as far as SQL: invalid dates, and what a custom type refuses. */
export function issuesOfTypes(em: EntityManager, persisted: readonly Row[]): Issue[] {
  return [...entitiesInReach(em, persisted)].flatMap((entity) => {
    const meta = metaFor(em, entity.constructor);
    return columnProps(meta).flatMap((prop) => {
      try {
        const value = valueAt(meta, entity, prop.name);
        const stored = isReference(prop) || isSqlFragment(value) ? null : toDatabaseValue(prop, value);
        return isInvalidDate(stored) ? formatIssue(meta, entity, prop) : [];
      } catch {
        const issues = columnIssues(em, meta, entity, new Set([rootName(meta, prop.name)]));
        return issues.length > 0 ? issues : formatIssue(meta, entity, prop);
      }
    });
  });
}

/** Version 7 refuses a value of the wrong type, or one that its enum lacks, and does not say which entity has it. */
export function mistypedValues(em: EntityManager, persisted: readonly Row[]): Issue[] {
  return [...entitiesInReach(em, persisted)]
    .filter((entity) => !isStored(entity) || hasUnflushedChanges(em, entity))
    .flatMap((entity) => issuesOfEntity(em, entity))
    .filter(({ code }) => [...MISTYPED, ...HAS_NUL].includes(code));
}

/** The values that only PostgreSQL can judge, such as intervals. If its message quotes some, only those. */
function unreadValues(writes: readonly Write[], sqlState: string, message: string): Issue[] {
  const unread = writes.flatMap(({ entity, meta, payload }) =>
    columnProps(meta).flatMap((prop) => {
      const [value, type] = [payload[prop.name], typeOfColumn(prop)];
      if (value == null || isSqlFragment(value) || isReference(prop) || columnTypeOf(prop).startsWith("json"))
        return [];
      const items: unknown[] = [
        type.isArray && !hasOwnType(prop) ? valueAt(meta, entity, prop.name) : value,
      ].flat();
      const isUnread =
        type.family === "other" ||
        (type.isArray && hasOwnType(prop)) ||
        items.some((item) => item != null && readAs(type, item) === UNREAD);
      const isTemporal = /^(?:interval|date|time)/.test(columnTypeOf(prop));
      return isUnread
        ? {
            issue: formatIssue(meta, entity, prop),
            texts: items.map(String),
            isTemporal,
            isUnreadNumber: type.scale === "number",
          }
        : [];
    }),
  );
  // Each language has its own quotation marks, and none has SQL's.
  const isQuoted = (text: string): boolean =>
    ['"', "«", "« ", "»"].some((mark) => message.includes(mark + text));
  const quoted = unread.filter(({ texts }) => texts.some(isQuoted));
  const ofItsKind = unread.filter(({ isTemporal, isUnreadNumber }) =>
    ["22007", "22008", "22009", "22015"].includes(sqlState)
      ? isTemporal
      : sqlState === "22003" && isUnreadNumber,
  );
  return (quoted.length > 0 ? quoted : ofItsKind).map(({ issue }) => issue);
}

const HAS_NUL = ["INVALID_CHARACTER", "INVALID_CHOICE"];
const MISTYPED = ["INVALID_TYPE", "INVALID_FORMAT"];

// The issues that can be behind each of PostgreSQL's errors about a value.
const CAUSES: Record<string, readonly string[] | undefined> = {
  "22001": ["TOO_LONG"],
  "22003": ["TOO_LARGE", "TOO_SMALL", "INVALID_TYPE", "INVALID_FORMAT", "NOT_FOUND"],
  "22007": ["INVALID_FORMAT", "INVALID_CHARACTER"],
  "22008": ["INVALID_FORMAT"],
  "22009": ["INVALID_FORMAT"],
  "22021": HAS_NUL,
  "22P02": ["INVALID_TYPE", "INVALID_FORMAT", "INVALID_CHOICE", "INVALID_CHARACTER", "NOT_FOUND"],
  "22P05": ["INVALID_CHARACTER"],
  "08P01": HAS_NUL,
  // MikroORM writes values into its SQL, where NaN is the name of a column, and a number is no date.
  "42703": MISTYPED,
  "42804": MISTYPED,
  "42846": MISTYPED,
  "42883": MISTYPED,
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
  message: string,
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
  const causes = issues.filter(({ code }) => CAUSES[sqlState]?.includes(code));
  if (causes.length > 0) return causes;
  return sqlState.startsWith("22") ? unreadValues(entities, sqlState, message) : [];
}
