import type { Condition } from "../../rules/condition.js";
import { propOf, type Prop } from "../orm/metadata.js";
import type { Batch, Change } from "./batch.js";
import { compileCondition, storedValues } from "./condition.js";
import { declaredConstraints, ownRows, type Constraint, type Declared } from "./constraint.js";

/** The entities that have been given an edit since their last flush, even one that changed nothing. */
export const edited = new WeakSet<object>();

export interface LockOptions {
  /** The properties that may still change. */
  readonly except?: readonly string[];
  readonly message?: string;
}

function compile(
  condition: Condition,
  { except = [], message }: LockOptions,
  { place, meta, subject }: Declared,
): Constraint {
  const { holds, reads } = compileCondition(meta, condition);
  // MikroORM sets these along with any change, so they say nothing of which it is.
  const stamps = (meta.props as Prop[]).filter(({ onUpdate }) => onUpdate);
  const free = [...except.map((name) => propOf(meta, name)), ...stamps].map(({ name }) => name);
  // An edit that sends only the stored values is refused too, or the caller would think it possible.
  const isEdit = ({ entity, changed }: Change): boolean =>
    changed.size === 0 ? edited.has(entity) : [...changed].some((name) => !free.includes(name));
  const editsOf = (batch: Batch): Change[] => batch.changesOf(subject, "update").filter(isEdit);
  return {
    place,
    phase: "locked",
    watches: [meta],
    reads: reads.map((name) => ({ meta, name })),
    needs: (batch) => ownRows(editsOf(batch)),
    check: (batch) => {
      for (const { entity, stored } of editsOf(batch)) {
        if (stored && holds(storedValues(meta, stored)))
          batch.report(entity, { path: [], code: "LOCKED", message });
      }
    },
  };
}

/** `LOCKED`, and no other issue, for any update of a row whose stored values meet the condition. */
export function LockedWhen(condition: Condition, options: LockOptions = {}): ClassDecorator {
  return (target) => {
    declaredConstraints.add(target.prototype as object, {
      published: (purpose) => ({ "": purpose === "update" ? ["LOCKED"] : [] }),
      compile: (declared) => compile(condition, options, declared),
    });
  };
}
