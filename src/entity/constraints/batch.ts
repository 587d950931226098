import type { EntityManager } from "@mikro-orm/postgresql";
import type { Operation } from "../../input/declare/method-decorators.js";
import type { Decimal } from "../../rules/decimal.js";
import type { Issue } from "../../rules/issue.js";
import type { Meta, Prop, Row } from "../orm/metadata.js";

/** From the weakest. `read` keeps writers out, `write` other writers too, and `exclusive` everybody. */
export const LOCKS = ["none", "read", "write", "exclusive"] as const;

export type Lock = (typeof LOCKS)[number];

/** Asks that an entity shows its stored row, with its unflushed changes on top, while the rules run. */
export interface Need {
  readonly entity: Row;
  readonly lock: Lock;
}

/** The classes of one table that a rule is for. */
export type Subject = readonly Meta[];

/** What a flush does to one row. */
export interface Change {
  readonly entity: Row;
  readonly meta: Meta;
  readonly schema: string | undefined;
  readonly operation: Operation;
  /** Of an update, the properties that change. An embeddable counts as one, and so does a many-to-many relation. */
  readonly changed: ReadonlySet<string>;
  /** Whether it has no change set: the row is a collection's link, or a collection or a cascade takes it along. */
  readonly isImplied: boolean;
  /** Whether it is a deletion that goes before the inserts. */
  readonly isEarly: boolean;
  /** Whether the entity's `validate()` was called, so that its unchanged fields are judged too. */
  readonly isTarget: boolean;
  /** The primary key, in the database's form. */
  readonly key: readonly unknown[];
  /** The stored values in the database's form, if a `Need` has had them read. */
  readonly stored: Row | undefined;
  /** Those as a detached entity. */
  readonly previous: Row | undefined;
  /** Whether any of the properties gets a new value, as all of a new row's do. */
  touches(...names: readonly string[]): boolean;
  /** A column's stored value if that has been read, and else what MikroORM takes it to be. */
  before(name: string): unknown;
  /** Notes that a rule has set the property, so that it is written even if MikroORM sees no change. */
  rewrite(name: string): void;
  /** The entity, or where that is partial or stale, a view of it that has the rest of the row. */
  whole(): Row;
}

/** An issue of a collection's owner, with the way to find that owner in an input that is about a member. */
export interface EntityIssue extends Issue {
  readonly owner?: {
    /** What the field for the owner may be called. */
    readonly names: readonly string[];
    /** Whether the member counts towards a limit on another side too. */
    readonly hasRival: boolean;
  };
}

/** What a rule's verdict depends on, as items that compare by identity. */
export type State = readonly unknown[];

/** Everything that one flush writes, as the rules see it. */
export interface Batch {
  readonly em: EntityManager;
  /** What rules get as their `context`. */
  readonly context: unknown;
  readonly changes: readonly Change[];
  /** Whether the changes are stored rows that are judged as they are. */
  readonly isAudit: boolean;
  /** The changes of these classes, less those of entities that have failed as a whole. */
  changesOf(subject: Subject, ...operations: readonly Operation[]): Change[];
  /** The changes of every class that shares the table. */
  changesIn(table: Meta): readonly Change[];
  /** The entity's change, or an update of nothing. */
  changeOf(entity: Row): Change;
  /** The entity that stands for the row to which a change's foreign key points. */
  entityAt(meta: Meta, key: unknown, from: Change): Row;

  provide(needs: Iterable<Need>): Promise<void>;
  /** Locks and reads the rows of a table whose relation `prop` points at one of these. */
  referrersOf(targets: readonly Change[], table: Meta, prop: Prop): Promise<Change[]>;
  /** Has each owner's collection show its stored members, less those that leave and with those that join, if they belong. */
  provideMembers(
    name: string,
    owners: ReadonlyMap<Row, { joining: Row[]; leaving: Row[] }>,
    belongs: (member: Row) => boolean,
  ): Promise<void>;
  /** Whether the entity's row was looked for, and was not there. */
  isGone(entity: Row): boolean;
  /** Throws if a query in this transaction would miss what others have committed since it began. */
  requireFreshQueries(place: string): Promise<void>;
  /** Throws if this is a flush outside a transaction. */
  requireLocks(place: string): void;

  report(entity: Row, issue: EntityIssue): void;
  /** Reports what no declared rule is concerned with. A flush leaves that to the database, unless it fails anyway. */
  advise(entity: Row, issue: Issue): void;
  /** Notes that only the database will know this value. */
  markUnknown(entity: Row, name: string): void;
  /** Whether the property has failed or is unknown, so that the rules that read it are skipped. */
  cannotRead(entity: Row, name: string): boolean;
  /** New rows that repeat a stored or an earlier one, and so would take no room. */
  readonly repeats: Set<Row>;

  stateOf(entity: Row, name: string): State;
  /** All of the entity's values, as one item of a state. */
  rowStateOf(entity: Row): unknown;
  /** Whether the rule has yet to pass on this state of the entity. */
  isDue(entity: Row, rule: unknown, state: State): boolean;
  /** Notes that the rule has run. That counts only if the entity ends with no issue. */
  remember(entity: Row, rule: unknown, state: State, options?: { readonly inThisTransaction: boolean }): void;

  /** Notes by how much the flush changes a count, for explaining a race that is lost at commit. */
  tally(counter: object, owner: Change, delta: Decimal): void;
  /** Calls this once the flush has written everything. */
  afterWrite(effect: () => void): void;
}
