import { keyProps, type Meta, type Prop } from "../orm/metadata.js";
import { columnOf, columnsOf, keyColumns, literal } from "../orm/sql.js";
import {
  tableAt,
  tableIndex,
  triggerFunction,
  type DatabaseObject,
  type Placement,
  type Trigger,
} from "./database-object.js";
import type { Membership } from "./membership.js";
import type { Weight } from "./weight.js";

export interface Counter {
  readonly meta: Meta;
  /** The collection's name. */
  readonly name: string;
  /** What the names of its objects start with. */
  readonly label: string;
  readonly members: Membership;
  readonly weight: Weight;
  readonly counter: string;
  readonly min: number | undefined;
  readonly max: number | string | undefined;
  readonly messages: Readonly<Partial<Record<"FULL" | "TOO_FEW" | "TOO_SMALL", string>>>;
  /** The relations by which any capacity counts the same rows. A pivot may have a limit on each side. */
  readonly sides: ReadonlySet<string>;
}

/** The members in `rows` as `m`, and if their weight depends on it, each with its far end in `ends` as `t`. */
function membersIn({ members, weight }: Counter, placement: Placement, rows?: string, ends?: string): string {
  const from = `${rows ?? tableAt(members.meta, placement).sql} m`;
  if (!weight.far) return from;
  const forth = columnsOf([members.forth as Prop]);
  const meets = keyColumns(weight.far.meta).map((key, index) => `t.${key} = m.${String(forth[index])}`);
  return `${from} join ${ends ?? tableAt(weight.far.meta, placement).sql} t on ${meets.join(" and ")}`;
}

/** A query for each `owner` and its `total`, by one grouped pass over the members. */
export function trueCounts(counting: Counter, placement: Placement): string {
  const { meta, members, weight } = counting;
  const [key = ""] = keyColumns(meta);
  const back = `m.${columnOf(members.meta, members.back.name)}`;
  const total = weight.sum ? `coalesce(sum(${weight.amountSql}), 0)` : `count(${back})`;
  const rows = weight.far ? `(${membersIn(counting, placement)})` : membersIn(counting, placement);
  return (
    `select o.${key} as owner, ${total} as total from ${tableAt(meta, placement).sql} o ` +
    `left join ${rows} on ${back} = o.${key}${weight.filterSql ? ` and ${weight.filterSql}` : ""} group by 1`
  );
}

/** What the function does for each statement on the members, by the trigger's role, and any more triggers. */
interface Updates {
  readonly cases: Readonly<Record<string, string>>;
  readonly triggers: readonly Trigger[];
}

/** The statements that move owners' counters by the members in transition tables. */
function deltaSql(
  counting: Counter,
  placement: Placement,
): {
  steps: (sign: "" | "-", rows?: string, ends?: string) => string;
  apply: (steps: string) => string;
  applyIfAny: (steps: string) => string;
} {
  const { meta, members, weight, counter } = counting;
  const [key = ""] = keyColumns(meta);
  const count = columnOf(meta, counter);
  const back = `${weight.far ? "m." : ""}${columnOf(members.meta, members.back.name)}`;
  const where = weight.filterSql ? ` where ${weight.filterSql}` : "";
  const deltas = (steps: string): string =>
    `select owner, sum(step) as delta from (${steps}) s group by owner having sum(step) <> 0`;
  const apply = (steps: string): string =>
    `update ${tableAt(meta, placement).sql} o set ${count} = o.${count} + d.delta from (${deltas(steps)}) d where o.${key} = d.owner;`;
  return {
    steps: (sign, rows, ends) =>
      `select ${back} as owner, ${sign}${weight.amountSql} as step from ${membersIn(counting, placement, rows, ends)}${where}`,
    apply,
    // An update of no rows fires triggers too, which would never end where the owners are members as well.
    applyIfAny: (steps) => `if exists (${deltas(steps)}) then ${apply(steps)} end if;`,
  };
}

function byOwnColumns(counting: Counter, placement: Placement): Updates {
  const { steps, apply, applyIfAny } = deltaSql(counting, placement);
  const [joined, departed] = [steps("", "joined"), steps("-", "departed")];
  const update = applyIfAny(`${joined} union all ${departed}`);
  return { cases: { insert: apply(joined), delete: apply(departed), update }, triggers: [] };
}

/**
 * Here a link weighs what its far end says, so writers of links lock that row, and its updates count too. A statement
 * that writes both tables, as a cascade does, shows each trigger only half of the past. Its owners are counted afresh.
 */
