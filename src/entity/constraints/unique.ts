import type { Meta, Row } from "../metadata.js";
import { tableIndex } from "../schema/database-object.js";
import { columnOf } from "../sql.js";
import { wasLookedUp } from "../unit/find.js";
import type { Pass } from "../unit/pass.js";
import { ClashFinder, type ClashOptions } from "./clash.js";
import { constraintDecorator, type Constraint } from "./constraint.js";

export interface UniqueOptions extends ClashOptions {
  readonly ignoreCase?: boolean;
  /** Makes the value of a new row that has none. One that is taken is made again, and never reported. */
  readonly generate?: () => unknown;
}

const GENERATION_ATTEMPTS = 10;

function compile(meta: Meta, name: string, { ignoreCase, generate, ...options }: UniqueOptions): Constraint {
  const finder = new ClashFinder(meta, {
    ...options,
    ...(ignoreCase
      ? { compared: [name], sql: (a, b) => `lower(${a(name)}) = lower(${b(name)})` }
      : { equal: [name] }),
  });
  const generated = new WeakMap<Row, unknown>();
  const isGenerated = (entity: Row): boolean =>
    generated.has(entity) && generated.get(entity) === entity[name];
  const fill = (entity: Row): void => {
    entity[name] = generate?.();
    generated.set(entity, entity[name]);
  };

  const check = async (pass: Pass, attempt = 1): Promise<void> => {
    // What findOrCreate has just failed to find is left to the index: losing that race must retry, not report.
    const clashes = await finder.find(pass, (entity) => wasLookedUp(entity, name));
    const unlucky = clashes.filter(({ entity }) => isGenerated(entity));
    if (unlucky.length > 0) {
      if (attempt === GENERATION_ATTEMPTS) {
        throw new Error(`${meta.className}.${name}: ${attempt} generated values in a row were taken`);
      }
      for (const { entity } of unlucky) fill(entity);
      pass.forget(finder);
      return check(pass, attempt + 1);
    }
    for (const { entity, stored } of clashes) {
      pass.report(entity, { path: [name], code: stored === undefined ? "DUPLICATE" : "TAKEN" });
      pass.repeats.add(entity);
    }
  };

  const column = columnOf(meta, name);
  const columns = [
    ...(options.within ?? []).map((other) => columnOf(meta, other)),
    ignoreCase ? `lower(${column})` : column,
  ];
  const index = tableIndex(meta, {
    label: `${name}_unique`,
    unique: true,
    definition: `(${columns.join(", ")})${finder.predicate}`,
    explain: ({ detail }, ledger) => ({
      path: [name],
      code: "TAKEN",
      entity: ledger?.suspect(meta, name, detail),
    }),
  });
  const prepare: Constraint["prepare"] = (pass) => {
    for (const { entity } of pass.changesOf(meta, "create")) if (entity[name] == null) fill(entity);
  };
  return { meta, phase: "unique", objects: [index], check, ...(generate && { prepare }) };
}

/** `TAKEN` on this property when a stored row has the value, and `DUPLICATE` when an earlier unflushed row has. */
export function IsUnique(options: UniqueOptions = {}): PropertyDecorator {
  return constraintDecorator((meta, name) => compile(meta, name, options));
}
