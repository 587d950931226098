import type { Condition } from "../../rules/condition.js";
import type { Write } from "../orm/change-sets.js";
import { isStored, related, valuesOf } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import { isReference, propOf, sharesTable, type Row } from "../orm/metadata.js";
import {
  columnOf,
  fitsColumn,
  isNoneOf,
  keyColumns,
  literal,
  qualified,
  query,
  storedColumnsOf,
  valuesTable,
} from "../orm/sql.js";
import type { Batch, Change, Need } from "./batch.js";
import {
  compileCondition,
  entityValues,
  storedValues,
  writtenValues,
  type RowCondition,
  type RowValues,
} from "./condition.js";
import { ownRows, type Constraint, type Declared } from "./constraint.js";
import { tableAt, type Placement } from "./database-object.js";

/** Which rows a rule compares with each other. */
export interface ClashOptions {
  /** Replaces the message for a clash with a stored row. */
  readonly message?: string;
  /** Only rows that are equal in these properties. A row with null in one of them clashes with none. */
  readonly within?: readonly string[];
  /** Only rows that meet this condition. */
  readonly where?: Condition;
}

/** Gives a property's column of one row, as SQL. */
export type Columns = (name: string) => string;

export interface ClashRule extends ClashOptions {
  /** Properties in which rows must be equal, beside `within`. */
  readonly equal?: readonly string[];
  /** Properties that a `Comparison` looks at. */
  readonly compared?: readonly string[];
  /** Makes writers of one scope wait for each other, so that the check alone is exact. */
  readonly serialize?: boolean;
  /** Whether nothing judges the rows between two statements of a flush, so that their order does not matter. */
  readonly isLenient?: boolean | undefined;
}

/** When two rows of one scope clash. Unflushed rows are compared here, since SQL would try every pair. */
export interface Comparison<Trait> {
  /** When the stored row `a` clashes with the unflushed row `b`. */
  readonly clashes?: (a: Columns, b: Columns) => string;
  /** How the stored rows that clash are ranked, when the closest is wanted. */
  readonly rank?: (a: Columns, b: Columns) => string;
  /** What `repeats` must know of an unflushed row, as SQL. It may look at all of them, in the table `pending`. */
  readonly trait: (row: Columns, any: Columns) => string;
  /** Says for each of these rows whether it clashes with one before it. */
  readonly repeats: (traits: readonly Trait[]) => boolean[];
}

export interface Clash {
  readonly entity: Row;
  /** The stored row's value in the first compared property. Absent when the clash is with an unflushed row. */
  readonly stored: string | undefined;
}

interface Candidate<Trait> {
  readonly i: number;
  /** The same for rows that are equal where the rule asks for that. */
  readonly scope: string;
  readonly trait: Trait;
  readonly stored: string | null;
}

/** When a row that a flush frees and one that it takes clash, beyond being in one scope. */
export interface Collision {
  /** Something more in which they must be equal. */
  readonly keyOf?: (values: RowValues) => string;
  /** Says which of the freed rows clash with any of the taken ones. By default all do. */
  readonly collide?: (freed: RowValues[], taken: RowValues[]) => boolean[];
}

/** A write with its row's values and scope, before and after. */
interface Rewrite {
  readonly write: Write;
  readonly before: RowValues | undefined;
  readonly after: RowValues | undefined;
  readonly from: string | undefined;
  readonly to: string | undefined;
}

/** The same for values that a column holds alike. */
function canonicalText(value: unknown): string {
  const text = value instanceof Date ? value.toISOString() : String(value);
  return /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0+$/, "") : text;
}

/** Finds the unflushed rows that clash with a stored row or an earlier unflushed one, in one statement. */
export class ClashFinder {
  /** Every property on which the verdict depends. */
  private readonly reads: readonly string[];
  private readonly condition: RowCondition;
  private readonly equal: readonly string[];
  private readonly columns: readonly string[];
  private readonly references: readonly string[];
  /** Each column of those properties, with its name among the unflushed rows. A relation may have several. */
  private readonly cells: readonly { name: string; column: string; pending: string }[];

