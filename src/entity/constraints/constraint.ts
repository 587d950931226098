import type { EntityManager } from "@mikro-orm/postgresql";
import type { Purpose } from "../../input/declare/records.js";
import { ClassRecords, type DeclaredObject } from "../../input/declare/store.js";
import type { Issue } from "../../rules/issue.js";
import type { DataRule } from "../../rules/spec.js";
import type { Write } from "../orm/change-sets.js";
import type { Meta, Row } from "../orm/metadata.js";
import type { Batch, Change, Need, Subject } from "./batch.js";
import type { DatabaseObject, Placement } from "./database-object.js";
import type { UniqueOptions } from "./unique.js";

/** The order of the entity rules. Each is skipped where one before it has failed a field that it reads. */
export const PHASES = [
  "locked",
  "references",
  "fields",
  "changes",
  "methods",
  "unique",
  "clashes",
  "counts",
] as const;

/** A property whose value a rule depends on. */
export interface Read {
  readonly meta: Meta;
  readonly name: string;
  /** Whether the rule is another entity's, and reads this one through a relation. */
  readonly isRemote?: boolean;
}

/** Finds a table's stored rows that break a rule, without the rule's database objects. */
export interface RowsAudit {
  readonly meta: Meta;
  /** A query for their keys' columns as `c0`, `c1` and so on, each with a `detail` that is text. */
  readonly sql: (placement: Placement, em: EntityManager) => string | Promise<string>;
  readonly issueOf: (detail: string, entity: Row) => Issue | undefined;
}

/** One guarantee about an entity: its early check, and the database objects that decide races. */
export interface Constraint {
  /** Where it was declared, for messages. */
  readonly place: string;
  readonly phase: (typeof PHASES)[number];
  /** The tables whose changes it must see. */
  readonly watches: readonly Meta[];
  /** Those of them whose deleted rows it must see, even if the database deletes them by a cascade. */
  readonly watchesDeletes?: readonly Meta[];
  readonly reads?: readonly Read[];
  /** Fills in or normalises the values of an entity of any class, before rules run. */
  readonly prepare?: ((change: Change) => void) | undefined;
  /** The rows that `check` reads. This is asked again after each round of reading, so a need may lead to another. */
  readonly needs?: (batch: Batch) => Iterable<Need>;
  readonly check?: (batch: Batch) => void | Promise<void>;
  readonly objects?: (placement: Placement) => DatabaseObject[];
  /** The writes that free what others of the flush take, and so must go before them. */
  readonly freeing?: (writes: readonly Write[]) => Write[];
  /** For a rule across rows: how an audit finds those that break it. */
  readonly audit?: RowsAudit;
  /** Set when it holds even where no lock can be taken, as when a database object decides. */
  readonly worksWithoutLocks?: boolean;
  /** The table in which a trigger keeps a count, while others hold the row for reading. */
  readonly countsIn?: Meta;
  /** The tables on whose rows its runs take turns. */
  readonly takesTurnsIn?: readonly Meta[];
}

/** What a decorator's constraint is compiled with. That happens once for a table, whatever its subclasses. */
export interface Declared {
  readonly em: EntityManager;
  readonly place: string;
  /** The first class of the table that has the decorator. */
  readonly meta: Meta;
  readonly subject: Subject;
  readonly spec: DeclaredObject;
}

/** What an input that is derived from the entity can know of a constraint, with no ORM. */
export interface Publication {
  /** The codes that it can give, by property, with "" for the entity as a whole. */
  readonly published?: (purpose: Purpose) => Readonly<Record<string, readonly string[] | undefined>>;
  /** What it asks of a new row's value, as field rules. */
  readonly initialRules?: readonly DataRule[];
  /** Whether it makes a value for a new row that has none. */
  readonly generates?: boolean;
  readonly unique?: UniqueOptions;
}

export interface Declaration extends Publication {
  readonly property?: string;
  readonly compile: (declared: Declared) => Constraint;
  /** A property that the entity must be given. */
  readonly addsCounter?: { readonly name: string; readonly isSum: boolean } | undefined;
}

export const declaredConstraints = new ClassRecords<Declaration>();

/** `codes` are what it can give at the property. */
export function constraintDecorator(
  {
    codes,
    ...publication
  }: Omit<Publication, "published"> & { readonly codes: (purpose: Purpose) => readonly string[] },
  compile: (property: string, declared: Declared) => Constraint,
): PropertyDecorator {
  return (prototype, key) => {
    const property = String(key);
    declaredConstraints.add(prototype, {
      ...publication,
      property,
      published: (purpose) => ({ [property]: codes(purpose) }),
      compile: (declared) => compile(property, declared),
    });
  };
}

/** The stored rows of these changes, locked for the write that is coming. */
export function ownRows(changes: readonly Change[]): Need[] {
  return changes.flatMap(({ entity, operation }) =>
    operation === "create" ? [] : { entity, lock: "write" },
  );
}
