import { ReferenceKind } from "@mikro-orm/core";
import type { Key } from "../../rules/issue.js";
import { collectionOf, isLoaded, related } from "../orm/entities.js";
import { isReference, type Prop, type Row } from "../orm/metadata.js";
import type { Batch, Change } from "./batch.js";
import type { Constraint } from "./constraint.js";
import { isMissing } from "./missing.js";

export interface Reference {
  readonly entity: Row;
  readonly prop: Prop;
  readonly target: Row;
  readonly path: Key[];
}

/** What a change newly refers to, in its to-one relations and its many-to-many collections. */
export function* newReferences(change: Pick<Change, "entity" | "meta" | "touches">): Generator<Reference> {
  const { entity, meta } = change;
  for (const prop of meta.relations as Prop[]) {
    const { name, kind, embedded } = prop;
    if (embedded || !(isReference(prop) || kind === ReferenceKind.MANY_TO_MANY) || !change.touches(name))
      continue;
    const items = collectionOf(entity, name)?.getItems(false);
    for (const [index, target] of (items ?? [related(entity, name)]).entries()) {
      if (target) yield { entity, prop, target, path: items ? [name, index] : [name] };
    }
  }
}

function referencesOf(batch: Batch): Reference[] {
  return batch.changes.flatMap((change) =>
    change.operation === "delete" || change.isImplied ? [] : [...newReferences(change)],
  );
}

function reportAll(batch: Batch, references: readonly Reference[]): void {
  const fresh = references.filter(({ entity, prop }) => !batch.cannotRead(entity, prop.name));
  for (const { entity, path } of fresh) batch.report(entity, { path, code: "NOT_FOUND" });
}

/** `NOT_FOUND` wherever a placeholder from `findEach` has been put. */
export const placeholderConstraint: Constraint = {
  place: "findEach",
  phase: "references",
  watches: [],
  check: (batch) => {
    reportAll(
      batch,
      referencesOf(batch).filter(({ target }) => isMissing(target)),
    );
  },
};

/** `NOT_FOUND` for a reference to no row. A loaded entity whose row has gone is left to the foreign key. */
export const referenceConstraint: Constraint = {
  place: "references",
  phase: "references",
  watches: [],
  check: async (batch) => {
    // The target of a deferred key may still come before the commit.
    const references = referencesOf(batch).filter(({ prop }) => !prop.deferMode);
    const unloaded = references.filter(({ target }) => !isLoaded(target));
    await batch.provide(unloaded.map(({ target }) => ({ entity: target, lock: "none" })));
    reportAll(
      batch,
      references.filter(({ target }) => isMissing(target) || batch.isGone(target)),
    );
  },
};
