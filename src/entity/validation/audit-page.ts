import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue } from "../../rules/issue.js";
import type { Constraint } from "../constraints/constraint.js";
import { differingColumns, valuesOf } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import { Loans } from "../orm/loans.js";
import { pathOf, sharesTable, type Meta, type Row } from "../orm/metadata.js";
import type { StoredRow } from "../orm/rows.js";
import { ChangeList } from "./change-list.js";
import { JudgedBatch } from "./judged-batch.js";
import { modelOf } from "./model.js";

/** The rules that judge a row of the table by itself, or by the rows that it leads to. */
export function rowRulesOf(em: EntityManager, table: Meta): Constraint[] {
  return modelOf(em).constraints.filter(
    ({ phase, watches: [own] }) =>
      (phase === "fields" || phase === "methods") && own && sharesTable(own, table),
  );
}

/** Judges stored rows as an update of each to its own values. Gives each row's entity, in order, with its issues. */
export async function auditPage(
  em: EntityManager,
  table: Meta,
  rows: readonly StoredRow[],
): Promise<[Row, Issue[]][]> {
  const model = modelOf(em);
  const { preparers } = model.rulesOf(table);
  const constraints = rowRulesOf(em, table);
  const loans = new Loans();
  const list = new ChangeList(em, model, loans);
  const batch = new JudgedBatch(list, false);
  const changes = rows
    .map((row) => ({ row, entity: row.toEntity(em) }))
    .map(({ row, entity }) => {
      const change = Object.assign(list.include(list.of(entity)), {
        isTarget: true,
        lock: "exclusive" as const,
      });
      change.receive(row);
      return change;
    });
  try {
    while (await list.meetSome(constraints.flatMap((constraint) => [...(constraint.needs?.(batch) ?? [])])));
    for (const change of changes) for (const prepare of preparers) prepare(change);
    for (const constraint of constraints) await constraint.check?.(batch);
  } finally {
    loans.end();
  }
  const issues = groupBy(batch.issues, ({ entity }) => entity);
  return changes.map(({ entity, meta, ownValues, rewritten }) => {
    const mayDiffer = preparers.length > 0 || rewritten.size > 0;
    const changed = mayDiffer ? differingColumns(em, meta, ownValues, valuesOf(em, entity)) : [];
    const notNormalized = changed.map((column) => ({ path: pathOf(meta, column), code: "NOT_NORMALIZED" }));
    return [entity, [...notNormalized, ...(issues.get(entity) ?? [])]];
  });
}
