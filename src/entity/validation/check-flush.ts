import type { EntityManager } from "@mikro-orm/postgresql";
import { adoptError } from "../../rules/validation-error.js";
import type { ChangeSets } from "../orm/change-sets.js";
import { differingColumns, snapshotOf, valuesOf } from "../orm/entities.js";
import { missingValueError } from "../orm/errors.js";
import { Loans } from "../orm/loans.js";
import { propOf, rootName, type Row } from "../orm/metadata.js";
import { judge } from "./judge.js";
import type { JudgedBatch } from "./judged-batch.js";
import { rejection } from "./rejection.js";
import type { RowChange } from "./row-change.js";

const MAX_ROUNDS = 5;

/** Throws the batch's issues. A missing value that MikroORM is about to refuse is its error too, but sooner. */
function assertPassed({ em, list, issues, advice, transaction }: JudgedBatch): void {
  const locate = transaction?.purpose?.locate;
  if (issues.length > 0) throw rejection([...issues, ...advice], locate);
  for (const { entity, code, path } of advice) {
    const { meta, operation, isImplied } = list.of(entity as Row);
    if (code !== "REQUIRED" || operation !== "create" || isImplied || path.length > 1) continue;
    const error = missingValueError(em, entity as Row, propOf(meta, String(path[0])));
    if (error) throw adoptError(error, rejection(advice, locate));
  }
}

/** The values that were assigned while the rules ran, by a normaliser, a rule or anybody else. */
function lateValues(em: EntityManager, change: RowChange, planned: Row): Row {
  const { entity, meta, ownValues, stored, rewritten } = change;
  const now = valuesOf(em, entity);
  // What a query has merged into the entity is in its snapshot too, and is no change.
  const unsaved = new Set(differingColumns(em, meta, snapshotOf(entity) ?? {}, now));
  const assigned = differingColumns(em, meta, ownValues, now).filter(
    (column) => column in planned || unsaved.has(column),
  );
  const dropped = (stored && rewritten.size > 0 ? differingColumns(em, meta, stored, now) : []).filter(
    (column) => rewritten.has(rootName(meta, column)) && now[column] === null && planned[column] !== null,
  );
  return Object.fromEntries([...assigned, ...dropped].map((column) => [column, now[column]]));
}

/** The last check, on what MikroORM will really write. If values change meanwhile, it takes them in and looks again. */
export async function checkFlush(em: EntityManager, changeSets: ChangeSets): Promise<JudgedBatch> {
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const [postponed, loans] = [new Loans(), new Loans()];
    try {
      changeSets.showPostponed(postponed);
      const writes = changeSets.writes((entity) => valuesOf(em, entity));
      const batch = await judge(em, writes, loans).finally(() => {
        loans.end();
      });
      assertPassed(batch);
      const amendments = new Map<Row, Row>();
      for (const { entity, meta, operation, payload } of writes.entities) {
        if (operation === "delete" || !batch.list.model.rulesOf(meta).isWatched) continue;
        const late = lateValues(em, batch.list.of(entity), payload);
        if (Object.keys(late).length > 0) amendments.set(entity, late);
      }
      if (amendments.size === 0) {
        batch.accept();
        return batch;
      }
      changeSets.amend(amendments);
    } finally {
      postponed.end();
    }
  }
  throw new Error(
    "The entities kept changing while their flush was judged, so nothing was written. Leave them alone until it ends.",
  );
}
