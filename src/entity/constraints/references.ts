import { ReferenceKind } from "@mikro-orm/core";
import type { Key } from "../../rules/issue.js";
import {
  bookkeeping,
  collectionOf,
  isReference,
  ownProps,
  related,
  type Meta,
  type Row,
} from "../metadata.js";
import { isMissing } from "../unit/missing.js";
import type { Pass } from "../unit/pass.js";
import type { Constraint } from "./constraint.js";

/** `NOT_FOUND` for a reference, or an item of a collection, that stands for no row. */
export function referenceConstraints(meta: Meta): Constraint[] {
  const props = ownProps(meta).filter(
    (prop) => isReference(prop) || prop.kind === ReferenceKind.MANY_TO_MANY,
  );

  /** The newly set references that have never been loaded. A loaded one that has gone is left to its foreign key. */
  function* unproven(pass: Pass): Generator<{ entity: Row; target: Row; path: Key[] }> {
    for (const change of pass.changesOf(meta, "create", "update")) {
      const { entity } = change;
      for (const { name } of props.filter((prop) => change.touches(prop.name))) {
        const items = collectionOf(entity, name)?.getItems(false);
        for (const [index, target] of (items ?? [related(entity, name)]).entries()) {
          if (target && !bookkeeping(target).isInitialized())
            yield { entity, target, path: items ? [name, index] : [name] };
        }
      }
    }
  }

  const constraint: Constraint = {
    meta,
    phase: "references",
    needs: (pass) => [...unproven(pass)].map(({ target }) => target),
    check: (pass) => {
      for (const { entity, target, path } of unproven(pass)) {
        if (isMissing(target) || pass.isGone(target)) pass.report(entity, { path, code: "NOT_FOUND" });
      }
    },
  };
  return props.length > 0 ? [constraint] : [];
}
