import type { EntityManager } from "@mikro-orm/postgresql";
import { adoptError, ValidationError } from "../../rules/validation-error.js";
import { mayBeMissing } from "../constraints/missing.js";
import { ChangeSets, rememberRequests } from "../orm/change-sets.js";
import { persistedEntities } from "../orm/entities.js";
import { isOrmRefusal } from "../orm/errors.js";
import { abandonTransaction, beginsTransaction } from "../orm/events.js";
import { allMetas, type Row } from "../orm/metadata.js";
import { checkFlush } from "../validation/check-flush.js";
import { earlyWrites } from "../validation/early-writes.js";
import type { JudgedBatch } from "../validation/judged-batch.js";
import { modelOf } from "../validation/model.js";
import { hasPendingWork } from "../validation/pending-work.js";
import { currentTransaction, type TransactionState } from "../validation/transaction-state.js";
import { validateEarly } from "../validation/validate.js";
import { explainWrite } from "../validation/violations.js";
import { currentActivity, during } from "../orm/activity.js";
import { PendingHooks } from "./after-commit.js";
import { endingOf } from "./commit.js";

/** The flush that MikroORM is working on. */
interface Flush {
  readonly changeSets: ChangeSets;
  /** Set while its rules wait for the transaction that MikroORM is about to begin. */
  awaitsTransaction?: boolean;
  transaction?: TransactionState | undefined;
  accepted?: { readonly batch: JudgedBatch; readonly hooks: PendingHooks };
}

/** Flushes that overlap. MikroORM runs them one after the other, and clears up when the last is done. */
interface Queue {
  readonly first: Promise<void>;
  readonly done: Promise<void>;
  readonly finish: () => void;
  /** What each was asked to persist and remove. */
  readonly requests: (() => void)[];
  running: number;
  isRefused: boolean;
}

/** Puts the rules into one EntityManager's flushes. */
export class Flushes {
  private flush: Flush | undefined;
  private queue: Queue | undefined;
  /** The `validate()` that is running. Its entities show lent values, so no flush may look at them. */
  private validation: Promise<unknown> | undefined;
  /** The hooks of flushes that were their own transactions. */
  private readonly committed = new PendingHooks();

  constructor(private readonly em: EntityManager) {}

  get hasRules(): boolean {
    return modelOf(this.em).constraints.length > 0 || mayBeMissing();
  }

  /** Whether the running code was called by a rule of this EntityManager. */
  get isJudging(): boolean {
    return (this.validation ?? this.queue) !== undefined && currentActivity()?.judging === this.em;
  }

  private get isInsideFlush(): boolean {
    return this.queue !== undefined && currentActivity()?.flushing === this.em;
  }

  async validate(target?: Row): Promise<void> {
    const { em } = this;
    modelOf(em, allMetas(em));
    const run = (): Promise<void> => during({ judging: em }, () => validateEarly(em, target));
    if (this.isInsideFlush || this.isJudging) return run();
    while (this.validation ?? this.queue) await (this.validation ?? this.queue?.done);
    const running = run().finally(() => (this.validation = undefined));
    this.validation = running.catch(() => undefined);
    return running;
  }

  /** `flush` is MikroORM's own. */
  async run(flush: () => Promise<void>): Promise<void> {
    if (this.validation && this.isJudging) throw new Error("A rule must not flush.");
    if (hasPendingWork(this.em) && !this.isInsideFlush) await this.validate();
    modelOf(this.em, allMetas(this.em));
    const persisted = persistedEntities(this.em);
    try {
      await (this.hasRules && !this.isInsideFlush ? this.runInQueue(flush) : flush());
    } catch (error) {
      const transaction = this.flush?.transaction ?? currentTransaction(this.em);
      throw explainWrite(this.em, error, transaction, this.flush?.changeSets, persisted);
    } finally {
      if (!this.committed.isEmpty) await this.committed.run(undefined);
    }
  }

  beforeFlush(): void {
    this.flush = undefined;
  }

