import type { EntityManager } from "@mikro-orm/postgresql";
import type { Operation } from "../../input/declare/method-decorators.js";
import type { Decimal } from "../../rules/decimal.js";
import type { Issue, Key } from "../../rules/issue.js";
import type { Batch, Change, Need, State, Subject } from "../constraints/batch.js";
import { edited } from "../constraints/locked-when.js";
import { serialize, stateOf } from "../constraints/state.js";
import { neighbourSchema, valuesOf } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import type { Meta, Prop, Row } from "../orm/metadata.js";
import type { ChangeList } from "./change-list.js";
import { assertReadCommitted, noTransactionError } from "./locks.js";
import { lendMembers, type MemberMoves } from "./members.js";
import type { RowChange } from "./row-change.js";
import { currentTransaction, type TransactionState } from "./transaction-state.js";
import { forgetVerdicts, hasPassed, keepVerdict, type Verdict } from "./verdicts.js";

const NO_TRANSACTION = {};

/** A batch, with what its rules have found. */
export class JudgedBatch implements Batch {
  readonly em: EntityManager;
  readonly transaction: TransactionState | undefined;
  readonly issues: Issue[] = [];
  readonly advice: Issue[] = [];
  readonly repeats = new Set<Row>();
  /** For each entity, the properties that have failed. `undefined` stands for the entity as a whole. */
  private readonly failures = new Map<Row, Set<Key | undefined>>();
  private readonly unknown = new Map<Row, Set<string>>();
  private readonly verdicts: Verdict[] = [];
  private readonly verdictHolder: object;
  private readonly tallies: [object, Change, Decimal][] = [];
  private readonly effects: (() => void)[] = [];

  constructor(
    readonly list: ChangeList,
    /** Whether it is about to be written, and is not only what `validate()` foresees. */
    readonly isFlush: boolean,
  ) {
    this.em = list.em;
    this.transaction = currentTransaction(this.em);
    this.verdictHolder = this.transaction ?? (isFlush ? this : NO_TRANSACTION);
  }

  get context(): unknown {
    return this.transaction?.purpose?.context;
  }

  get isAudit(): boolean {
    return this.transaction?.audit !== undefined;
  }

  get changes(): RowChange[] {
    return this.list.all;
  }

  changesOf(subject: Subject, ...operations: readonly Operation[]): Change[] {
    const classes = subject.map((meta) => meta.class);
    return this.changesIn(subject[0] as Meta).filter(
      ({ entity, meta, operation }) =>
        operations.includes(operation) &&
        classes.includes(meta.class) &&
        !this.failures.get(entity)?.has(undefined),
    );
  }

  changesIn(table: Meta): Change[] {
    return this.list.in(table);
  }

  changeOf(entity: Row): Change {
    return this.list.of(entity);
  }

  entityAt(meta: Meta, key: unknown, from: Change): Row {
    return this.list.identities.get(meta, neighbourSchema(this.em, meta, from), key);
  }

  async provide(needs: Iterable<Need>): Promise<void> {
    const all = [...needs];
    while (await this.list.meetSome(all));
  }

  async referrersOf(targets: readonly Change[], table: Meta, prop: Prop): Promise<Change[]> {
    const { em, list } = this;
    const found: [number, Change][][] = [];
    for (const [schema, together] of groupBy(targets, (target) => neighbourSchema(em, table, target))) {
      const keys = together.map(({ entity }) => [list.keyValueOf(entity)]);
      found.push(await list.readBy(table, schema, [prop], keys));
    }
    return found.flat().map(([, change]) => change);
  }

  provideMembers(
    name: string,
    owners: ReadonlyMap<Row, MemberMoves>,
    belongs: (member: Row) => boolean,
  ): Promise<void> {
    return lendMembers(this.list, name, owners, belongs);
  }

  isGone(entity: Row): boolean {
    return this.list.find(entity)?.isGone === true;
  }

  requireLocks(place: string): void {
    if (this.isFlush && !this.transaction) throw noTransactionError(place);
  }

  requireFreshQueries(place: string): Promise<void> {
    return assertReadCommitted(this.em, place);
  }

  report(entity: Row, issue: Issue): void {
    this.issues.push({ ...issue, entity });
    this.failures.set(entity, (this.failures.get(entity) ?? new Set()).add(issue.path[0]));
  }

  advise(entity: Row, issue: Issue): void {
    if (this.isFlush) this.advice.push({ ...issue, entity });
    else this.report(entity, issue);
  }

  markUnknown(entity: Row, name: string): void {
    this.unknown.set(entity, (this.unknown.get(entity) ?? new Set()).add(name));
  }

  cannotRead(entity: Row, name: string): boolean {
    const failed = this.failures.get(entity);
    return Boolean(failed?.has(name) || failed?.has(undefined) || this.unknown.get(entity)?.has(name));
  }

  stateOf(entity: Row, name: string): State {
    return stateOf(this.em, entity, name);
  }

  rowStateOf(entity: Row): unknown {
    return serialize(valuesOf(this.em, entity));
  }

  isDue(entity: Row, rule: unknown, state: State): boolean {
    return !hasPassed(entity, rule, state, this.verdictHolder);
  }

  remember(
    entity: Row,
    rule: unknown,
    state: State,
    options?: { readonly inThisTransaction: boolean },
  ): void {
    this.verdicts.push({
      entity,
      rule,
      state,
      heldBy: options?.inThisTransaction ? this.verdictHolder : undefined,
    });
  }

  tally(counter: object, owner: Change, delta: Decimal): void {
    this.tallies.push([counter, owner, delta]);
  }

  afterWrite(effect: () => void): void {
    this.effects.push(effect);
  }

  /** Keeps what has passed, so that it need not run again. */
  keepVerdicts(): void {
    for (const verdict of this.verdicts) if (!this.failures.has(verdict.entity)) keepVerdict(verdict);
  }

  /** The flush goes ahead. */
  accept(): void {
    for (const [counter, { entity, key }, delta] of this.tallies) {
      // A new owner has no key yet, and cannot lose a race.
      if (key[0] != null) this.transaction?.addTally(counter, String(key), { owner: entity, delta });
    }
  }

  /** The flush has written everything. */
  written(): void {
    for (const effect of this.effects) effect();
    for (const { entity } of this.verdicts) forgetVerdicts(entity);
    for (const { entity } of this.changes) {
      forgetVerdicts(entity);
      edited.delete(entity);
    }
  }
}
