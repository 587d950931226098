import { mapValues, type Condition } from "../../rules/condition.js";
import { readsOf } from "../../rules/assertions.js";
import type { Assertion } from "../../rules/spec.js";
import { declaredAt } from "./mistakes.js";
import { acrossOf, declareAcross } from "./records.js";
import { asData, type Class } from "./store.js";

/** The fields that an assertion reads or reports at. */
export function fieldsOfAssertion(assertion: Assertion): string[] {
  return [...new Set([...readsOf(assertion), ...[assertion.at ?? []].flat()])];
}

/**
 * A rule across the fields of an input, entity or embeddable, which also holds in the browser and in the database.
 * Unless the condition is true, it reports `code` at the field `at`. It is skipped when a field that it reads has failed.
 */
export function Assert(
  condition: Condition,
  options: Pick<Assertion, "at" | "code" | "message"> = {},
): ClassDecorator {
  return (target) => {
    const { at, code, message } = options;
    const assertion = { condition: mapValues(condition, asData), at, code, message };
    const fields = declaredAt(target.name, () => fieldsOfAssertion(assertion));
    declareAcross(target, { fields, of: () => ({ assertions: [assertion] }) }, true);
  };
}

export function assertionsOf(target: Class): Assertion[] {
  return acrossOf(target).flatMap((across) => across.of("create").assertions ?? []);
}
