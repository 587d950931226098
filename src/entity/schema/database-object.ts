import { createHash } from "node:crypto";
import type { Issue } from "../../rules/issue.js";
import type { Meta } from "../metadata.js";
import { identifier, literal, schemaPrefix, tableOf } from "../sql.js";
import type { Ledger } from "../transactions/ledger.js";

/** What PostgreSQL says about a broken constraint. */
export interface Violation {
  readonly code: string;
  readonly constraint?: string;
  readonly table?: string;
  readonly column?: string;
  readonly detail?: string;
}

/** A constraint, an index, or a function with its triggers. */
export interface DatabaseObject {
  /** Ends in a hash of the definition, so a changed rule is a dropped object and a new one. */
  readonly name: string;
  readonly create: readonly string[];
  readonly drop: string;
  /** The issue that the early check would have given. */
  readonly explain?: ((violation: Violation, ledger: Ledger | undefined) => Issue) | undefined;
}

/** Matches the end of the name of every object of ours, in JavaScript and in SQL. */
export const OUR_SUFFIX = "_fc[0-9a-f]{6}$";

type Explain = DatabaseObject["explain"];

function nameOf(meta: Meta, label: string, definition: string): string {
  const stem = `${meta.tableName}_${label}`
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .replace(/\W+/g, "_")
    .toLowerCase();
  const hash = createHash("sha256")
    .update(`${tableOf(meta)} ${label} ${definition}`)
    .digest("hex");
  // PostgreSQL keeps 63 bytes of a name.
  return `${stem.slice(0, 54)}_fc${hash.slice(0, 6)}`;
}

const extensions = (names: readonly string[]): string[] =>
  names.map((name) => `create extension if not exists ${name}`);

export function tableConstraint(
  meta: Meta,
  {
    label,
    definition,
    needs = [],
    explain,
  }: { label: string; definition: string; needs?: string[]; explain: Explain },
): DatabaseObject {
  const name = nameOf(meta, label, definition);
  const alter = `alter table ${tableOf(meta)}`;
  return {
    name,
    create: [...extensions(needs), `${alter} add constraint ${identifier(name)} ${definition}`],
    drop: `${alter} drop constraint ${identifier(name)}`,
    explain,
  };
}

export function tableIndex(
  meta: Meta,
  index: { label: string; definition: string; unique?: boolean; needs?: string[]; explain?: Explain },
): DatabaseObject {
  const { label, definition, unique, needs = [], explain } = index;
  const name = nameOf(meta, label, definition);
  const create = `create ${unique ? "unique " : ""}index ${identifier(name)} on ${tableOf(meta)} ${definition}`;
  return {
    name,
    create: [...extensions(needs), create],
    drop: `drop index ${schemaPrefix(meta)}${identifier(name)}`,
    explain,
  };
}

export interface Trigger {
  /** Tells the function which trigger called it, as `tg_argv[0]`. */
  readonly role: string;
  /** Everything between the trigger's name and `execute`. */
  readonly definition: string;
  readonly deferred?: boolean;
}

/** Raises what `explain` is called for. `detail` is SQL for a text. */
export function raiseViolation(message: string, detail = "''"): string {
  return `raise check_violation using message = ${literal(message)}, detail = ${detail}, constraint = '$NAME';`;
}

export function triggerFunction(
  meta: Meta,
  parts: { label: string; body: string; triggers: readonly Trigger[]; backfill?: string; explain: Explain },
): DatabaseObject {
  const { label, triggers, backfill, explain } = parts;
  const body = parts.body.replace(/\s*\n\s*/g, " ").trim();
  const name = nameOf(meta, label, JSON.stringify([body, triggers]));
  const routine = schemaPrefix(meta) + identifier(name);
  const createTrigger = ({ role, definition, deferred }: Trigger): string =>
    `create ${deferred ? "constraint " : ""}trigger ${identifier(`${name.slice(0, -9).slice(0, 44)}_${role}${name.slice(-9)}`)} ` +
    `${definition} execute function ${routine}('${role}')`;
  return {
    name,
    create: [
      `create function ${routine}() returns trigger language plpgsql as $body$ ${body.replaceAll("$NAME", name)} $body$`,
      // The comment lets a later migration's down() fill the column again when it brings this function back.
      ...(backfill ? [`comment on function ${routine}() is ${literal(backfill)}`, backfill] : []),
      ...triggers.map(createTrigger),
    ],
    drop: `drop function ${routine}() cascade`,
    explain,
  };
}
