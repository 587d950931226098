import type { Meta } from "../orm/metadata.js";
import { columnOf, keyColumns, literal } from "../orm/sql.js";
import {
  raiseViolation,
  tableAt,
  triggerFunction,
  type DatabaseObject,
  type Explain,
  type Placement,
  type Trigger,
} from "./database-object.js";
import type { MemberFilter } from "./member-filter.js";
import type { Membership } from "./membership.js";

export interface Counter {
  readonly meta: Meta;
  /** The collection's name. */
  readonly name: string;
  readonly members: Membership;
  readonly filter: MemberFilter;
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
 * Keeps a count of the members in the owner's row, so that checking it costs the same at any size. Each statement on
 * the members updates the count once, and that row lock puts racing writers in line.
 */
function countObject(
  { meta, name, members, filter, counter }: Counter,
  placement: Placement,
): DatabaseObject {
  const owners = tableAt(meta, placement);
  const rows = tableAt(members.meta, placement);
  const [key = ""] = keyColumns(meta);
  const count = columnOf(meta, counter);
  const back = columnOf(members.meta, members.back.name);
  const counts = filter.sql("m.");
  const where = counts ? ` where ${counts}` : "";
  const joined = `select ${back} as owner, 1 as step from joined m${where}`;
  const departed = `select ${back} as owner, -1 as step from departed m${where}`;
  const moved = `${joined} union all ${departed}`;
  const deltas = (steps: string): string =>
    `select owner, sum(step) as delta from (${steps}) s group by owner having sum(step) <> 0`;
  const apply = (steps: string): string =>
    `update ${owners.sql} o set ${count} = o.${count} + d.delta from (${deltas(steps)}) d where o.${key} = d.owner;`;
  // An update of no rows fires triggers too, which would never end where the owners are members as well.
  const applyIfAny = (steps: string): string => `if exists (${deltas(steps)}) then ${apply(steps)} end if;`;
  // An upsert sets every column that it was given, so while an insert runs, a count is kept and not refused.
  const inserting = "'fullclean.$NAME'";
  const body = `
    begin
      case tg_argv[0]
        when 'insert' then ${apply(joined)}
        when 'delete' then ${apply(departed)}
        when 'update' then ${applyIfAny(moved)}
        when 'truncate' then update ${owners.sql} set ${count} = 0 where ${count} <> 0;
        when 'start', 'rekey' then new.${count} := 0; return new;
        when 'enter', 'leave' then perform set_config(${inserting}, tg_argv[0], true);
        when 'protect' then
          if current_setting(${inserting}, true) = 'enter' then new.${count} := old.${count}; return new; end if;
          raise generated_always using message = ${literal(`${meta.className}.${counter} is kept by the database`)};
      end case;
      return null;
    end`;
  const onMembers = (role: string, referencing?: string): Trigger => ({
    role,
    event: `after ${role}`,
    on: rows,
    referencing,
  });
  const onOwners = (role: string, event: string, when?: string): Trigger => ({
    role,
    event,
    on: owners,
    when,
  });
  const recount =
    `select o.${key} as owner, count(m.${back}) as total from ${owners.sql} o ` +
    `left join ${rows.sql} m on m.${back} = o.${key}${counts ? ` and ${counts}` : ""} group by 1`;
  return triggerFunction(owners, {
    label: `${name}_count`,
    body,
    namesTables: true,
    backfill:
      `lock table ${rows.sql} in share row exclusive mode; ` +
      `update ${owners.sql} o set ${count} = c.total from (${recount}) c where c.owner = o.${key} and o.${count} <> c.total`,
    triggers: [
      onMembers("insert", "new table as joined"),
      onMembers("delete", "old table as departed"),
      onMembers("update", "old table as departed new table as joined"),
      onMembers("truncate"),
      onOwners("enter", "before insert"),
      onOwners("leave", "after insert"),
      onOwners("start", "before insert", `new.${count} is distinct from 0`),
      // The members follow a new key by a cascading update, which counts them again.
      onOwners("rekey", `before update of ${key}`, `new.${key} <> old.${key}`),
      onOwners(
        "protect",
        `before update of ${count}`,
        `pg_trigger_depth() = 0 and new.${count} is distinct from old.${count}`,
      ),
    ],
  });
}

/** Judges the count at commit, so that a transaction may swap members, or create an owner before its first member. */
function boundsObject(
  counting: Counter,
  placement: Placement,
  countedBy: string,
  explain: Explain,
): DatabaseObject {
  const { meta, name, counter, min = 0, max } = counting;
  const owners = tableAt(meta, placement);
  const [key = ""] = keyColumns(meta);
  const count = columnOf(meta, counter);
  const limitOf = (row: string): string =>
    typeof max === "string" ? `${row}.${columnOf(meta, max)}` : String(max ?? "null::int");
  const detail = `json_build_object('key', held.key::text, 'count', held.count, 'max', held.max)::text`;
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
  if (min > 0) triggers.push(atCommit("minimum", "after insert", "true"));
  return triggerFunction(owners, { label: `${name}_capacity`, body, triggers, namesTables: true, explain });
}

/** The count and its bounds are two objects, so that a new limit needs no recount. */
export function counterObjects(counting: Counter, placement: Placement, explain: Explain): DatabaseObject[] {
  const count = countObject(counting, placement);
  return [count, boundsObject(counting, placement, count.name, explain)];
}
