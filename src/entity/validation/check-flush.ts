import type { EntityManager } from "@mikro-orm/postgresql";
import { adoptError } from "../../rules/validation-error.js";
import type { ChangeSets } from "../orm/change-sets.js";
import { differingColumns, isSqlFragment, snapshotOf, valuesOf } from "../orm/entities.js";
import { missingValueError } from "../orm/errors.js";
import { Loans } from "../orm/loans.js";
import { columnProps, isReference, propOf, rootName, type Row } from "../orm/metadata.js";
import { StoredRow } from "../orm/rows.js";
import { judge } from "./judge.js";
import type { JudgedBatch } from "./judged-batch.js";
import { rejection } from "./rejection.js";
import type { RowChange } from "./row-change.js";

const LAST_OPEN_ROUND = 2;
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

/** Has the rules see the entity as it is now, whatever other code goes on to do with it. */
function pinValues(em: EntityManager, { entity, meta, schema }: RowChange, pins: Loans): void {
  const copy = StoredRow.fromValues(em, meta, schema, valuesOf(em, entity)).toEntity();
  for (const name of new Set(columnProps(meta).map((prop) => rootName(meta, prop.name)))) {
    const value = entity[name];
    if (value === undefined) continue;
    const isMutable =
      typeof value === "object" &&
      value !== null &&
      !isSqlFragment(value) &&
      !isReference(propOf(meta, name));
    pins.lend(entity, name, () => (isMutable ? (copy[name] ?? value) : value));
  }
}

/**
 * The last check, on what MikroORM will really write. If values change meanwhile, it takes them in and looks again.
 * If that goes on, it judges and writes them as they stand, as MikroORM does when it computes its change sets.
 */
export async function checkFlush(em: EntityManager, changeSets: ChangeSets): Promise<JudgedBatch> {
  const [postponed, pins] = [new Loans(), new Loans()];
  try {
    changeSets.showPostponed(postponed);
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      const loans = new Loans();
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
      if (round < LAST_OPEN_ROUND) continue;
      for (const { entity, meta, operation } of writes.entities) {
        if (operation !== "delete" && batch.list.model.rulesOf(meta).isWatched)
          pinValues(em, batch.list.of(entity), pins);
      }
    }
  } finally {
    pins.end();
    postponed.end();
  }
  throw new Error("The rules kept changing the entities that they judged, so nothing was written.");
}
