import { createHash } from "node:crypto";
import type { Decimal } from "../../rules/decimal.js";
import type { Issue } from "../../rules/issue.js";
import type { Meta, Row } from "../orm/metadata.js";
import { identifier, keyColumns, literal, qualified } from "../orm/sql.js";

/** What PostgreSQL says about a broken constraint. */
export interface Violation {
  readonly code: string;
  readonly constraint?: string;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly detail?: string;
}

/** What is known of the writes that led to a violation. */
export interface Evidence {
  /** The written entity whose value of the property PostgreSQL's detail names, or else the first of the table. */
  suspect(meta: Meta, name?: string): Row | undefined;
  /** The owner with this key, and by how much the transaction has changed its count. */
  tally(counter: object, key: string): { readonly owner: Row; readonly delta: Decimal } | undefined;
}

/** The issue that the early check would have given. */
export type Explain = (evidence: Evidence, violation: Violation) => Issue;

/** The schema in which an entity's table is to be. */
export type Placement = ((meta: Meta) => string | undefined) & {
  /** For queries before a migration: the columns that the table still lacks, each as `value as name`. */
  readonly comingColumns?: (meta: Meta) => readonly string[];
};

export interface Table {
  readonly meta: Meta;
  readonly schema: string | undefined;
  /** Its name as SQL. */
  readonly sql: string;
}

export function tableAt(meta: Meta, placement: Placement): Table {
  const schema = placement(meta.root);
  const name = qualified(schema, meta.tableName);
  const coming = placement.comingColumns?.(meta.root) ?? [];
  return { meta, schema, sql: coming.length > 0 ? `(select *, ${coming.join(", ")} from ${name})` : name };
}

/** An object as migrations know it. */
export interface StoredObject {
  /** Ends in a hash of the definition, so a changed rule is a dropped object and a new one. */
  readonly name: string;
  readonly schema: string;
  /** The tables that it is on, each as `schema.table`. */
  readonly tables: readonly string[];
  readonly create: readonly string[];
  readonly drop: string;
}

/** A constraint, an index, or a function with its triggers. */
export interface DatabaseObject extends StoredObject {
  /** The triggers that name columns, whose types PostgreSQL will not change while they exist. */
  readonly boundTriggers?: readonly {
    readonly table: string;
    readonly create: string;
    readonly drop: string;
  }[];
  readonly explain?: Explain | undefined;
}

/** Matches the end of the name of every object of ours, in JavaScript and in SQL. */
export const OUR_SUFFIX = "_fc[0-9a-f]{6}$";

/** The part of an object's name that stays when its definition changes. */
export function stemOf(name: string): string {
  return name.replace(new RegExp(OUR_SUFFIX), "");
}

export function tableId(schema: string | undefined, name: string): string {
  return `${schema ?? "public"}.${name}`;
}

function identify(table: Table, label: string, definition: string): Omit<StoredObject, "create" | "drop"> {
  const { meta, schema, sql } = table;
  const stem = `${meta.tableName}_${label}`
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .replace(/\W+/g, "_")
    .toLowerCase();
  // An entity that names the default schema has always had it in its hash.
  const hashed = meta.schema === "public" ? `"public".${sql}` : sql;
  const hash = createHash("sha256").update(`${hashed} ${label} ${definition}`).digest("hex");
  // PostgreSQL keeps 63 bytes of a name.
  const name = `${stem.slice(0, 54)}_fc${hash.slice(0, 6)}`;
  return { name, schema: schema ?? "public", tables: [tableId(schema, meta.tableName)] };
}

interface Parts {
  readonly label: string;
  readonly definition: string;
  readonly extension?: string;
  readonly explain?: Explain;
}

const createExtension = (name?: string): string[] => (name ? [`create extension if not exists ${name}`] : []);

export function tableConstraint(
  table: Table,
  { label, definition, extension, explain }: Parts,
): DatabaseObject {
  const identity = identify(table, label, definition);
  const name = identifier(identity.name);
  return {
    ...identity,
    create: [...createExtension(extension), `alter table ${table.sql} add constraint ${name} ${definition}`],
    drop: `alter table ${table.sql} drop constraint ${name}`,
    explain,
  };
}

