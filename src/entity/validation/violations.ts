import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue } from "../../rules/issue.js";
import { adoptError, ValidationError } from "../../rules/validation-error.js";
import type { Evidence, Violation } from "../constraints/database-object.js";
import { valuesOf } from "../orm/entities.js";
import { NO_WRITES, type Writes } from "../orm/change-sets.js";
import { asOrmException, isOrmRefusal, mayBeOfConversion, sqlStateOf } from "../orm/errors.js";
import { sharesTable, type Row } from "../orm/metadata.js";
import { modelOf } from "./model.js";
import { rejection } from "./rejection.js";
import type { TransactionState } from "./transaction-state.js";
import { issuesOfEntity, issuesOfTypes, issuesOfValues, mistypedValues } from "./refused-values.js";
import { isNamedIn, issueOfViolation } from "./undeclared.js";

interface Written {
  writes(): Writes;
  /** Set when they skipped the unit of work, so that they have values but no entities to name. */
  readonly isDirect?: boolean;
}

/** The broken constraint that an error is about, if the database raised it. */
export function violationOf(error: unknown): Violation | undefined {
  return sqlStateOf(error)?.startsWith("23") ? (error as Violation) : undefined;
}

function evidenceOf(
  em: EntityManager,
  writes: Writes,
  { detail }: Violation,
  state?: TransactionState,
): Evidence {
  return {
    suspect: (meta, name) => {
      const written = writes.entities.filter(
        (write) => write.operation !== "delete" && sharesTable(write.meta, meta),
      );
      const named =
        name === undefined
          ? undefined
          : written.findLast(({ entity }) => isNamedIn(detail, valuesOf(em, entity)[name]));
      return (named ?? written[0])?.entity;
    },
    tally: (counter, key) => state?.tally(counter, key),
  };
}

/**
 * Gives an error of the database the issues that `validate()` would have reported. It stays the same
 * error, and is a `ValidationError` too. `flush` is the one that failed, or the last before a COMMIT that did.
 */
export function explain(
  em: EntityManager,
  error: unknown,
  transaction: TransactionState | undefined,
  flush?: Written,
): unknown {
  if (!(error instanceof Error) || (error as object) instanceof ValidationError) return error;
  const adopt = (issues: readonly Issue[], as = error): Error =>
    issues.length > 0 ? adoptError(as, rejection(issues, transaction?.purpose?.locate)) : error;

  const state = sqlStateOf(error);
  if (!state || !/^(?:22|23|08P01|42703|42804|42846|42883)/.test(state)) return error;

  const violation = violationOf(error);
  const writes = (violation && flush?.isDirect ? undefined : flush?.writes()) ?? NO_WRITES;
  if (!violation) return adopt(issuesOfValues(em, writes, state, error.message));
  const model = modelOf(em);
  const evidence = evidenceOf(em, writes, violation, transaction);
  const declared = model
    .objectNamed(violation.constraint ?? "", violation.schema)
    ?.explain?.(evidence, violation);
  if (declared) return adopt([declared], asOrmException(em, error));
  const issue = issueOfViolation(em, model.metas, violation, writes, evidence);
  return adopt(issue ? [issue] : []);
}

/**
 * The same for the error of a write itself, which may also be MikroORM's refusal of a missing or mistyped value.
 * `persisted` has the new entities of a flush, which MikroORM has forgotten by now.
 */
export function explainWrite(
  em: EntityManager,
  error: unknown,
  transaction: TransactionState | undefined,
  flush?: Written,
  persisted?: readonly Row[],
): unknown {
  if (!(error instanceof Error) || (error as object) instanceof ValidationError) return error;
  const refused = isOrmRefusal(error) ? (error.getEntity() as Row | undefined) : undefined;
  const isOfConversion = persisted && !refused && sqlStateOf(error) === undefined && mayBeOfConversion(error);
  let issues = refused ? issuesOfEntity(em, refused) : isOfConversion ? issuesOfTypes(em, persisted) : [];
  if (issues.length === 0 && isOfConversion && isOrmRefusal(error)) issues = mistypedValues(em, persisted);
  if (issues.length === 0) return explain(em, error, transaction, flush);
  return adoptError(error, rejection(issues, transaction?.purpose?.locate));
}
