import type { EntityManager } from "@mikro-orm/postgresql";
import type { Operation } from "../../input/declare/method-decorators.js";
import type { Issue, Key } from "../../rules/issue.js";
import type { Constraint } from "../constraints/constraint.js";
import { sharesTable, groupBy, type Meta, type Row } from "../metadata.js";
import { modelOf } from "../model.js";
import { ledgerOf, type Ledger } from "../transactions/ledger.js";
import type { Change } from "./change.js";
import { isSameState } from "./state.js";

/** A state in which a rule has passed. */
interface Verdict {
  readonly state: readonly unknown[];
  /** Set when the verdict rests on a query or a lock, and so ends with its transaction. */
  readonly heldBy: object | undefined;
}

const verdicts = new WeakMap<Row, Map<unknown, Verdict>>();
const NO_TRANSACTION = {};

/** The row is stored now, so what passed before says nothing about its next change. */
export function forgetVerdicts(entity: Row): void {
  verdicts.delete(entity);
}

/** One validation of everything that the next flush would write. */
export class Pass {
  readonly issues: Issue[] = [];
  /** New rows that repeat a stored or an earlier one, and so would take no room. */
  readonly repeats = new Set<Row>();
  readonly ledger: Ledger | undefined;
  readonly constraints: readonly Constraint[];
  private readonly byMeta: Map<string, Change[]>;
  private readonly deleted: Set<Row>;
  private readonly gone = new Set<Row>();
  private readonly failures = new Map<Row, Set<Key | undefined>>();
  private passed: [Row, unknown, Verdict][] = [];
  private readonly afterFlush: ((ledger: Ledger) => void)[] = [];

  constructor(
    readonly em: EntityManager,
    readonly changes: readonly Change[],
    /** The entity whose `validate()` was called. All of its field rules run, not only those of what changed. */
    readonly target?: Row,
  ) {
    this.ledger = ledgerOf(em);
    this.byMeta = groupBy(changes, ({ meta }) => meta.className);
    this.constraints = modelOf(em).concerning([...this.byMeta.keys()]);
    this.deleted = new Set(
      changes.filter(({ operation }) => operation === "delete").map(({ entity }) => entity),
    );
  }

  get context(): unknown {
    return this.ledger?.root.context;
  }

  /** The changes of one class, less those of entities that have failed as a whole. */
  changesOf(meta: Meta, ...operations: readonly Operation[]): Change[] {
    const changes = this.byMeta.get(meta.className) ?? [];
    return changes.filter(
      ({ entity, operation }) => operations.includes(operation) && !this.failures.get(entity)?.has(undefined),
    );
  }

  /** The changes of every class that shares the table. */
  changesUnder(root: Meta): Change[] {
    return this.changes.filter(({ meta }) => sharesTable(meta, root));
  }

  isDeleted(entity: Row): boolean {
    return this.deleted.has(entity);
  }

  /** Whether the entity's row was looked for under a lock, and was not there. */
  isGone(entity: Row): boolean {
    return this.gone.has(entity);
  }

  markGone(entity: Row): void {
    this.gone.add(entity);
  }

  report(entity: Row, issue: Issue): void {
    this.issues.push({ ...issue, entity });
    this.failures.set(entity, (this.failures.get(entity) ?? new Set()).add(issue.path[0]));
  }

  hasFailed(entity: Row, name: string): boolean {
    const failed = this.failures.get(entity);
    return failed !== undefined && (failed.has(name) || failed.has(undefined));
  }

  /** Whether the rule has yet to pass on this state of the entity. */
  isDue(entity: Row, rule: unknown, state: readonly unknown[]): boolean {
    const verdict = verdicts.get(entity)?.get(rule);
    if (!verdict || !isSameState(verdict.state, state)) return true;
    return verdict.heldBy !== undefined && verdict.heldBy !== (this.ledger ?? NO_TRANSACTION);
  }

  /** Notes that the rule has run. That counts only if the entity ends the pass without an issue. */
  remember(entity: Row, rule: unknown, state: readonly unknown[], { inThisTransaction = false } = {}): void {
    this.passed.push([
      entity,
      rule,
      { state, heldBy: inThisTransaction ? (this.ledger ?? NO_TRANSACTION) : undefined },
    ]);
  }

  /** Takes back what this pass has noted of a rule. */
  forget(rule: unknown): void {
    this.passed = this.passed.filter(([, noted]) => noted !== rule);
  }

  finish(): void {
    for (const [entity, rule, verdict] of this.passed) {
      if (this.failures.has(entity)) continue;
      verdicts.set(entity, (verdicts.get(entity) ?? new Map<unknown, Verdict>()).set(rule, verdict));
    }
  }

  onFlushed(effect: (ledger: Ledger) => void): void {
    this.afterFlush.push(effect);
  }

  flushed(ledger: Ledger): void {
    for (const effect of this.afterFlush) effect(ledger);
  }
}
