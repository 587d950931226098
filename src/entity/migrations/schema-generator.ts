import type { EntityManager } from "@mikro-orm/postgresql";
import { tableId, type DatabaseObject, type StoredObject } from "../constraints/database-object.js";
import { allMetas } from "../orm/metadata.js";
import { targetTables, type Class, type SchemaGenerator } from "../orm/schema-tools.js";
import { modelOf } from "../validation/model.js";
import { storedObjects } from "./catalogue.js";

/** The objects that go with a schema that was read from a snapshot. */
export const objectsOfSnapshots = new WeakMap<object, () => Promise<readonly StoredObject[]>>();

interface Options {
  readonly schema?: string;
  readonly fromSchema?: object;
  readonly safe?: boolean;
  readonly dropTables?: boolean;
}

type Difference = Parameters<SchemaGenerator["diffToSQL"]>[0];

/** The tables that the schema tools manage with these options, and the objects that the rules want on them. */
export function targetOf(
  em: EntityManager,
  generator: SchemaGenerator,
  options: Options = {},
): { tables: Set<string>; objects: DatabaseObject[] } {
  const tables = new Set(targetTables(generator, options).map(({ schema, name }) => tableId(schema, name)));
  const all = modelOf(em, allMetas(em)).objectsIn(options.schema);
  // An object belongs to the table that its rule was declared on, which is its first.
  return { tables, objects: all.filter((object) => tables.has(object.tables[0] ?? "")) };
}

export function isOn(object: StoredObject, tables: ReadonlySet<string>): boolean {
  return object.tables.some((table) => tables.has(table));
}

function script(statements: readonly string[]): string {
  return [...new Set(statements)].map((statement) => `${statement.trim()};\n`).join("");
}

/** Ours are dropped before the tables change and made after, because they depend on the columns. */
function around(tables: string, before: readonly string[], after: readonly string[]): string {
  if (before.length + after.length === 0) return tables;
  return [script(before), tables, script(after)].filter((part) => part.trim() !== "").join("\n");
}

interface Step {
  readonly dropped: readonly StoredObject[];
  readonly created: readonly StoredObject[];
  readonly kept: readonly DatabaseObject[];
}

function migrate(
  tables: string,
  difference: Difference | undefined,
  { dropped, created, kept }: Step,
): string {
  const retyped = Object.values(difference?.changedTables ?? {})
    .filter(({ changedColumns }) => Object.keys(changedColumns).length > 0)
    .map(({ toTable }) => tableId(toTable.schema, toTable.name));
  const rebound = kept
    .flatMap(({ boundTriggers = [] }) => boundTriggers)
    .filter(({ table }) => retyped.includes(table));
  const drops = [...dropped, ...rebound].map(({ drop }) => drop);
  return around(
    tables,
    drops,
    [...rebound, ...created].flatMap(({ create }) => create),
  );
}

/** MikroORM takes a column that goes and a like one that comes for a rename. A hidden counter is never renamed. */
function keepCountersApart({ changedTables }: Difference, objects: readonly StoredObject[]): void {
  for (const table of Object.values(changedTables)) {
    const id = tableId(table.toTable.schema, table.toTable.name);
    const isCounter = (column: string): boolean =>
      /(?:count|sum)(?:[\da-f]{6})?$/i.test(column) &&
      objects.some(
        ({ tables, create }) =>
          tables.includes(id) && create.some((sql) => sql.includes(`set "${column}" = c.total`)),
      );
    for (const [before, column] of Object.entries(table.renamedColumns)) {
      const removed = table.fromTable.getColumn(before);
      if (!removed || !(isCounter(before) || isCounter(column.name))) continue;
      Reflect.deleteProperty(table.renamedColumns, before);
      table.removedColumns[before] = removed;
      table.addedColumns[column.name] = column;
    }
  }
}

function without<T extends StoredObject>(objects: readonly T[], others: readonly StoredObject[]): T[] {
  return objects.filter(
    ({ name, schema }) => !others.some((other) => other.name === name && other.schema === schema),
  );
}

/** A schema generator that also makes, changes and drops the objects that rules need. */
export function extendGenerator(em: EntityManager, Base: Class<SchemaGenerator>): Class<SchemaGenerator> {
  /** What MikroORM found to differ in a call, by that call's options: for up, and then for down. */
  const differences = new WeakMap<object, Difference[]>();

  /** The objects before a call, by its options. */
  const storedBefore = new WeakMap<object, readonly StoredObject[]>();

  const prepare = async (given: Options): Promise<Options> => {
    const options = { ...given };
    const recorded = options.fromSchema && objectsOfSnapshots.get(options.fromSchema);
    differences.set(options, []);
    storedBefore.set(options, await (recorded ? recorded() : storedObjects(em)));
    return options;
  };

  const stepOf = (generator: SchemaGenerator, options: Options): Step => {
    const { tables, objects } = targetOf(em, generator, options);
    const [difference] = differences.get(options) ?? [];
    const dropsTables = options.dropTables !== false && options.safe !== true;
    for (const { schema, name } of dropsTables ? Object.values(difference?.removedTables ?? {}) : [])
      tables.add(tableId(schema, name));
    const stored = (storedBefore.get(options) ?? []).filter((object) => isOn(object, tables));
    const created = without(objects, stored);
    return { dropped: without(stored, objects), created, kept: without(objects, created) };
  };

  return class extends Base {
    override diffToSQL(
      ...args: Parameters<SchemaGenerator["diffToSQL"]>
    ): ReturnType<SchemaGenerator["diffToSQL"]> {
      differences.get(args[1])?.push(args[0]);
      const before = storedBefore.get(args[1]);
      if (before) keepCountersApart(args[0], [...before, ...targetOf(em, this, args[1]).objects]);
      return super.diffToSQL(...args);
    }

    override async getCreateSchemaSQL(options: Options = {}): Promise<string> {
      const creates = targetOf(em, this, options).objects.flatMap(({ create }) => create);
      return around(await super.getCreateSchemaSQL(options), [], creates);
    }

    override async getDropSchemaSQL(options: Options = {}): Promise<string> {
      const sql = await super.getDropSchemaSQL(options);
      const { tables } = targetOf(em, this, options);
      const drops = (await storedObjects(em)).flatMap((object) => (isOn(object, tables) ? object.drop : []));
      return around(sql, drops, []);
    }

    override async getUpdateSchemaSQL(given: Options = {}): Promise<string> {
      await this.ensureDatabase();
      const options = await prepare(given);
      const sql = await super.getUpdateSchemaSQL(options as never);
      return migrate(sql, differences.get(options)?.[0], stepOf(this, options));
    }

    override async getUpdateSchemaMigrationSQL(given: Options = {}): Promise<{ up: string; down: string }> {
      if (!given.fromSchema) await this.ensureDatabase();
      const options = await prepare(given);
      const { up, down } = await super.getUpdateSchemaMigrationSQL(options as never);
      const [forward, backward] = differences.get(options) ?? [];
      const step = stepOf(this, options);
      const back = { dropped: step.created, created: step.dropped, kept: step.kept };
      return { up: migrate(up, forward, step), down: migrate(down, backward, back) };
    }
  };
}
