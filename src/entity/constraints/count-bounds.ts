import { columnOf, keyColumns } from "../orm/sql.js";
import { trueCounts, type Counter } from "./counter.js";
import {
  raiseViolation,
  tableAt,
  triggerFunction,
  type DatabaseObject,
  type Explain,
  type Placement,
  type Trigger,
} from "./database-object.js";

/** What the database says when a count is out of bounds. */
export interface CountDetail {
  readonly key: string;
  readonly count: number | string;
  readonly max: number | string | null;
}

function limitSql({ meta, max }: Counter, row: string): string {
  return typeof max === "string" ? `${row}.${columnOf(meta, max)}` : String(max ?? "null::int");
}

/** The `CountDetail` of the record `held`. A sum goes as text, since JSON's numbers are read as floats. */
function detailSql(asText: boolean): string {
  const cast = asText ? "::text" : "";
  return `json_build_object('key', held.key::text, 'count', held.count${cast}, 'max', held.max${cast})::text`;
}

/**
 * Judges the count at commit, so that a transaction may swap members, or create an owner before its first member.
 * It is an object of its own, so that a new limit needs no recount.
 */
export function boundsObject(
  counting: Counter,
  placement: Placement,
  countedBy: string,
  explain: Explain,
): DatabaseObject {
  const { meta, name, label, weight, counter } = counting;
  const min = counting.min ?? "null::int";
  const owners = tableAt(meta, placement);
  const [key = ""] = keyColumns(meta);
  const count = columnOf(meta, counter);
  const limitOf = (row: string): string => limitSql(counting, row);
  const detail = detailSql(weight.sum !== undefined);
  // With the counting function's name in its definition, this is dropped for a recount, which it must not judge.
  const body = `
    declare held record;
    begin /* ${countedBy} */
      select o.${key} as key, o.${count} as count, ${limitOf("o")} as max into held
        from ${owners.sql} o where o.${key} = new.${key};
      if held.count > held.max or held.count < ${min} then
        ${raiseViolation(`${meta.className}.${name} has too many or too few members`, detail)}
      end if;
      return null;
    end`;
  // A row that was out of bounds before the rule existed may still move towards them.
  const grew = `new.${count} > old.${count} or ${limitOf("new")} is distinct from ${limitOf("old")}`;
  const worse = `(new.${count} > ${limitOf("new")} and (${grew})) or (new.${count} < ${min} and new.${count} < old.${count})`;
  const atCommit = (role: string, event: string, when: string): Trigger => ({
    role,
    event,
    on: owners,
    when,
    deferred: true,
  });
  const triggers = [atCommit("bounds", "after update", worse)];
  if (Number(min) > 0) triggers.push(atCommit("minimum", "after insert", "true"));
  return triggerFunction(owners, { label: `${label}_capacity`, body, triggers, namesTables: true, explain });
}

/** The owners whose members, counted afresh, are too many or too few. It needs no counter. */
export function countsOutOfBounds(counting: Counter, placement: Placement): string {
  const [key = ""] = keyColumns(counting.meta);
  const held =
    `select c.owner as key, c.total as count, ${limitSql(counting, "o")} as max from (${trueCounts(counting, placement)}) c ` +
    `join ${tableAt(counting.meta, placement).sql} o on o.${key} = c.owner`;
  return (
    `select held.key as c0, ${detailSql(true)} as detail from (${held}) held ` +
    `where held.count > held.max or held.count < ${counting.min ?? "null::int"}`
  );
}
