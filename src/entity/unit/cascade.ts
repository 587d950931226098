import type { EntityManager } from "@mikro-orm/postgresql";
import { referrersOf, type Referrer } from "../constraints/in-use.js";
import { sharesTable, groupBy, keyOf, type Meta, type Row } from "../metadata.js";
import { modelOf, type Model } from "../model.js";
import { identifier, literal } from "../sql.js";
import { hooksOf } from "../transactions/after-commit.js";
import { Change } from "./change.js";
import { loadRows } from "./rows.js";

/** The cascades from a table that lead to a delete rule or hook. The database can be left to do the others. */
function watchedCascades(model: Model, from: Meta, seen: readonly Meta[] = []): Referrer[] {
  const isWatched = (root: Meta): boolean =>
    model.constraints.some(({ meta, watchesDeletes }) => watchesDeletes && sharesTable(meta, root)) ||
    model.metas.some(
      (meta) => sharesTable(meta, root) && hooksOf(meta).some(({ on }) => on.includes("delete")),
    ) ||
    (!seen.includes(root) && watchedCascades(model, root, [...seen, root]).length > 0);
  return referrersOf(from, model.metas).filter(
    ({ meta, onDelete }) => onDelete === "cascade" && isWatched(meta),
  );
}

/** The deletions that the database would make unseen when these rows go, locked and loaded so that rules see them. */
export async function cascadedDeletes(em: EntityManager, changes: readonly Change[]): Promise<Change[]> {
  const cascaded: Change[] = [];
  let wave = changes.filter(({ operation }) => operation === "delete");
  const known = new Set(wave.map(({ entity }) => entity));
  while (wave.length > 0) {
    const next: Change[] = [];
    for (const [parent, deletions] of groupBy(wave, ({ meta }) => meta.root)) {
      const keys = deletions.map(({ entity }) => `(${keyOf(entity).map(literal).join(", ")})`).join(", ");
      for (const { meta, prop } of watchedCascades(modelOf(em), parent)) {
        const where = `(${prop.fieldNames.map(identifier).join(", ")}) in (${keys})`;
        const hasMoved = (child: Row): boolean => new Change(em, child, "update").touches(prop.name);
        for (const child of await loadRows(em, meta, { where, lock: "delete" })) {
          if (known.has(child) || hasMoved(child)) continue;
          known.add(child);
          next.push(new Change(em, child, "delete"));
        }
      }
    }
    cascaded.push(...next);
    wave = next;
  }
  return cascaded;
}
