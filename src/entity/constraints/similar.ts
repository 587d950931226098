import { must } from "../../input/declare/mistakes.js";
import { tableIndex } from "../schema/database-object.js";
import { columnOf } from "../sql.js";
import { ClashFinder, type ClashOptions } from "./clash.js";
import { constraintDecorator } from "./constraint.js";

export interface SimilarOptions<Entity> extends ClashOptions {
  /** The trigram similarity, from 0.3 to 1, at which two texts are too alike. The default is 0.6. */
  readonly threshold?: number;
  /** Lets this entity through. */
  readonly unless?: (entity: Entity) => boolean | undefined;
}

/** `TOO_SIMILAR` on this property when a stored row's text is a near miss. `similarTo` shows that text. */
export function NotSimilar<Entity>({
  threshold = 0.6,
  unless,
  ...options
}: SimilarOptions<Entity> = {}): PropertyDecorator {
  return constraintDecorator((meta, name) => {
    // The index serves only the % operator, which stops at pg_trgm's own threshold.
    must(threshold >= 0.3 && threshold <= 1, "threshold must be from 0.3 to 1");
    const finder = new ClashFinder(meta, {
      ...options,
      compared: [name],
      sql: (a, b) => `${a(name)} % ${b(name)} and similarity(${a(name)}, ${b(name)}) >= ${threshold}::real`,
      rank: (a, b) => `similarity(${a(name)}, ${b(name)}) desc`,
      // No constraint can decide this race, because `unless` may let a similar row in.
      serialize: true,
    });
    const definition = `using gin (${columnOf(meta, name)} gin_trgm_ops)${finder.predicate}`;
    return {
      meta,
      phase: "clashes",
      objects: [tableIndex(meta, { label: `${name}_similar`, definition, needs: ["pg_trgm"] })],
      check: async (pass) => {
        for (const { entity, stored } of await finder.find(pass, (row) => unless?.(row as Entity) === true)) {
          const problem =
            stored === undefined
              ? { code: "DUPLICATE" }
              : { code: "TOO_SIMILAR", params: { similarTo: stored } };
          pass.report(entity, { path: [name], ...problem });
        }
      },
    };
  });
}
