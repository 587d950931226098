import type { EntityManager } from "@mikro-orm/postgresql";
import { NO_WRITES, type Writes } from "../orm/change-sets.js";
import { forecast } from "../orm/forecast.js";
import { Loans } from "../orm/loans.js";
import type { Row } from "../orm/metadata.js";
import { earlyWrites } from "./early-writes.js";
import { judge, prepareValues } from "./judge.js";
import { hasPendingWork, pendingWorkOf } from "./pending-work.js";
import { rejection } from "./rejection.js";
import { currentTransaction } from "./transaction-state.js";
import { explainWrite } from "./violations.js";

function foresee(em: EntityManager, target: Row | undefined): Writes {
  prepareValues(em, target);
  const writes = forecast(em, () => true, target);
  const early = earlyWrites(em, writes);
  const entities = writes.entities.map((write) =>
    early.has(write.entity) ? { ...write, isEarly: true } : write,
  );
  return { ...writes, entities };
}

/** Judges what the next flush would write, with `target` even if it has not changed, and throws all the issues. */
export async function validateEarly(em: EntityManager, target?: Row): Promise<void> {
  const loans = new Loans();
  let writes = NO_WRITES;
  try {
    const refused = hasPendingWork(em) ? await pendingWorkOf(em).settle(em) : [];
    writes = foresee(em, target);
    const { issues, transaction } = await judge(em, writes, loans, { target });
    if (refused.length + issues.length > 0)
      throw rejection([...refused, ...issues], transaction?.purpose?.locate);
  } catch (error) {
    // A custom type may refuse a value, and so may the database, in a rule's query.
    throw explainWrite(em, error, currentTransaction(em), { writes: () => writes }, target ? [target] : []);
  } finally {
    loans.end();
  }
}
