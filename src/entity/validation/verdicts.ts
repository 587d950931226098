import type { State } from "../constraints/batch.js";
import { isSameState } from "../constraints/state.js";
import type { Row } from "../orm/metadata.js";

/** A state of an entity in which a rule has passed. */
export interface Verdict {
  readonly entity: Row;
  readonly rule: unknown;
  readonly state: State;
  /** Set when the verdict rests on a query or a lock, and so ends with its transaction. */
  readonly heldBy: object | undefined;
}

const verdicts = new WeakMap<Row, Map<unknown, Verdict>>();

export function hasPassed(entity: Row, rule: unknown, state: State, transaction: object): boolean {
  const verdict = verdicts.get(entity)?.get(rule);
  return isSameState(verdict?.state, state) && (verdict?.heldBy ?? transaction) === transaction;
}

export function keepVerdict(verdict: Verdict): void {
  const { entity, rule } = verdict;
  verdicts.set(entity, (verdicts.get(entity) ?? new Map<unknown, Verdict>()).set(rule, verdict));
}

/** The row is stored now, so what passed before says nothing about its next change. */
export function forgetVerdicts(entity: Row): void {
  verdicts.delete(entity);
}