  constructor(
    private readonly declared: Declared,
    private readonly rule: ClashRule,
  ) {
    const { meta } = declared;
    this.condition = compileCondition(meta, rule.where);
    this.equal = [...(rule.within ?? []), ...(rule.equal ?? [])];
    this.columns = [...this.equal, ...(rule.compared ?? [])];
    this.references = this.equal.filter(
      (name) => isReference(propOf(meta, name)) && !propOf(meta, name).mapToPk,
    );
    this.reads = [...this.columns, ...this.condition.reads];
    for (const name of rule.compared ?? []) columnOf(meta, name);
    const cells = this.columns.flatMap((name) =>
      storedColumnsOf(meta, name).map((column) => ({ name, column })),
    );
    this.cells = cells.map((cell, index) => ({ ...cell, pending: `c${index}` }));
  }

  /** The `where` of an index or constraint, if the rule has a condition. */
  get predicate(): string {
    return this.rule.where ? ` where (${this.condition.sql()})` : "";
  }

  /** The columns in which rows must be equal, for an index or constraint. */
  get equalColumns(): string[] {
    return this.equalCells.map(({ column }) => column);
  }

  private get equalCells(): ClashFinder["cells"] {
    return this.cells.filter(({ name }) => this.equal.includes(name));
  }

  /** What every constraint that is built on a finder has. */
  get basics(): Pick<Constraint, "place" | "watches" | "reads" | "needs"> {
    const { place, meta } = this.declared;
    const needs = (batch: Batch): Need[] => (this.reads.length > 1 ? ownRows(this.changes(batch)) : []);
    return { place, watches: [meta], reads: this.reads.map((name) => ({ meta, name })), needs };
  }

  /** The rows to compare, or none if each of those that can be reported has passed already. */
  due(batch: Batch, isExempt: (entity: Row) => boolean = () => false): Change[] {
    const candidates = this.changes(batch).filter(
      ({ entity, meta }) =>
        !this.reads.some((name) => batch.cannotRead(entity, name)) &&
        this.equal.every((name) => entity[name] != null) &&
        this.columns.every(
          (name) =>
            entity[name] == null ||
            entityValues(meta, entity)(name) !== undefined ||
            this.references.includes(name),
        ) &&
        this.condition.holds(entityValues(meta, entity)) === true,
    );
    const isDue = ({ entity }: Change): boolean =>
      !isExempt(entity) && batch.isDue(entity, this, this.stateOf(batch, entity));
    return candidates.some(isDue) ? candidates : [];
  }

  async find<Trait>(
    batch: Batch,
    candidates: readonly Change[],
    comparison: Comparison<Trait>,
    isExempt: (entity: Row) => boolean = () => false,
  ): Promise<Clash[]> {
    const clashes: Clash[][] = [];
    for (const [schema, changes] of groupBy(candidates, (change) => change.schema))
      clashes.push(await this.findIn(batch, schema, changes, comparison));
    const found = clashes.flat().filter(({ entity }) => !isExempt(entity));
    const clashing = new Set(found.map(({ entity }) => entity));
    for (const { entity } of candidates) {
      if (isExempt(entity) || clashing.has(entity)) continue;
      batch.remember(entity, this, this.stateOf(batch, entity), {
        inThisTransaction: this.rule.serialize === true,
      });
    }
    return found;
  }

