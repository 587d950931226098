import type { EventWrappers } from "../orm/events.js";
import { prepareValues } from "../validation/judge.js";
import { modelOf } from "../validation/model.js";
import { stateOfTransaction } from "../validation/transaction-state.js";
import { confirmCommit, endingOf, markCommitted } from "./commit.js";
import { flushesOf } from "./flushes.js";

async function inTurn(subscribers: () => unknown, ours: () => unknown): Promise<void> {
  await subscribers();
  await ours();
}

/** Where the layer comes into a flush. With nothing to do, it adds no step, not even a promise. */
export const eventWrappers: EventWrappers = {
  beforeFlush: ({ em }, subscribers) => {
    flushesOf(em).beforeFlush();
    if (!modelOf(em).prepares) return subscribers();
    return inTurn(subscribers, () => {
      prepareValues(em);
    });
  },

  onFlush: ({ em }, subscribers) => {
    const flushes = flushesOf(em);
    if (flushes.hasRules) return inTurn(subscribers, () => flushes.onFlush());
    flushes.noteChangeSets();
    return subscribers();
  },

  afterTransactionStart: ({ em, transaction }, subscribers) => {
    const flushes = flushesOf(em);
    if (!transaction || !flushes.awaitsTransaction) return subscribers();
    return inTurn(subscribers, () => flushes.onTransactionStart(transaction));
  },

  beforeTransactionCommit: ({ em, transaction }, subscribers) => {
    const state = transaction && stateOfTransaction(transaction);
    if (!state || !endingOf(state).isWatched) return subscribers();
    return inTurn(subscribers, () => confirmCommit(em, transaction, state));
  },

  afterTransactionCommit: ({ transaction }, subscribers) => {
    if (transaction) markCommitted(stateOfTransaction(transaction));
    return subscribers();
  },

  afterFlush: ({ em }, subscribers) => {
    flushesOf(em).afterFlush();
    return subscribers();
  },
};
