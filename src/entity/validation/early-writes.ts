import type { EntityManager } from "@mikro-orm/postgresql";
import { referrersOf } from "../constraints/in-use.js";
import type { Write, Writes } from "../orm/change-sets.js";
import { isStored, keyOf, targetsOf } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import { isReference, sharesTable, type Meta, type Prop, type Row } from "../orm/metadata.js";
import { keyParts } from "../orm/sql.js";
import { modelOf } from "./model.js";

const textOf = (key: unknown): string => keyParts(key).map(String).join("\0");

/** The updates and deletions of stored rows, by table and then by what their foreign keys point at. */
class Referrers {
  private readonly byProp = new Map<Prop, Map<string | undefined, Write[]>>();

  constructor(private readonly writes: readonly Write[]) {}

  /** The writes that let go of what `prop` points at. Those whose old target is not known are under `undefined`. */
  leaving(table: Meta, prop: Prop): Map<string | undefined, Write[]> {
    let found = this.byProp.get(prop);
    if (!found) {
      const own = this.writes.filter(
        ({ meta, operation, payload }) =>
          sharesTable(meta, table) &&
          (operation === "delete" || (operation === "update" && prop.name in payload)),
      );
      found = groupBy(own, ({ snapshot }) =>
        snapshot?.[prop.name] === undefined ? undefined : textOf(snapshot[prop.name]),
      );
      this.byProp.set(prop, found);
    }
    return found;
  }

  /** Whether the flush moves any row away from this table, or from one that a deletion from it cascades to. */
  movesFrom(em: EntityManager, start: Meta): boolean {
    const tables = new Set([start]);
    for (const table of tables) {
      for (const { meta, prop, onDelete } of referrersOf(em, table)) {
        if ([...this.leaving(meta, prop).values()].flat().some(({ operation }) => operation === "update"))
          return true;
        if (onDelete === "cascade") tables.add(meta);
      }
    }
    return false;
  }
}

/**
 * A deletion, with those of the rows that refer to it. There are none if a row is being moved away from one of them,
 * because a cascade would take that row before it had moved.
 */
function withDependents(
  em: EntityManager,
  first: Write,
  referrers: Referrers,
  isRisky: (table: Meta) => boolean,
): Write[] {
  const all = new Set([first]);
  for (const { entity, meta: table } of all) {
    const key = textOf(keyOf(em, table, entity));
    for (const { meta, prop, onDelete } of referrersOf(em, table)) {
      const leaving = referrers.leaving(meta, prop);
      const known = leaving.get(key) ?? [];
      const moves = [known, leaving.get(undefined) ?? []].some((list) =>
        list.some(({ operation }) => operation === "update"),
      );
      if (moves || (onDelete === "cascade" && isRisky(meta))) return [];
      for (const write of known) all.add(write);
    }
  }
  return [...all];
}

function refersToNew({ entity, meta }: Write): boolean {
  return (meta.relations as Prop[]).some(
    (prop) => isReference(prop) && !targetsOf(meta, entity, prop).every(isStored),
  );
}

/**
 * The entities to write before the inserts, because they free a value that the flush uses again. MikroORM does this
 * for its own unique columns. Left in its place, each would fail the flush.
 */
export function earlyWrites(em: EntityManager, { entities }: Writes): Set<Row> {
  if (entities.length < 2) return new Set();
  const freeing = modelOf(em).constraints.flatMap((constraint) => constraint.freeing?.(entities) ?? []);
  const referrers = new Referrers(entities);
  const risks = new Map<Meta, boolean>();
  const isRisky = (table: Meta): boolean =>
    risks.get(table) ?? risks.set(table, referrers.movesFrom(em, table)).get(table) === true;
  const early = freeing.flatMap((write) => {
    if (write.operation === "delete") return withDependents(em, write, referrers, isRisky);
    return refersToNew(write) ? [] : write;
  });
  return new Set(early.map(({ entity }) => entity));
}
