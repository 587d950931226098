import { Migrator } from "@mikro-orm/migrations";
import { SqlSchemaGenerator, type EntityManager, type MikroORM } from "@mikro-orm/postgresql";
import { modelOf } from "../model.js";
import { storedObjects } from "./catalogue.js";
import { OUR_SUFFIX, type DatabaseObject } from "./database-object.js";

function script(statements: readonly string[]): string {
  return [...new Set(statements)].map((statement) => `${statement.trim()};\n`).join("");
}

/** Ours are dropped before the tables change and made after, because they depend on the columns. */
function around(
  tables: string,
  dropped: readonly DatabaseObject[],
  created: readonly DatabaseObject[],
): string {
  const parts = [
    script(dropped.map(({ drop }) => drop)),
    tables,
    script(created.flatMap(({ create }) => create)),
  ];
  return parts.filter((part) => part.trim() !== "").join("\n");
}

/** MikroORM's schema generator, with the database objects that rules need. */
class RuleSchemaGenerator extends SqlSchemaGenerator {
  constructor(private readonly manager: EntityManager) {
    super(manager);
  }

  override async getCreateSchemaSQL(
    ...args: Parameters<SqlSchemaGenerator["getCreateSchemaSQL"]>
  ): Promise<string> {
    return around(await super.getCreateSchemaSQL(...args), [], modelOf(this.manager).objects);
  }

  override async getDropSchemaSQL(
    ...args: Parameters<SqlSchemaGenerator["getDropSchemaSQL"]>
  ): Promise<string> {
    return around(await super.getDropSchemaSQL(...args), await storedObjects(this.manager), []);
  }

  override async getUpdateSchemaSQL(
    ...args: Parameters<SqlSchemaGenerator["getUpdateSchemaSQL"]>
  ): Promise<string> {
    const tables = await super.getUpdateSchemaSQL(...args);
    const { obsolete, missing } = await this.difference();
    return around(tables, obsolete, missing);
  }

  override async getUpdateSchemaMigrationSQL(
    ...args: Parameters<SqlSchemaGenerator["getUpdateSchemaMigrationSQL"]>
  ): Promise<{ up: string; down: string }> {
    const { up, down } = await super.getUpdateSchemaMigrationSQL(...args);
    const { obsolete, missing } = await this.difference();
    return { up: around(up, obsolete, missing), down: around(down, missing, obsolete) };
  }

  private async difference(): Promise<{ obsolete: DatabaseObject[]; missing: DatabaseObject[] }> {
    const stored = await storedObjects(this.manager);
    const wanted = modelOf(this.manager).objects;
    const without = (
      objects: readonly DatabaseObject[],
      others: readonly DatabaseObject[],
    ): DatabaseObject[] => objects.filter(({ name }) => !others.some((other) => other.name === name));
    return { obsolete: without(stored, wanted), missing: without(wanted, stored) };
  }
}

/** MikroORM would drop the checks and indexes that it does not know, so ours are kept out of what it reads. */
function hideFromIntrospection(orm: MikroORM): void {
  type Read = (...args: unknown[]) => Promise<Record<string, { name?: string; keyName?: string }[]>>;
  const helper = orm.em.getPlatform().getSchemaHelper() as unknown as Record<
    "getAllChecks" | "getAllIndexes",
    Read
  >;
  const ours = new RegExp(OUR_SUFFIX);
  for (const method of ["getAllChecks", "getAllIndexes"] as const) {
    const read = helper[method].bind(helper);
    helper[method] = async (...args) =>
      Object.fromEntries(
        Object.entries(await read(...args)).map(([table, items]) => [
          table,
          items.filter(({ name, keyName }) => !ours.test(name ?? keyName ?? "")),
        ]),
      );
  }
}

/** Makes the MikroORM CLI, `orm.schema` and `orm.migrator` cover the rules' database objects. */
export function extendSchemaTools(orm: MikroORM): void {
  hideFromIntrospection(orm);
  orm.config.registerExtension("@mikro-orm/schema-generator", () => new RuleSchemaGenerator(orm.em));
  // Connecting has made and cached the stock generator, which would silently leave our objects out.
  orm.config.resetServiceCache();
  // The migrator makes a generator of its own, and has no option for another.
  orm.config.registerExtension("@mikro-orm/migrator", () =>
    Object.assign(new Migrator(orm.em), { schemaGenerator: new RuleSchemaGenerator(orm.em) }),
  );
}
