import { groupDeletions, type Referrer } from "../constraints/in-use.js";
import { neighbourSchema } from "../orm/entities.js";
import { rootName, type Meta } from "../orm/metadata.js";
import type { ChangeList } from "./change-list.js";
import type { RowChange } from "./row-change.js";

/** Adds the rows that the database would delete unseen along with the deleted ones, so that rules see them. */
export async function addCascades(
  list: ChangeList,
  cascadesOf: (table: Meta) => readonly Referrer[],
): Promise<void> {
  let wave = list.all;
  while (wave.length > 0) {
    const next: RowChange[] = [];
    for (const deletions of groupDeletions(wave)) {
      const [first] = deletions;
      const keys = deletions.map(({ entity }) => [list.keyValueOf(entity)]);
      for (const { meta, prop } of cascadesOf(first.meta)) {
        for (const [, child] of await list.readBy(
          meta,
          neighbourSchema(list.em, meta, first),
          [prop],
          keys,
        )) {
          if (child.operation === "delete" || child.touches(rootName(meta, prop.name))) continue;
          list.imply(child).operation = "delete";
          next.push(child);
        }
      }
    }
    wave = next;
  }
}
