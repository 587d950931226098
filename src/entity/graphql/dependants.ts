import { Cascade } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { collectionOf, ownMeta, related } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import type { Meta, Prop, Row } from "../orm/metadata.js";

/** The relations whose members MikroORM removes along with the entity. */
export function dependantsOf(meta: Meta): Prop[] {
  return (meta.relations as Prop[]).filter(
    ({ orphanRemoval, cascade }) =>
      orphanRemoval === true || cascade.includes(Cascade.REMOVE) || cascade.includes(Cascade.ALL),
  );
}

/** Loads those relations, at every depth. */
export async function loadDependants(em: EntityManager, entities: readonly Row[]): Promise<void> {
  const seen = new Set(entities);
  for (let wave = entities; wave.length > 0;) {
    const next = new Set<Row>();
    for (const [meta, together] of groupBy(wave, ownMeta)) {
      const names = dependantsOf(meta).map(({ name }) => name);
      await em.populate(together, names as never);
      const members = together.flatMap((entity) =>
        names.flatMap<Row>(
          (name): Row | Row[] => collectionOf(entity, name)?.getItems() ?? related(entity, name) ?? [],
        ),
      );
      for (const member of members) if (!seen.has(member)) next.add(member);
    }
    wave = [...next];
    for (const member of wave) seen.add(member);
  }
}
