import { mapValues, type Condition } from "../../rules/condition.js";
import type { Assertion } from "../../rules/spec.js";
import { asData, ClassRecords, lineage, type Class } from "./store.js";

const assertions = new ClassRecords<Assertion>();

/**
 * A rule across the fields of an input, entity or embeddable, which also holds in the browser and in the database.
 * Unless the condition is true, it reports `code` at the field `at`. It is skipped when a field that it reads has failed.
 */
export function Assert(condition: Condition, options: Omit<Assertion, "condition"> = {}): ClassDecorator {
  return (target) => {
    const { at, code, message } = options;
    assertions.add(target.prototype as object, {
      condition: mapValues(condition, asData),
      at,
      code,
      message,
    });
  };
}

/** A class's assertions, the inherited ones first, and then in the order written. */
export function assertionsOf(target: Class): Assertion[] {
  return lineage(target).flatMap((ancestor) => assertions.own(ancestor).toReversed());
}