export function tableIndex(table: Table, parts: Parts & { readonly unique?: boolean }): DatabaseObject {
  const { label, definition, unique, extension, explain } = parts;
  const identity = identify(table, label, definition);
  const kind = unique ? "unique index" : "index";
  return {
    ...identity,
    create: [
      ...createExtension(extension),
      `create ${kind} ${identifier(identity.name)} on ${table.sql} ${definition}`,
    ],
    drop: `drop index ${qualified(table.schema, identity.name)}`,
    explain,
  };
}

export interface Trigger {
  /** Tells the function which trigger called it, as `tg_argv[0]`. */
  readonly role: string;
  /** Such as `before update`. */
  readonly event: string;
  readonly on: Table;
  /** Makes it a row trigger, for the rows that meet this. */
  readonly when?: string;
  /** A statement trigger's transition tables. */
  readonly referencing?: string;
  /** Makes it wait for the commit. */
  readonly deferred?: boolean;
}

function definitionOf({ event, on, when, referencing, deferred }: Trigger): string {
  const timing = deferred ? " deferrable initially deferred" : "";
  const transition = referencing ? ` referencing ${referencing}` : "";
  return `${event} on ${on.sql}${timing}${transition} for each ${when ? `row when (${when})` : "statement"}`;
}

/** Raises what `explain` is called for. `detail` is SQL for a text. */
export function raiseViolation(message: string, detail = "''"): string {
  return `raise check_violation using message = ${literal(message)}, detail = ${detail}, constraint = '$NAME';`;
}

interface Routine {
  readonly label: string;
  readonly body: string;
  readonly triggers: readonly Trigger[];
  /** Whether the body names tables. It then keeps the search path that it was made under, which a restore empties. */
  readonly namesTables?: boolean;
  /** Brings what the triggers keep up to date. */
  readonly backfill?: string;
  readonly explain?: Explain;
}

export function triggerFunction(table: Table, parts: Routine): DatabaseObject {
  const { label, triggers, namesTables, backfill, explain } = parts;
  const body = parts.body.replace(/\s*\n\s*/g, " ").trim();
  const hashed = triggers.map((trigger) => ({ role: trigger.role, definition: definitionOf(trigger) }));
  const { name, schema, tables } = identify(table, label, JSON.stringify([body, hashed]));
  const routine = qualified(table.schema, name);
  const statements = triggers.map((trigger) => {
    const { role, on, when, deferred } = trigger;
    const own = identifier(`${stemOf(name).slice(0, 44)}_${role}${name.slice(stemOf(name).length)}`);
    const kind = deferred ? "constraint trigger" : "trigger";
    return {
      isBound: when !== undefined || trigger.event.includes(" of "),
      table: tableId(on.schema, on.meta.tableName),
      create: `create ${kind} ${own} ${definitionOf(trigger)} execute function ${routine}('${role}')`,
      drop: `drop trigger ${own} on ${on.sql}`,
    };
  });
  const source = body.replaceAll("$NAME", name);
  // A condition's text may hold anything, the usual quote included.
  let quote = "$body$";
  while (source.includes(quote)) quote = `${quote.slice(0, -1)}_$`;
  const settings = namesTables ? " set search_path from current" : "";
  return {
    name,
    schema,
    tables: [...new Set([...tables, ...statements.map((statement) => statement.table)])],
    create: [
      `create function ${routine}() returns trigger language plpgsql${settings} as ${quote} ${source} ${quote}`,
      // The comment lets a later migration's down() fill the column again when it brings this function back.
      ...(backfill ? [`comment on function ${routine}() is ${literal(backfill)}`, backfill] : []),
      ...statements.map(({ create }) => create),
    ],
    drop: `drop function ${routine}() cascade`,
    boundTriggers: statements.filter(({ isBound }) => isBound),
    explain,
  };
}

/** A CHECK that waits for the commit, as PostgreSQL's own cannot. `condition` takes what goes before a column. */
export function checkAtCommit(
  table: Table,
  { label, condition, explain }: { label: string; condition: (row: string) => string; explain: Explain },
): DatabaseObject {
  const sameRow = keyColumns(table.meta).map((column) => `t.${column} = new.${column}`);
  const isBroken = `exists (select from ${table.sql} t where ${sameRow.join(" and ")} and not (${condition("t.")}))`;
  return triggerFunction(table, {
    label,
    body: `begin if ${isBroken} then ${raiseViolation(`${table.meta.className} breaks ${label}`)} end if; return null; end`,
    triggers: [
      {
        role: "check",
        event: "after insert or update",
        on: table,
        when: `not (${condition("new.")})`,
        deferred: true,
      },
    ],
    namesTables: true,
    explain,
  });
}
