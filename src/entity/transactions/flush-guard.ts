import type { EventSubscriber, FlushEventArgs } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { forgetEdit } from "../unit/apply-input.js";
import { forgetVerdicts, type Pass } from "../unit/pass.js";
import { validatePending } from "../unit/validate.js";
import { Writes } from "./after-commit.js";
import { Ledger, ledgerOf } from "./ledger.js";

/** Step 5: whatever has changed and has not been validated since is validated, whoever flushes. */
export class FlushGuard implements EventSubscriber {
  private readonly flushes = new WeakMap<object, { pass: Pass; writes: Writes }>();

  async beforeFlush({ em, uow }: FlushEventArgs): Promise<void> {
    const pass = await validatePending(em as EntityManager);
    if (pass.ledger && pass.changes.length > 0) pass.ledger.flushing = pass.changes;
    this.flushes.set(uow, { pass, writes: Writes.of(pass.changes) });
  }

  async afterFlush({ em, uow }: FlushEventArgs): Promise<void> {
    const { pass, writes } = this.flushes.get(uow) ?? {};
    this.flushes.delete(uow);
    if (!pass || !writes) return;
    const ledger = ledgerOf(em as EntityManager);
    pass.flushed(ledger ?? new Ledger());
    for (const { entity } of pass.changes) {
      forgetVerdicts(entity);
      forgetEdit(entity);
      ledger?.hold(entity, "write");
    }
    // With transactions turned off, each statement has committed by itself.
    if (ledger) ledger.writes.append(writes);
    else await writes.runHooks(undefined);
  }
}
