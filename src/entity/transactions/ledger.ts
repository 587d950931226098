import type { EntityManager, Knex } from "@mikro-orm/postgresql";
import type { AnyField } from "../../input/schema-specs.js";
import { sharesTable, type Meta, type Row } from "../metadata.js";
import type { Change } from "../unit/change.js";
import { Writes } from "./after-commit.js";

const LOCK_MODES = ["read", "write", "delete"] as const;

export type LockMode = (typeof LOCK_MODES)[number];

/** What the layer knows about one transaction or savepoint. A rollback throws it away. */
export class Ledger {
  /** The request's context and the mutation, when the transaction is for one. */
  context: unknown;
  field: AnyField | undefined;
  /** What the latest flush set out to write. */
  flushing: readonly Change[] = [];
  /** Set once COMMIT has been sent. It says whether PostgreSQL did commit. */
  commitOutcome: Promise<boolean> | undefined;
  readonly writes = new Writes();
  private readonly locks = new WeakMap<Row, LockMode>();
  private readonly deltas = new Map<object, Map<Row, number>>();

  constructor(readonly parent?: Ledger) {}

  get root(): Ledger {
    return this.parent?.root ?? this;
  }

  /** Whether the row is locked at least this strongly, and so has been fresh since. */
  holds(entity: Row, mode: LockMode): boolean {
    const held = this.locks.get(entity);
    if (held && LOCK_MODES.indexOf(held) >= LOCK_MODES.indexOf(mode)) return true;
    return this.parent?.holds(entity, mode) === true;
  }

  hold(entity: Row, mode: LockMode): void {
    if (!this.holds(entity, mode)) this.locks.set(entity, mode);
  }

  /** Notes that a flush changed the size of an owner's collection. */
  tally(counter: object, owner: Row, delta: number): void {
    const owners = this.deltas.get(counter) ?? new Map<Row, number>();
    this.deltas.set(counter, owners.set(owner, (owners.get(owner) ?? 0) + delta));
  }

  tallies(counter: object): [Row, number][] {
    return [...(this.deltas.get(counter) ?? [])];
  }

  /** The entity that a violation is about: the one whose value PostgreSQL's detail names, or else the first. */
  suspect(meta: Meta, name?: string, detail = ""): Row | undefined {
    const changes = this.flushing.filter((change) => sharesTable(change.meta, meta));
    const named = (change: Change): boolean => {
      const value = String(change.data()[name ?? ""]).toLowerCase();
      return ["(", " "].some((before) => detail.toLowerCase().includes(`${before}${value})`));
    };
    return ((name === undefined ? undefined : changes.findLast(named)) ?? changes[0])?.entity;
  }

  /** A savepoint that is released becomes part of the transaction around it. */
  release(): void {
    const { parent } = this;
    if (!parent) return;
    parent.writes.append(this.writes);
    for (const [counter, owners] of this.deltas)
      for (const [owner, delta] of owners) parent.tally(counter, owner, delta);
  }
}

type Transaction = Knex.Transaction & { readonly parentTransaction?: Transaction };

const ledgers = new WeakMap<Transaction, Ledger>();

function open(transaction: Transaction): Ledger {
  const known = ledgers.get(transaction);
  if (known) return known;
  const ledger = new Ledger(transaction.parentTransaction && open(transaction.parentTransaction));
  ledgers.set(transaction, ledger);
  // After a failed statement that somebody caught, PostgreSQL answers COMMIT with ROLLBACK, and with no error.
  const commit = transaction.commit.bind(transaction) as () => Promise<
    { response?: { command?: string } } | undefined
  >;
  const watchedCommit = (): Promise<boolean> =>
    (ledger.commitOutcome = commit().then((result) => result?.response?.command !== "ROLLBACK"));
  Object.assign(transaction, { commit: watchedCommit });
  return ledger;
}

/** The ledger of the transaction that the EntityManager is in, if it is in one. */
export function ledgerOf(em: EntityManager): Ledger | undefined {
  const transaction = em.getTransactionContext<Transaction>();
  return transaction && open(transaction);
}
