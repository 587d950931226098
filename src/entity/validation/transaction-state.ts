import type { EntityManager } from "@mikro-orm/postgresql";
import { add, type Decimal } from "../../rules/decimal.js";
import type { ChangeSets } from "../orm/change-sets.js";
import type { Row } from "../orm/metadata.js";
import type { Locate } from "./rejection.js";

interface Tally {
  readonly owner: Row;
  readonly delta: Decimal;
}

/** What `transaction()` or a mutation says about the transaction that it has begun. */
export interface Purpose {
  /** What rules and hooks get as their `context`. */
  readonly context: unknown;
  readonly locate: Locate | undefined;
}

/** What the layer knows about one transaction or savepoint. A rollback throws it away. */
export class TransactionState {
  /** The transaction around a savepoint. */
  parent: TransactionState | undefined;
  isolation: string | undefined;
  lastFlush: ChangeSets | undefined;
  /** Set in an audit, which locks nothing. It has the properties whose columns are still to be migrated, by class. */
  audit: ReadonlyMap<unknown, readonly string[]> | undefined;
  private ownPurpose: Purpose | undefined;
  private readonly tallies = new Map<object, Map<string, Tally>>();

  get root(): TransactionState {
    return this.parent?.root ?? this;
  }

  get purpose(): Purpose | undefined {
    return this.ownPurpose ?? this.parent?.purpose;
  }

  set purpose(purpose: Purpose | undefined) {
    this.ownPurpose = purpose;
  }

  /** Notes that a flush changed the size of an owner's collection. */
  addTally(counter: object, key: string, { owner, delta }: Tally): void {
    const owners = this.tallies.get(counter) ?? new Map<string, Tally>();
    const before = owners.get(key)?.delta;
    this.tallies.set(counter, owners.set(key, { owner, delta: before ? add(before, delta) : delta }));
  }

  tally(counter: object, key: string): Tally | undefined {
    return this.tallies.get(counter)?.get(key);
  }

  /** A savepoint that is released becomes part of the transaction around it. */
  release(): void {
    for (const [counter, owners] of this.tallies) {
      for (const [key, tally] of owners) this.parent?.addTally(counter, key, tally);
    }
  }
}

const states = new WeakMap<object, TransactionState>();

/** The state of a transaction, by MikroORM's handle for it. */
export function stateOfTransaction(handle: object): TransactionState {
  let state = states.get(handle);
  if (!state) states.set(handle, (state = new TransactionState()));
  return state;
}

/** The state of the transaction that the EntityManager is in, if it is in one. */
export function currentTransaction(em: EntityManager): TransactionState | undefined {
  const handle = em.getTransactionContext<object>();
  return handle && stateOfTransaction(handle);
}