  /** The deletions and updates that free a place which another row of the flush takes. */
  freeing(
    writes: readonly Write[],
    { keyOf, collide = (freed) => freed.map(() => true) }: Collision,
  ): Write[] {
    const { meta: table } = this.declared;
    const own = writes.filter(
      ({ meta, operation, payload }) =>
        sharesTable(meta, table) && (operation !== "update" || this.reads.some((name) => name in payload)),
    );
    if (own.length < 2 || own.every(({ operation }) => operation === "create")) return [];
    const scopeOf = (values: RowValues): string | undefined => {
      const held = this.equal.map(values);
      const isPlain = (value: unknown): boolean =>
        value != null && (typeof value !== "object" || value instanceof Date);
      return held.every(isPlain) && this.condition.holds(values)
        ? [...held.map(canonicalText), keyOf?.(values)].join("\0")
        : undefined;
    };
    const statesOf = (write: Write): Rewrite => {
      const before = write.snapshot && storedValues(table, write.snapshot);
      const after = write.operation === "delete" ? undefined : writtenValues(write);
      return { write, before, after, from: before && scopeOf(before), to: after && scopeOf(after) };
    };
    const all = own.map(statesOf);
    const taken = groupBy(all, ({ to }) => to);
    const meeting = (givers: Rewrite[], takers: Rewrite[]): Rewrite[] => {
      if (givers.length === 0 || takers.length === 0) return [];
      const clashes = collide(
        givers.map(({ before }) => before as RowValues),
        takers.map(({ after }) => after as RowValues),
      );
      return givers.filter((_, index) => clashes[index]);
    };
    const freed = groupBy(all, ({ from }) => from);
    return [...freed].flatMap(([scope, givers]) => {
      const takers = scope === undefined ? [] : (taken.get(scope) ?? []);
      const [deleted, updated] = [givers.filter(({ after }) => !after), givers.filter(({ after }) => after)];
      // An update that waits for another cannot go first. One that stays in its scope may, for an insert.
      const isFree = ({ to }: Rewrite): boolean =>
        to === undefined || !freed.get(to)?.some(({ after }) => after);
      const inserts = takers.filter(({ before }) => !before);
      const movable = [
        ...meeting(updated.filter(isFree), takers),
        ...meeting(
          updated.filter((one) => !isFree(one)),
          inserts,
        ),
      ];
      return [...meeting(deleted, takers), ...movable].map(({ write }) => write);
    });
  }

  /** For an audit: the parts of a query over the stored rows, as `t`, that the rule is about. */
  storedRows(placement: Placement): { from: string; scope: string[]; key: string[]; keyAs: string } {
    const { meta } = this.declared;
    const scope = this.equalColumns.map((column) => `t.${column}`);
    const conditions = [...scope.map((column) => `${column} is not null`), this.condition.sql("t.")];
    const key = keyColumns(meta).map((column) => `t.${column}`);
    return {
      from: `${tableAt(meta, placement).sql} t where ${conditions.join(" and ")}`,
      scope,
      key,
      keyAs: key.map((column, index) => `${column} as c${index}`).join(", "),
    };
  }

  private changes(batch: Batch): Change[] {
    const changes = batch.changesOf(this.declared.subject, "create", "update");
    return changes.filter((change) => change.touches(...this.reads));
  }

  private stateOf(batch: Batch, entity: Row): unknown[] {
    return this.reads.flatMap((name) => batch.stateOf(entity, name));
  }

  /** A number for each combination of related entities. New ones may have no key yet, so identity stands in. */
  private groupsOf(candidates: readonly Change[]): number[] {
    const ids = new Map<unknown, number>();
    const idOf = (value: unknown): number => ids.get(value) ?? ids.set(value, ids.size).size - 1;
    return candidates.map(({ entity }) =>
      idOf(this.references.map((name) => idOf(related(entity, name))).join()),
    );
  }

  /** A row's values. One that refers to a new entity, or to a key that cannot exist, has null there. */
  private valuesOf(batch: Batch, { entity }: Change): unknown[] {
    const values = valuesOf(batch.em, entity);
    return this.columns.map((name) => {
      if (!this.references.includes(name)) return values[name];
      const isKnown = isStored(related(entity, name) ?? entity);
      return isKnown && fitsColumn(propOf(this.declared.meta, name), values[name]) ? values[name] : null;
    });
  }

