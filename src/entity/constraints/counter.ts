import type { Meta } from "../metadata.js";
import {
  raiseViolation,
  triggerFunction,
  type DatabaseObject,
  type Trigger,
} from "../schema/database-object.js";
import { columnOf, keyColumns, literal, tableOf } from "../sql.js";
import type { Membership } from "./membership.js";

export interface Counter {
  /** The collection's name. */
  readonly name: string;
  readonly counter: string;
  readonly min: number | undefined;
  readonly max: number | string | undefined;
}

/** What the database says when a count is out of bounds. */
export interface CountDetail {
  readonly key: string;
  readonly count: number;
  readonly max: number | null;
}

/**
 * Keeps a count of the members in the owner's row, so that checking it costs the same at any size.
 *
 * Each statement on the members updates the count once, and that row lock puts racing writers in line. The bounds are
 * judged at commit, so that a transaction may swap members, or create an owner before its first member.
 */
export function counterObject(
  meta: Meta,
  { table: members, column: back }: Membership,
  { name, counter, min, max }: Counter,
  explain: DatabaseObject["explain"],
): DatabaseObject {
  const owners = tableOf(meta);
  const [key = ""] = keyColumns(meta);
  const count = columnOf(meta, counter);
  const limitOf = (row: string): string =>
    typeof max === "string" ? `${row}.${columnOf(meta, max)}` : String(max ?? "null::int");
  const joined = `select ${back} as owner, 1 as step from joined`;
  const departed = `select ${back} as owner, -1 as step from departed`;
  const apply = (steps: string): string =>
    `update ${owners} o set ${count} = o.${count} + d.delta from (select owner, sum(step) as delta from (${steps}) s
     group by owner having sum(step) <> 0) d where o.${key} = d.owner;`;
  const detail = `json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text`;

  const body = `
    declare held record;
    begin
      case tg_argv[0]
        when 'insert' then ${apply(joined)}
        when 'delete' then ${apply(departed)}
        when 'update' then ${apply(`${joined} union all ${departed}`)}
        when 'truncate' then update ${owners} set ${count} = 0 where ${count} <> 0;
        when 'start', 'rekey' then new.${count} := 0; return new;
        when 'protect' then raise generated_always using message = ${literal(`${meta.className}.${counter} is kept by the database`)};
        else
          select o.${key} as key, o.${count} as count, ${limitOf("o")} as max into held from ${owners} o where o.${key} = new.${key};
          if held.count > held.max or held.count < ${min ?? 0} then
            ${raiseViolation(`${meta.className}.${name} has too many or too few members`, detail)}
          end if;
      end case;
      return null;
    end`;

  const onMembers = (event: string, tables = ""): Trigger => ({
    role: event,
    definition: `after ${event} on ${members}${tables && ` referencing ${tables}`} for each statement`,
  });
  const before = (role: string, event: string, when: string): Trigger => ({
    role,
    definition: `before ${event} on ${owners} for each row when (${when})`,
  });
  const atCommit = (role: string, event: string, when: string): Trigger => ({
    role,
    deferred: true,
    definition: `after ${event} on ${owners} deferrable initially deferred for each row when (${when})`,
  });
  // A row that was out of bounds before the rule existed may still move towards them.
  const grew = `new.${count} > old.${count} or ${limitOf("new")} is distinct from ${limitOf("old")}`;
  const worse = `(new.${count} > ${limitOf("new")} and (${grew})) or (new.${count} < ${min ?? 0} and new.${count} < old.${count})`;
  return triggerFunction(meta, {
    label: `${name}_capacity`,
    body,
    explain,
    backfill:
      `lock table ${members} in share row exclusive mode; ` +
      `update ${owners} o set ${count} = (select count(*) from ${members} m where m.${back} = o.${key})`,
    triggers: [
      onMembers("insert", "new table as joined"),
      onMembers("delete", "old table as departed"),
      onMembers("update", "old table as departed new table as joined"),
      onMembers("truncate"),
      before("start", "insert", `new.${count} is distinct from 0`),
      // The members follow a new key by a cascading update, which counts them again.
      before("rekey", `update of ${key}`, `new.${key} <> old.${key}`),
      before(
        "protect",
        `update of ${count}`,
        `pg_trigger_depth() = 0 and new.${count} is distinct from old.${count}`,
      ),
      atCommit("bounds", "update", worse),
      ...(min ? [atCommit("minimum", "insert", "true")] : []),
    ],
  });
}