  /** Notes the change sets, by which a refusal of the database's is explained. */
  noteChangeSets(): Flush {
    const transaction = currentTransaction(this.em);
    const flush = (this.flush = { changeSets: new ChangeSets(this.em), transaction });
    if (transaction && !flush.changeSets.isEmpty) transaction.root.lastFlush = flush.changeSets;
    return flush;
  }

  /** The change sets are final: every subscriber has had its turn. */
  async onFlush(): Promise<void> {
    const flush = this.noteChangeSets();
    const model = modelOf(this.em);
    if (!flush.changeSets.involves((meta) => mayBeMissing() || model.rulesOf(meta).isWatched)) return;
    flush.changeSets.hasten(earlyWrites(this.em, flush.changeSets.writes()));
    // Locks that were taken before the transaction would protect nothing.
    if (beginsTransaction(this.em)) flush.awaitsTransaction = true;
    else await this.check(flush);
  }

  get awaitsTransaction(): boolean {
    return this.flush?.awaitsTransaction === true;
  }

  async onTransactionStart(handle: object): Promise<void> {
    const { em } = this;
    const flush = Object.assign(this.flush as Flush, { awaitsTransaction: false });
    em.setTransactionContext(handle);
    flush.transaction = currentTransaction(em);
    try {
      await this.check(flush);
    } catch (error) {
      await abandonTransaction(em, handle).catch(() => undefined);
      throw error;
    }
  }

  afterFlush(): void {
    const accepted = this.flush?.accepted;
    this.flush = undefined;
    if (!accepted) return;
    accepted.batch.written();
    const transaction = currentTransaction(this.em);
    (transaction ? endingOf(transaction).hooks : this.committed).append(accepted.hooks);
  }

  private async check(flush: Flush): Promise<void> {
    const { em } = this;
    try {
      const batch = await during({ judging: em }, () => checkFlush(em, flush.changeSets));
      const hooks = PendingHooks.of(batch.changes);
      if (flush.transaction && !hooks.isEmpty) endingOf(flush.transaction.root).isWatched = true;
      flush.accepted = { batch, hooks };
    } catch (error) {
      flush.changeSets.undo();
      if (this.queue) this.queue.isRefused = true;
      throw error;
    }
  }

  private async runInQueue(flush: () => Promise<void>): Promise<void> {
    while (this.validation) await this.validation;
    const requests = rememberRequests(this.em);
    const own = during({ flushing: this.em }, flush);
    const queue = (this.queue ??= startQueue(own));
    queue.requests.push(requests);
    queue.running++;
    // When the first flush fails, MikroORM leaves those behind it waiting for ever.
    const failure = await Promise.race([own, queue.first.then(() => own)]).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    // MikroORM may refuse a value's type while it computes the change sets, which is before any rule has run.
    const isMistyped = !this.flush && isOrmRefusal(failure?.error);
    if (isMistyped) queue.isRefused = true;
    if (--queue.running === 0) {
      this.queue = undefined;
      // Nothing was written, so the caller can mend the entity and flush again.
      if (queue.isRefused) for (const askAgain of queue.requests) askAgain();
      queue.finish();
    }
    if (!failure) return;
    await queue.done;
    const issues: unknown = isMistyped && (await this.validate().catch((error: unknown) => error));
    throw issues instanceof ValidationError && !(failure.error instanceof ValidationError)
      ? adoptError(failure.error as Error, issues)
      : failure.error;
  }
}

function startQueue(first: Promise<void>): Queue {
  let finish = (): void => undefined;
  const done = new Promise<void>((resolve) => (finish = resolve));
  return { first, done, finish, requests: [], running: 0, isRefused: false };
}

const all = new WeakMap<EntityManager, Flushes>();

export function flushesOf(em: EntityManager): Flushes {
  let flushes = all.get(em);
  if (!flushes) all.set(em, (flushes = new Flushes(em)));
  return flushes;
}
