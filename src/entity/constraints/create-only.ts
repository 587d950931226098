import { related } from "../orm/entities.js";
import { columnProps, hasForeignKey, propOf, rootName, type Meta, type Prop } from "../orm/metadata.js";
import { columnsOf, columnTypeOf, keyColumns } from "../orm/sql.js";
import type { Batch, Change } from "./batch.js";
import { ownRows, type Constraint, type Declared } from "./constraint.js";
import {
  raiseViolation,
  tableAt,
  triggerFunction,
  type DatabaseObject,
  type Explain,
  type Placement,
} from "./database-object.js";

// Whether this transaction, or a savepoint of it, wrote the old row. Only then is its writer still in progress.
const IS_OWN_ROW = `
  ahead := (old.xmin::text::bigint - pg_current_xact_id()::text::bigint) & 4294967295;
  if ahead < 2147483648 and pg_xact_status((pg_current_xact_id()::text::bigint + ahead)::text::xid8) = 'in progress'`;

const FINER_THAN_DATE = /^timestamp(?:tz)?(?:\([4-6]\))?(?: with(?:out)? time zone)?$/;

/** A `Date` has no microseconds, so a time that is read and written back has lost them. */
function differencesOf(prop: Prop): string[] {
  return columnsOf([prop]).map((column, index) => {
    const valueIn = (row: string): string =>
      FINER_THAN_DATE.test(columnTypeOf(prop, index))
        ? `date_trunc('milliseconds', ${row}.${column})`
        : `${row}.${column}`;
    return `${valueIn("old")} is distinct from ${valueIn("new")}`;
  });
}

function guardOf(meta: Meta, prop: Prop, placement: Placement, explain: Explain): DatabaseObject {
  const table = tableAt(meta, placement);
  const props = columnProps(meta).filter(({ name }) => rootName(meta, name) === prop.name);
  const columns = columnsOf(props);
  const changes = props.flatMap(differencesOf).join(" or ");
  const refuse = raiseViolation(`${meta.className}.${prop.name} cannot be changed`);
  const guard = { role: "guard", event: "before update", on: table };
  const label = `${prop.name}_create_only`;
  if (!hasForeignKey(prop))
    return triggerFunction(table, {
      label,
      body: `begin ${refuse} end`,
      triggers: [{ ...guard, when: changes }],
      explain,
    });

  // A relation may follow its target's key, and be emptied as its target is deleted. It may also be filled in right
  // after the insert, which is how MikroORM stores rows that refer to each other.
  const target = tableAt(prop.targetMeta as Meta, placement);
  const isNull = (row: string): string =>
    `(${columns.map((column) => `${row}.${column} is null`).join(" or ")})`;
  const isTarget = keyColumns(target.meta).map((key, index) => `t.${key} = old.${String(columns[index])}`);
  const body = `
    declare ahead bigint;
    begin
      if tg_argv[0] = 'emptied' then
        if not exists (select from ${target.sql} t where ${isTarget.join(" and ")}) then return null; end if;
      elsif ${isNull("old")} then
        ${IS_OWN_ROW} then return new; end if;
      end if;
      ${refuse}
    end`;
  const isDirect = `pg_trigger_depth() = 0 and (${changes})`;
  const triggers = [
    { ...guard, when: `${isDirect} and not ${isNull("new")}` },
    {
      role: "emptied",
      event: "after update",
      on: table,
      when: `${isDirect} and ${isNull("new")}`,
      deferred: true,
    },
  ];
  return triggerFunction(table, { label, body, triggers, namesTables: true, explain });
}

/** `IMMUTABLE` for a change of a `@CreateOnly` field. Setting the stored value again is no change. */
export function createOnlyConstraint(name: string, { place, meta, subject }: Declared): Constraint {
  const prop = propOf(meta, name);
  const issue = { path: [name], code: "IMMUTABLE" };
  const changesOf = (batch: Batch): Change[] =>
    batch.changesOf(subject, "update").filter((change) => change.touches(name));
  const losesTarget = (batch: Batch, change: Change): boolean => {
    const key = change.before(name);
    if (!hasForeignKey(prop) || related(change.entity, name) || key == null) return false;
    return batch.changeOf(batch.entityAt(prop.targetMeta as Meta, key, change)).operation === "delete";
  };
  return {
    place,
    phase: "changes",
    watches: [meta],
    reads: [{ meta, name }],
    worksWithoutLocks: true,
    needs: (batch) => ownRows(changesOf(batch)),
    check: (batch) => {
      for (const change of changesOf(batch)) {
        if (!batch.cannotRead(change.entity, name) && !losesTarget(batch, change))
          batch.report(change.entity, issue);
      }
    },
    objects: (placement) => [
      guardOf(meta, prop, placement, (evidence) => ({ ...issue, entity: evidence.suspect(meta) })),
    ],
  };
}
