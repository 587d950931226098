import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import type { Row } from "../orm/metadata.js";
import { columnOf, literal, query } from "../orm/sql.js";
import type { Batch } from "./batch.js";
import { ClashFinder, type ClashOptions, type Columns, type Comparison } from "./clash.js";
import { constraintDecorator } from "./constraint.js";
import { tableAt, tableIndex, type Placement } from "./database-object.js";
import { resemblesEarlier } from "./trigrams.js";

export interface SimilarOptions<Entity> extends ClashOptions {
  /** The trigram similarity, from 0.3 to 1, at which two texts are too alike. The default is 0.6. */
  readonly threshold?: number;
  /** Lets this entity through. */
  readonly unless?: (entity: Entity) => boolean | undefined;
}

const SETTING = "'pg_trgm.similarity_threshold'";

const setTo = (value: string | null): string => `set_config(${SETTING}, ${literal(value)}, true)`;

/** Sets the threshold of the % operator, which alone the index serves. Gives the one before, and pg_trgm's schema. */
async function setThreshold(
  em: EntityManager,
  threshold: number,
): Promise<{ schema: string; before: string | null }> {
  const [found] = await query<{ schema: string; before: string | null }>(
    em,
    `select extnamespace::regnamespace::text as schema, current_setting(${SETTING}, true) as before, ` +
      // A little lower, because the operator compares in another precision than similarity() gives.
      `${setTo(String(threshold - 0.001))} from pg_extension where extname = 'pg_trgm'`,
  );
  if (!found) throw new Error("@NotSimilar needs the extension pg_trgm, which its migration creates.");
  return found;
}

/** Calls `use` with the schema that pg_trgm is in. Inside a transaction, the threshold is ours for the time being. */
async function withTrigrams<T>(
  em: EntityManager,
  threshold: number,
  use: (schema: string) => Promise<T>,
): Promise<T> {
  const { schema, before } = await setThreshold(em, threshold);
  const result = await use(schema);
  if (em.isInTransaction()) await query(em, `select ${setTo(before || null)}`);
  return result;
}

function comparisonOf(
  name: string,
  threshold: number,
  schema: string,
): Required<Comparison<string[] | null>> {
  const rank = (a: Columns, b: Columns): string => `${schema}.similarity(${a(name)}, ${b(name)})`;
  return {
    clashes: (a, b) => `${a(name)} operator(${schema}.%) ${b(name)} and ${rank(a, b)} >= ${threshold}::real`,
    rank,
    trait: (row) => `${schema}.show_trgm(${row(name)})`,
    repeats: (texts) => resemblesEarlier(texts, threshold),
  };
}

/** `TOO_SIMILAR` on this property when a stored row's text is a near miss. `similarTo` shows that text. */
export function NotSimilar<Entity>({
  threshold = 0.6,
  unless,
  ...options
}: SimilarOptions<Entity> = {}): PropertyDecorator {
  const isExempt = (entity: Row): boolean => unless?.(entity as Entity) === true;
  return constraintDecorator({ codes: () => ["TOO_SIMILAR"] }, (name, declared) => {
    const { meta, place } = declared;
    // Outside a transaction, the % operator stops at pg_trgm's default threshold.
    must(threshold >= 0.3 && threshold <= 1, "threshold must be from 0.3 to 1");
    // No constraint can decide this race, because `unless` may let a similar row in.
    const finder = new ClashFinder(declared, {
      ...options,
      compared: [name],
      serialize: true,
      isLenient: true,
    });
    const check = async (batch: Batch): Promise<void> => {
      const candidates = finder.due(batch, isExempt);
      if (candidates.length === 0) return;
      batch.requireLocks(place);
      await batch.requireFreshQueries(place);
      const clashes = await withTrigrams(batch.em, threshold, (schema) =>
        finder.find(batch, candidates, comparisonOf(name, threshold, schema), isExempt),
      );
      for (const { entity, stored } of clashes) {
        const problem =
          stored === undefined
            ? { code: "DUPLICATE" }
            : { code: "TOO_SIMILAR", params: { similarTo: stored }, message: options.message };
        batch.report(entity, { path: [name], ...problem });
      }
    };
    // The audit's transaction is its own, and keeps the lowest threshold that a rule can have.
    const similarRowsSql = async (placement: Placement, em: EntityManager): Promise<string> => {
      const { schema } = await setThreshold(em, 0.3);
      const { from, scope, key, keyAs } = finder.storedRows(placement);
      const { clashes, rank } = comparisonOf(name, threshold, schema);
      const [earlier, later] = [(): string => `t.${columnOf(meta, name)}`, (): string => "l.value"];
      const laterRows = `select ${keyAs}, ${earlier()} as value${scope.map((column, at) => `, ${column} as s${at}`).join("")} from ${from}`;
      const conditions = [
        ...scope.map((column, at) => `${column} = l.s${at}`),
        `(${key.join(", ")}) < (${key.map((_, at) => `l.c${at}`).join(", ")})`,
        clashes(earlier, later),
      ];
      const closest = `select ${earlier()} as detail from ${from} and ${conditions.join(" and ")} order by ${rank(earlier, later)} desc limit 1`;
      return `select l.*, closest.detail from (${laterRows}) l, lateral (${closest}) closest`;
    };
    const definition = `using gin (${columnOf(meta, name)} gin_trgm_ops)${finder.predicate}`;
    return {
      ...finder.basics,
      phase: "clashes",
      check,
      audit: {
        meta,
        sql: similarRowsSql,
        issueOf: (similarTo, entity) =>
          isExempt(entity)
            ? undefined
            : { path: [name], code: "TOO_SIMILAR", params: { similarTo }, message: options.message },
      },
      objects: (placement) => [
        tableIndex(tableAt(meta, placement), { label: `${name}_similar`, definition, extension: "pg_trgm" }),
      ],
    };
  });
}
