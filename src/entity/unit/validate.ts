import type { EntityManager } from "@mikro-orm/postgresql";
import { rejection } from "../input-keys.js";
import { isStored, type Row } from "../metadata.js";
import { cascadedDeletes } from "./cascade.js";
import { Pass } from "./pass.js";
import { pendingChanges } from "./pending.js";
import { lockEntities } from "./rows.js";

const validating = new WeakSet<object>();

/** While rules run, their queries must not make MikroORM flush what is being judged. */
export function isValidating(em: EntityManager): boolean {
  return validating.has(em.getUnitOfWork());
}

/** Locks what changes, and then what the rules read. A read may lead through a row that has just been loaded. */
async function startPass(em: EntityManager, target: Row | undefined): Promise<Pass> {
  const changes = pendingChanges(em, target);
  const stored = changes.filter(({ operation }) => operation !== "create");
  const deleted = new Set(
    stored.filter(({ operation }) => operation === "delete").map(({ entity }) => entity),
  );
  const seen = new Set(stored.map(({ entity }) => entity));
  const gone =
    seen.size > 0 ? await lockEntities(em, seen, (entity) => (deleted.has(entity) ? "delete" : "write")) : [];
  for (const change of stored) change.compare();

  const pass = new Pass(
    em,
    deleted.size > 0 ? [...changes, ...(await cascadedDeletes(em, changes))] : changes,
    target,
  );
  for (const entity of gone) pass.report(entity, { path: [], code: "NOT_FOUND" });
  const { constraints } = pass;
  for (const { prepare } of constraints) prepare?.(pass);
  for (;;) {
    const needed = new Set(constraints.flatMap(({ needs }) => [...(needs?.(pass) ?? [])]));
    const unseen = [...needed].filter(
      (entity) => !seen.has(entity) && isStored(entity) && !pass.ledger?.holds(entity, "read"),
    );
    if (unseen.length === 0) return pass;
    for (const entity of unseen) seen.add(entity);
    for (const entity of await lockEntities(em, unseen, () => "read")) pass.markGone(entity);
  }
}

/** Step 4: runs every rule that is due on what the next flush would write, and throws all the issues together. */
export async function validatePending(em: EntityManager, target?: Row): Promise<Pass> {
  const unit = em.getUnitOfWork();
  validating.add(unit);
  try {
    const pass = await startPass(em, target);
    for (const { check } of pass.constraints) {
      const result = check(pass);
      if (result) await result;
    }
    pass.finish();
    if (pass.issues.length > 0) throw rejection(pass.issues, pass.ledger?.root.field);
    return pass;
  } finally {
    validating.delete(unit);
  }
}