function byFarEnd(counting: Counter, placement: Placement, far: NonNullable<Weight["far"]>): Updates {
  const { meta, name, members, weight, counter } = counting;
  const { steps, apply, applyIfAny } = deltaSql(counting, placement);
  const [owners, links, ends] = [
    tableAt(meta, placement),
    tableAt(members.meta, placement),
    tableAt(far.meta, placement),
  ];
  const [key = ""] = keyColumns(meta);
  const back = `m.${columnOf(members.meta, members.back.name)}`;
  const endKey = keyColumns(far.meta);
  const weighed = far.columns.map((column) => columnOf(far.meta, column));
  const listOf = (row: string, columns: string[]): string =>
    columns.map((column) => `${row}.${column}`).join(", ");

  const setting = (role: string): string => `'fullclean.$NAME_${role}'`;
  const mark = (role: string): string =>
    `perform set_config(${setting(role)}, statement_timestamp()::text, true);`;
  const isMixed = ["links", "ends"]
    .map((role) => `current_setting(${setting(role)}, true) = statement_timestamp()::text`)
    .join(" and ");
  const total =
    `select coalesce(sum(${weight.amountSql}), 0) from ${membersIn(counting, placement)} ` +
    `where ${back} = o.${key} and ${weight.filterSql ?? "true"}`;
  const orRecount = (affected: string, byDeltas: string): string => `
    if ${isMixed} then
      perform from ${owners.sql} o where o.${key} in (${affected}) order by o.${key} for no key update;
      update ${owners.sql} o set ${columnOf(meta, counter)} = (${total}) where o.${key} in (${affected});
    else ${byDeltas} end if;`;
  const onLinks = (rows: string, byDeltas: string): string =>
    `perform from ${membersIn(counting, placement, rows)} order by ${listOf("t", endKey)} for no key update of t; ` +
    orRecount(`select ${back} from ${rows} m`, byDeltas);

  const reweighed = (row: string): string =>
    `(select ${row}.* from joined n join departed d using (${endKey.join(", ")}) ` +
    `where row(${listOf("n", weighed)})::text <> row(${listOf("d", weighed)})::text)`;
  const refusal = literal(
    `${meta.className}.${name} can follow a change of ${far.meta.className} only under read committed`,
  );
  const onEnds = `
    if exists ${reweighed("n")} then
      if current_setting('transaction_isolation') not like 'read %' then
        raise feature_not_supported using message = ${refusal};
      end if;
      ${orRecount(
        `select ${back} from ${membersIn(counting, placement, undefined, reweighed("n"))}`,
        apply(`${steps("", undefined, reweighed("n"))} union all ${steps("-", undefined, reweighed("d"))}`),
      )}
    end if;`;

  const [joined, departed] = [steps("", "joined"), steps("-", "departed")];
  return {
    cases: {
      insert: onLinks("joined", apply(joined)),
      delete: onLinks("departed", apply(departed)),
      update: onLinks(
        "(select * from joined union all select * from departed)",
        applyIfAny(`${joined} union all ${departed}`),
      ),
      reweigh: onEnds,
      links: mark("links"),
      ends: mark("ends"),
    },
    triggers: [
      {
        role: "reweigh",
        event: "after update",
        on: ends,
        referencing: "old table as departed new table as joined",
      },
      { role: "links", event: "before insert or update or delete", on: links },
      {
        role: "ends",
        event: `before delete or update of ${[...new Set([...endKey, ...weighed])].join(", ")}`,
        on: ends,
      },
    ],
  };
}

/**
 * Keeps a count of the members in the owner's row, so that checking it costs the same at any size. Each statement on
 * the members updates the count once, and that row lock puts racing writers in line.
 */
export function countObjects(counting: Counter, placement: Placement): [DatabaseObject, ...DatabaseObject[]] {
  const { meta, label, members, weight, counter } = counting;
  const { far } = weight;
  const owners = tableAt(meta, placement);
  const rows = tableAt(members.meta, placement);
  const [key = ""] = keyColumns(meta);
  const count = columnOf(meta, counter);
  const { cases, triggers } = far ? byFarEnd(counting, placement, far) : byOwnColumns(counting, placement);
  // An upsert sets every column that it was given, so while an insert runs, a count is kept and not refused.
  const inserting = "'fullclean.$NAME'";
  // With these in its definition, a migration that changes one counts afresh.
  const types = weight.roundingTypes.length > 0 ? `/* ${weight.roundingTypes.join(", ")} */` : "";
  const body = `
    begin ${types}
      case tg_argv[0]
        ${Object.entries(cases)
          .map(([role, statements]) => `when '${role}' then ${statements}`)
          .join(" ")}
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
  const counted = [rows, ...(far ? [tableAt(far.meta, placement)] : [])].map(({ sql }) => sql);
  const keeper = triggerFunction(owners, {
    label: `${label}_count`,
    body,
    namesTables: true,
    backfill:
      `lock table ${counted.join(", ")} in share row exclusive mode; ` +
      `update ${owners.sql} o set ${count} = c.total from (${trueCounts(counting, placement)}) c where c.owner = o.${key} and o.${count} <> c.total`,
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
      ...triggers,
    ],
  });
  const { forth } = members;
  if (!far || !forth || keyProps(members.meta)[0]?.name === forth.name) return [keeper];
  const definition = `(${columnsOf([forth]).join(", ")})`;
  return [keeper, tableIndex(rows, { label: `${forth.name}_links`, definition })];
}
