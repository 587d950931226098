import { compileCondition, type CompiledCondition, type Condition } from "../condition.js";
import { isReference, isStored, propOf, related, type Meta, type Row } from "../metadata.js";
import { columnOf, columnTypeOf, isOneOf, literal, query, tableOf } from "../sql.js";
import type { Change } from "../unit/change.js";
import type { Pass } from "../unit/pass.js";
import { stateOf } from "../unit/state.js";

/** Which rows a rule compares with each other. */
export interface ClashOptions {
  /** Only rows that are equal in these properties. A row with null in one of them clashes with none. */
  readonly within?: readonly string[];
  /** Only rows that meet this condition. */
  readonly where?: Condition;
}

export interface ClashRule extends ClashOptions {
  /** Properties in which rows must be equal, beside `within`. */
  readonly equal?: readonly string[];
  /** Properties that `sql` compares. */
  readonly compared?: readonly string[];
  /** When the rows `a` and `b` clash. Each argument gives a property's column. */
  readonly sql?: (a: (name: string) => string, b: (name: string) => string) => string;
  /** How the stored rows that clash are ranked, when the closest is wanted. */
  readonly rank?: ClashRule["sql"];
  /** Makes writers of one scope wait for each other, so that the check alone is exact. */
  readonly serialize?: boolean;
}

export interface Clash {
  readonly entity: Row;
  /** The stored row's value in the first compared property. Absent when the clash is with an unflushed row. */
  readonly stored: string | undefined;
}

/** Finds the pending rows that clash with a stored row or an earlier pending one, in one statement. */
export class ClashFinder {
  /** Every property on which the verdict depends. */
  readonly reads: readonly string[];
  readonly condition: CompiledCondition;
  private readonly equal: readonly string[];
  private readonly columns: readonly string[];
  private readonly references: readonly string[];

  constructor(
    private readonly meta: Meta,
    private readonly rule: ClashRule,
  ) {
    this.condition = compileCondition(meta, rule.where);
    this.equal = [...(rule.within ?? []), ...(rule.equal ?? [])];
    this.columns = [...this.equal, ...(rule.compared ?? [])];
    this.references = this.equal.filter(
      (name) => isReference(propOf(meta, name)) && !propOf(meta, name).mapToPk,
    );
    this.reads = [...this.columns, ...this.condition.reads];
    for (const name of this.columns) columnOf(meta, name);
  }

  /** The `where` of an index or constraint, if the rule has a condition. */
  get predicate(): string {
    return this.rule.where ? ` where (${this.condition.sql()})` : "";
  }

  async find(pass: Pass, isExempt: (entity: Row) => boolean = () => false): Promise<Clash[]> {
    const changes = pass
      .changesOf(this.meta, "create", "update")
      .filter((change) => change.touches(...this.reads));
    const candidates = changes.filter(
      ({ entity }) =>
        !this.reads.some((name) => pass.hasFailed(entity, name)) &&
        this.equal.every((name) => entity[name] != null) &&
        this.condition.holds(entity),
    );
    const states = candidates
      .filter(({ entity }) => !isExempt(entity))
      .map(({ entity }) => ({ entity, state: this.reads.flatMap((name) => stateOf(entity, name)) }));
    if (!states.some(({ entity, state }) => pass.isDue(entity, this, state))) return [];

    const groups = this.groupsOf(candidates);
    const couldClash =
      new Set(groups).size < groups.length || candidates.some(({ entity }) => this.isAllStored(entity));
    const rows = couldClash
      ? await query<{ index: number; stored: string | null }>(
          pass.em,
          ...this.statements(candidates, groups, changes, pass),
        )
      : [];
    const inThisTransaction = this.rule.serialize === true;
    for (const { entity, state } of states) pass.remember(entity, this, state, { inThisTransaction });
    return rows.flatMap(({ index, stored }) => {
      const entity = candidates[index]?.entity;
      return entity && !isExempt(entity) ? { entity, stored: stored ?? undefined } : [];
    });
  }

  private isAllStored(entity: Row): boolean {
    return this.references.every((name) => isStored(related(entity, name) ?? entity));
  }

  /** A number for each combination of related entities. New ones may have no key yet, so identity stands in. */
  private groupsOf(candidates: readonly Change[]): number[] {
    const ids = new Map<unknown, number>();
    const idOf = (value: unknown): number => ids.get(value) ?? ids.set(value, ids.size).size - 1;
    return candidates.map(({ entity }) =>
      idOf(this.references.map((name) => idOf(related(entity, name))).join()),
    );
  }

  private statements(
    candidates: readonly Change[],
    groups: number[],
    changes: readonly Change[],
    pass: Pass,
  ): string[] {
    const { meta, rule, columns } = this;
    const stored = (name: string): string => `t.${columnOf(meta, name)}`;
    const pending = (alias: string) => (name: string) => `${alias}.c${columns.indexOf(name)}`;
    const clash = (a: (name: string) => string, equal: readonly string[]): string[] => [
      ...equal.map((name) => `${a(name)} = ${pending("p")(name)}`),
      ...(rule.sql ? [rule.sql(a, pending("p"))] : []),
    ];
    const rows = candidates.map((change, index) => {
      const data = change.data();
      const cells = columns.map((name) => `${literal(data[name])}::${columnTypeOf(propOf(meta, name))}`);
      return `(${[index, groups[index], ...cells].join(", ")})`;
    });
    const withPending = `with pending(i, g, ${columns.map((_, index) => `c${index}`).join(", ")}) as (values ${rows.join(", ")})`;
    const rewritten = changes.filter(({ operation }) => operation === "update").map(({ entity }) => entity);
    const withStored = [
      ...clash(stored, this.equal),
      this.condition.sql("t."),
      `not (${isOneOf(meta, rewritten, "t.")})`,
    ];
    const scalars = this.equal.filter((name) => !this.references.includes(name));
    const withEarlier = ["e.i < p.i", "e.g = p.g", ...clash(pending("e"), scalars)];
    const order = rule.rank ? ` order by ${rule.rank(stored, pending("p"))}` : "";
    const select =
      `${withPending} select distinct on (index) * from (` +
      `select p.i as index, found.stored from pending p, lateral (` +
      `select ${stored(rule.compared?.[0] ?? columns[0] ?? "")}::text as stored from ${tableOf(meta)} t ` +
      `where ${withStored.join(" and ")}${order} limit 1) found union all ` +
      `select p.i, null from pending p where exists (select from pending e where ${withEarlier.join(" and ")})` +
      `) clashes order by index, stored`;
    if (!rule.serialize || !pass.ledger) return [select];
    // Scopes share 256 locks, so that a large batch cannot fill PostgreSQL's lock table.
    const scope = `hashtext(concat_ws(',', ${["''", ...this.equal.map(pending("p"))].join(", ")})) & 255`;
    const lock = `pg_advisory_xact_lock(hashtext(${literal(`${meta.tableName} ${columns.join()}`)}), scope)`;
    return [
      `${withPending} select ${lock} from (select distinct ${scope} as scope from pending p order by 1) scopes`,
      select,
    ];
  }
}
