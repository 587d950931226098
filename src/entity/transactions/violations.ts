import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue } from "../../rules/issue.js";
import { ValidationError } from "../../rules/validation-error.js";
import { rejection } from "../input-keys.js";
import { ownsTable, sharesTable, isReference, rootName, type Meta, type Prop } from "../metadata.js";
import { modelOf, type Model } from "../model.js";
import type { Violation } from "../schema/database-object.js";
import type { Ledger } from "./ledger.js";

function asViolation(error: unknown): Violation | undefined {
  const code = (error as Partial<Violation> | undefined)?.code;
  return typeof code === "string" && code.startsWith("23") ? (error as Violation) : undefined;
}

/** The violation that a `ValidationError` was made from, if the database raised it. */
export function violationBehind(error: unknown): Violation | undefined {
  return error instanceof ValidationError ? asViolation(error.cause) : undefined;
}

/** A violation of what MikroORM itself declares: NOT NULL, an enum, a foreign key, a primary key or `@Unique`. */
function ormIssue({ metas }: Model, violation: Violation, ledger: Ledger | undefined): Issue | undefined {
  const { code, table, column, detail = "" } = violation;
  const meta = metas.find((known) => known.tableName === table && ownsTable(known));
  if (!meta) return undefined;
  // The words of the detail depend on the server's language, but it always starts its key with the columns.
  const columns = column ?? /\((.*?)\)=\(/.exec(detail)?.[1]?.replaceAll('"', "") ?? "";
  const propWith = (name: string | undefined): Prop | undefined =>
    (meta.props as Partial<Prop>[]).find(({ fieldNames }) => fieldNames?.includes(name ?? "")) as
      Prop | undefined;
  const prop = propWith(columns.split(", ").at(-1));
  const at = (issueCode: string): Issue | undefined =>
    prop && {
      path: [rootName(meta, prop.name)],
      code: issueCode,
      entity: ledger?.suspect(meta, prop.name, detail),
    };

  const choice = (meta.props as Prop[]).find(
    ({ items, fieldNames }) => items && violation.constraint === `${table ?? ""}_${fieldNames.join()}_check`,
  );
  if (choice)
    return {
      path: [choice.name],
      code: "INVALID_CHOICE",
      params: { choices: choice.items ?? [] },
      entity: ledger?.suspect(meta),
    };
  if (code === "23502") return at("REQUIRED");
  if (code === "23505") return at("TAKEN");
  if (code !== "23503" && code !== "23001") return undefined;
  // A row that cannot go is reported with its own key's columns, and a reference to no row with the reference's.
  if (prop && isReference(prop)) return at("NOT_FOUND");
  const targets = (meta.relations as Prop[]).filter(isReference).map(({ targetMeta }) => targetMeta as Meta);
  const deleted = ledger?.flushing.find(
    (change) => change.operation === "delete" && targets.some((target) => sharesTable(target, change.meta)),
  );
  return { path: [], code: "IN_USE", entity: deleted?.entity };
}

/** Whether the server itself turned the COMMIT down, so that it surely did not happen. */
function isRefusal(error: unknown): boolean {
  return (error as { severity?: unknown } | undefined)?.severity === "ERROR";
}

/** Step 6: a violation becomes the issue that step 4 would have given. Other errors are left as they are. */
export function explain(em: EntityManager, error: unknown, ledger: Ledger | undefined): unknown {
  if (ledger?.commitOutcome && !ledger.parent && !isRefusal(error)) {
    // It has no code, so that nothing takes it for an outage, which is safe to retry.
    return new Error(
      "The connection was lost during COMMIT, so it is unknown whether the change was stored.",
      { cause: error },
    );
  }
  const violation = asViolation(error);
  if (!violation) return error;
  const model = modelOf(em);
  const object = model.objects.find(({ name }) => name === violation.constraint);
  const issue = object?.explain?.(violation, ledger) ?? ormIssue(model, violation, ledger);
  return issue ? rejection([issue], ledger?.root.field, { cause: error }) : error;
}
