import type { EntityManager } from "@mikro-orm/postgresql";
import type { Need } from "../constraints/batch.js";
import type { Constraint } from "../constraints/constraint.js";
import { inUseConstraint, referrersOf, type Referrer } from "../constraints/in-use.js";
import { isMissing, mayBeMissing } from "../constraints/missing.js";
import { placeholderConstraint, referenceConstraint } from "../constraints/references.js";
import type { Writes } from "../orm/change-sets.js";
import { isLoaded, isSqlFragment } from "../orm/entities.js";
import { forecast } from "../orm/forecast.js";
import { Loans } from "../orm/loans.js";
import { rootName, type Meta, type Row } from "../orm/metadata.js";
import { addCascades } from "./cascades.js";
import { ChangeList } from "./change-list.js";
import { CollectionChanges } from "./collection-changes.js";
import { JudgedBatch } from "./judged-batch.js";
import { inPhases, modelOf } from "./model.js";
import type { RowChange } from "./row-change.js";

function prepare(list: ChangeList, changes: readonly RowChange[]): void {
  for (const change of changes) {
    if (change.operation === "delete" || change.isImplied) continue;
    for (const preparer of list.model.rulesOf(change.meta).preparers) preparer(change);
  }
}

/** Normalises and generates values before MikroORM compares them, so that a value that comes to the same is no change. */
export function prepareValues(em: EntityManager, target?: Row): void {
  const model = modelOf(em);
  if (!model.prepares) return;
  const list = new ChangeList(em, model, new Loans());
  const { entities } = forecast(em, (meta) => model.rulesOf(meta).preparers.length > 0, target);
  for (const write of entities) list.add(write).isTarget = write.entity === target;
  prepare(list, list.all);
}

/** The declared rules that the batch's changes can break, in order. */
function declaredRules({ list }: JudgedBatch): Constraint[] {
  const tables = [...new Set(list.all.map(({ meta }) => list.model.rulesOf(meta)))];
  return list.model.constraints.filter((constraint) =>
    tables.some(({ constraints }) => constraints.has(constraint)),
  );
}

/** The rules that columns and foreign keys have without being declared. */
function undeclaredRules({ list }: JudgedBatch): Constraint[] {
  const classes = new Set(list.all.flatMap(({ meta, isImplied }) => (isImplied ? [] : meta)));
  const fields = [...classes].flatMap((meta) => list.model.undeclaredFieldRules(meta) ?? []);
  return [referenceConstraint, ...fields, inUseConstraint];
}

/** The cascades to follow. `validate()` also follows those that may end at a row that is in use. */
function cascadesOf({ em, list: { model }, isFlush }: JudgedBatch, table: Meta): readonly Referrer[] {
  if (isFlush) return model.rulesOf(table).cascades;
  const mayBeInUse = (to: Meta): boolean => referrersOf(em, to).some(({ onDelete }) => onDelete === "refuse");
  return model.cascadesTo(table, (to) => model.watchesDeletesIn(to) || mayBeInUse(to));
}

/** The changed rows that must be locked whatever the rules ask for. */
function* ownNeeds({ list, isFlush }: JudgedBatch): Generator<Need> {
  for (const change of list.all) {
    const { entity, meta, operation } = change;
    if (operation === "create") continue;
    const { isWatched, cascades, hasCounter, readByOthers } = list.model.rulesOf(meta);
    // Only its row says which subclass a reference is, and so which rules it has.
    const mayBeSubclass = isWatched && Boolean(meta.root.discriminatorColumn) && !isLoaded(entity);
    const gainsNoChildren = operation === "delete" && cascades.length > 0;
    const keepsReadersOut = hasCounter && change.touches(...readByOthers);
    if (mayBeSubclass || gainsNoChildren || keepsReadersOut) yield { entity, lock: "write" };
    else if (!isFlush && !isLoaded(entity)) yield { entity, lock: "none" };
  }
}

/** Locks and reads what the rules need. */
async function meetNeeds(batch: JudgedBatch): Promise<void> {
  const constraints = declaredRules(batch);
  function* allNeeds(): Generator<Need> {
    yield* ownNeeds(batch);
    for (const constraint of constraints) {
      for (const need of constraint.needs?.(batch) ?? []) {
        const locksRow = need.lock !== "none" && batch.changeOf(need.entity).operation !== "create";
        if (locksRow && !constraint.worksWithoutLocks) batch.requireLocks(constraint.place);
        yield need;
      }
    }
  }
  while (await batch.list.meetSome(allNeeds()));
}

/** Says that this is `validate()`, and not a flush. */
interface Early {
  /** The entity on which it was called. */
  readonly target: Row | undefined;
}

function startBatch(em: EntityManager, writes: Writes, loans: Loans, early: Early | undefined): JudgedBatch {
  const list = new ChangeList(em, modelOf(em), loans);
  const batch = new JudgedBatch(list, !early);
  for (const write of writes.entities) {
    const { entity, meta, payload } = write;
    const change = list.add(write);
    change.isTarget = entity === early?.target;
    if (isMissing(entity)) change.isGone = true;
    for (const column in payload)
      if (isSqlFragment(payload[column])) batch.markUnknown(entity, rootName(meta, column));
  }
  return batch;
}

async function run(batch: JudgedBatch, constraints: readonly Constraint[]): Promise<void> {
  for (const constraint of constraints) {
    const result = constraint.check?.(batch);
    if (result) await result;
  }
}

/**
 * Runs every rule that is due on these writes.
 * The entities show the rows as the writes would leave them, until the caller ends the loans.
 */
export async function judge(
  em: EntityManager,
  writes: Writes,
  loans: Loans,
  early?: Early,
): Promise<JudgedBatch> {
  const batch = startBatch(em, writes, loans, early);
  const { list, isFlush } = batch;
  for (const change of list.all) {
    const { isWatched, readByOthers } = list.model.rulesOf(change.meta);
    if (isFlush && isWatched && change.operation !== "delete") change.showPayload();
    if (change.operation === "create" && (isWatched || readByOthers.length > 0)) change.showDefaults();
  }
  const collections = new CollectionChanges(list, writes.collections);
  const hasDeletions = writes.entities.some(({ operation }) => operation === "delete");
  if (hasDeletions || writes.collections.length > 0) {
    await meetNeeds(batch);
    for (const [entity, name] of await collections.addMemberRows()) batch.markUnknown(entity, name);
    await addCascades(list, (table) => cascadesOf(batch, table));
  }
  await meetNeeds(batch);
  prepare(list, list.all);

  // MikroORM passes over a row that has gone, so a plain flush does too.
  const mindsGone = !isFlush || batch.transaction?.purpose !== undefined;
  const written = new Set(writes.entities.map(({ entity }) => entity));
  for (const { entity } of list.gone) {
    if (written.has(entity) && (mindsGone || isMissing(entity)))
      batch.report(entity, { path: [], code: "NOT_FOUND" });
  }
  const always = [...(mayBeMissing() ? [placeholderConstraint] : []), ...declaredRules(batch)];
  await run(batch, inPhases(isFlush ? always : [...always, ...undeclaredRules(batch)]));
  if (isFlush && batch.issues.length > 0) await run(batch, undeclaredRules(batch));
  batch.keepVerdicts();
  return batch;
}