  private async findIn<Trait>(
    batch: Batch,
    schema: string | undefined,
    candidates: readonly Change[],
    comparison: Comparison<Trait>,
  ): Promise<Clash[]> {
    const { em } = batch;
    const { meta } = this.declared;
    const groups = this.groupsOf(candidates);
    const isInNewScope = ({ entity }: Change): boolean =>
      this.references.some((name) => !isStored(related(entity, name) ?? entity));
    if (new Set(groups).size === groups.length && candidates.every(isInNewScope)) return [];

    const table = qualified(schema, meta.tableName);
    const props = this.columns.map((name) => propOf(meta, name));
    const rows = candidates.map((change) => this.valuesOf(batch, change));
    const withPending = `with pending as materialized ${valuesTable(em, table, props, rows)}`;
    if (this.rule.serialize && em.isInTransaction())
      await query(em, `${withPending} ${this.lockScopes(schema)}`);
    const scalars = this.equalCells.filter(({ name }) => !this.references.includes(name));
    const scope = [`('{${groups.join()}}'::int[])[p.i + 1]`, ...scalars.map((cell) => `p.${cell.pending}`)];
    const trait =
      candidates.length > 1 ? comparison.trait(this.pending("p"), this.pending("pending")) : "null";
    const found = await query<Candidate<Trait>>(
      em,
      `${withPending} select p.i, dense_rank() over (order by ${scope.join(", ")}) as scope, ${trait} as trait, ` +
        `(${this.storedClash(batch, schema, comparison)}) as stored from pending p order by p.i`,
    );
    const repeated = new Set<Candidate<Trait>>();
    for (const together of groupBy(found, (row) => row.scope).values()) {
      const repeats = together.length > 1 ? comparison.repeats(together.map((row) => row.trait)) : [];
      for (const [index, row] of together.entries()) if (repeats[index]) repeated.add(row);
    }
    return found
      .filter((row) => row.stored !== null || repeated.has(row))
      .map(({ i, stored }) => ({ entity: (candidates[i] as Change).entity, stored: stored ?? undefined }));
  }

  private pending(alias: string): Columns {
    return (name) => `${alias}.${this.cells.find((cell) => cell.name === name)?.pending ?? ""}`;
  }

  /** The query for the stored row with which `p` clashes. Rows that this flush rewrites or frees do not count. */
  private storedClash<Trait>(
    batch: Batch,
    schema: string | undefined,
    { clashes, rank }: Comparison<Trait>,
  ): string {
    const { meta } = this.declared;
    const table = qualified(schema, meta.tableName);
    const stored: Columns = (name) => `t.${columnOf(meta, name)}`;
    const pending = this.pending("p");
    const leaves = (change: Change): boolean =>
      change.operation === "delete"
        ? change.isEarly || this.rule.isLenient === true
        : change.operation === "update" && change.touches(...this.reads);
    const leaving = batch.changesIn(meta).filter((change) => change.schema === schema && leaves(change));
    const keys = leaving.map(({ key }) => key);
    const conditions = [
      ...this.equalCells.map((cell) => `t.${cell.column} = p.${cell.pending}`),
      clashes?.(stored, pending) ?? "true",
      this.condition.sql("t."),
      isNoneOf(batch.em, meta, table, "t", keys),
    ];
    const shown = this.rule.compared ? stored(this.rule.compared[0] ?? "") : "''";
    // The offset keeps the limit from tempting the planner to scan the table for an early match.
    const matches = `select ${shown}::text as shown, ${rank?.(stored, pending) ?? "0"} as rank from ${table} t where ${conditions.join(" and ")} offset 0`;
    return `select coalesce(shown, '') from (${matches}) m ${rank ? "order by rank desc " : ""}limit 1`;
  }

  /** Scopes share 256 locks, so that a large batch cannot fill PostgreSQL's lock table. */
  private lockScopes(schema: string | undefined): string {
    const { tableName } = this.declared.meta;
    const table = schema && schema !== "public" ? `${schema}.${tableName}` : tableName;
    const scope = `hashtext(concat_ws(',', ${["''", ...this.equalCells.map((cell) => `p.${cell.pending}`)].join(", ")})) & 255`;
    const lock = `pg_advisory_xact_lock(hashtext(${literal(`${table} ${this.columns.join()}`)}), scope)`;
    return `select ${lock} from (select distinct ${scope} as scope from pending p order by 1) scopes`;
  }
}
