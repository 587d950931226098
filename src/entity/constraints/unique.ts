import { isStored } from "../orm/entities.js";
import type { Row } from "../orm/metadata.js";
import { columnOf, storedColumnsOf } from "../orm/sql.js";
import type { Batch, Change } from "./batch.js";
import { ClashFinder, type ClashOptions, type Comparison } from "./clash.js";
import type { RowValues } from "./condition.js";
import { constraintDecorator, type Constraint, type Declared } from "./constraint.js";
import {
  tableAt,
  tableConstraint,
  tableIndex,
  type DatabaseObject,
  type Explain,
  type Placement,
} from "./database-object.js";

export interface UniqueOptions extends ClashOptions {
  readonly ignoreCase?: boolean;
  /** Has the database judge at commit, so that rows can swap or shift their values. */
  readonly deferred?: boolean;
  /** Makes the value of a new row that has none. One that is taken is made again, and never reported. */
  readonly generate?: () => unknown;
}

const GENERATION_ATTEMPTS = 10;

const lookedUp = new WeakMap<Row, { readonly name: string; readonly value: unknown }>();

/** Notes that a new entity was made because no row was found with its value of this property. */
export function markLookedUp(entity: Row, name: string): void {
  lookedUp.set(entity, { name, value: entity[name] });
}

export function wasLookedUp(entity: Row, name: string): boolean {
  const record = lookedUp.get(entity);
  return record?.name === name && record.value === entity[name] && !isStored(entity);
}

function comparisonOf(name: string, ignoreCase: boolean | undefined): Comparison<string> {
  return {
    ...(ignoreCase && { clashes: (a, b) => `lower(${a(name)}) = lower(${b(name)})` }),
    trait: (row) => (ignoreCase ? `lower(${row(name)})` : "''"),
    repeats: (traits) => {
      const seen = new Set<string | null>();
      return traits.map((trait: string | null) => trait !== null && seen.size === seen.add(trait).size);
    },
  };
}

function compile(
  name: string,
  { ignoreCase, deferred, generate, ...options }: UniqueOptions,
  declared: Declared,
): Constraint {
  const { meta, subject } = declared;
  const finder = new ClashFinder(declared, {
    ...options,
    isLenient: deferred,
    [ignoreCase ? "compared" : "equal"]: [name],
  });
  const comparison = comparisonOf(name, ignoreCase);
  const generated = new WeakMap<Row, unknown>();
  const isGenerated = (entity: Row): boolean =>
    generated.has(entity) && generated.get(entity) === entity[name];
  const fill = (entity: Row): void => {
    entity[name] = generate?.();
    generated.set(entity, entity[name]);
  };
  const prepare = (change: Change): void => {
    const isOurs = change.operation === "create" && subject.some((one) => one.class === change.meta.class);
    if (isOurs && change.entity[name] == null) fill(change.entity);
  };
  // What findOrCreate has just failed to find is left to the index: losing that race must retry, not report.
  const isExempt = (entity: Row): boolean => wasLookedUp(entity, name);

  const check = async (batch: Batch, attempt = 1): Promise<void> => {
    // findOrCreate compares values as given, so two that it made may differ in case alone.
    const skips = ignoreCase && batch.changesOf(subject, "create").length > 1 ? undefined : isExempt;
    const found = await finder.find(batch, finder.due(batch, skips), comparison, skips);
    const clashes = found.filter(({ entity, stored }) => stored === undefined || !isExempt(entity));
    const unlucky = clashes.filter(({ entity }) => isGenerated(entity));
    if (unlucky.length > 0) {
      if (attempt === GENERATION_ATTEMPTS) {
        throw new Error(`${meta.className}.${name}: ${attempt} generated values in a row were taken`);
      }
      for (const { entity } of unlucky) fill(entity);
      return check(batch, attempt + 1);
    }
    for (const { entity, stored } of clashes) {
      batch.report(entity, stored === undefined ? { path: [name], code: "DUPLICATE" } : issue);
      batch.repeats.add(entity);
    }
  };

  const columns = [...finder.equalColumns, ...(ignoreCase ? [`lower(${columnOf(meta, name)})`] : [])];
  const issue = { path: [name], code: "TAKEN", message: options.message };
  const explain: Explain = (evidence) => ({ ...issue, entity: evidence.suspect(meta, name) });

  const objectOf = (placement: Placement): DatabaseObject => {
    const parts = { label: `${name}_unique`, explain };
    const [table, list] = [tableAt(meta, placement), `(${columns.join(", ")})`];
    if (!deferred) return tableIndex(table, { ...parts, unique: true, definition: list + finder.predicate });
    // An index cannot wait for the commit, and a unique constraint takes neither an expression nor a condition.
    const exclusion = `exclude (${columns.map((column) => `${column} with =`).join(", ")})${finder.predicate}`;
    const definition = ignoreCase || finder.predicate ? exclusion : `unique ${list}`;
    return tableConstraint(table, { ...parts, definition: `${definition} deferrable initially deferred` });
  };

  const keyOf = (values: RowValues): string => (ignoreCase ? String(values(name)).toLowerCase() : "");

  const repeatsSql = (placement: Placement): string => {
    const { from, scope, key, keyAs } = finder.storedRows(placement);
    const value = `t.${storedColumnsOf(meta, name).join()}`;
    const alike = [...scope, ...(ignoreCase ? [`lower(${value})`] : [])].join(", ");
    const rank = `row_number() over (partition by ${alike} order by ${key.join(", ")})`;
    const ranked = `select ${keyAs}, ${rank} as rank from ${from}${ignoreCase ? ` and ${value} is not null` : ""}`;
    return `select *, '' as detail from (${ranked}) ranked where rank > 1`;
  };

  return {
    ...finder.basics,
    phase: "unique",
    worksWithoutLocks: true,
    prepare: generate && prepare,
    check: (batch) => check(batch),
    freeing: (writes) => (deferred ? [] : finder.freeing(writes, { keyOf })),
    objects: (placement) => [objectOf(placement)],
    audit: { meta, sql: repeatsSql, issueOf: () => issue },
  };
}

/** `TAKEN` on this property when a stored row has the value, and `DUPLICATE` when an earlier unflushed row has. */
export function IsUnique(options: UniqueOptions = {}): PropertyDecorator {
  const publication = {
    codes: (): string[] => ["TAKEN"],
    generates: options.generate !== undefined,
    unique: options,
  };
  return constraintDecorator(publication, (name, declared) => compile(name, options, declared));
}
