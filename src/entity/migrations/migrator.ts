import type { EntityManager } from "@mikro-orm/postgresql";
import { existsSync } from "node:fs";
import type { StoredObject } from "../constraints/database-object.js";
import {
  generatorOf,
  snapshotFollowsDatabase,
  snapshotPathOf,
  type Class,
  type Migrator,
} from "../orm/schema-tools.js";
import { modelOf } from "../validation/model.js";
import { storedObjects } from "./catalogue.js";
import { isOn, objectsOfSnapshots, targetOf } from "./schema-generator.js";
import { hasObjectsBeside, readObjectsBeside, writeObjectsBeside } from "./snapshot.js";

function namesOf(objects: readonly StoredObject[]): string {
  return String(objects.map(({ schema, name }) => `${schema}.${name}`).sort());
}

/** Keeps a record of the rules' objects in step with the migrator's snapshot. */
export function extendMigrator(em: EntityManager, Base: Class<Migrator>): Class<Migrator> {
  const recorded = async (migrator: Migrator): Promise<readonly StoredObject[]> => {
    const path = await snapshotPathOf(em, migrator);
    if (path && hasObjectsBeside(path)) return readObjectsBeside(path);
    // The snapshot is from before the first rule, or from a release that kept no record. Only the database knows which.
    return modelOf(em).objectsIn(undefined).length > 0 ? storedObjects(em) : [];
  };

  return class extends Base {
    override getSchemaFromSnapshot(): ReturnType<Migrator["getSchemaFromSnapshot"]> {
      const note = (schema: object | undefined): object | undefined => {
        if (schema) objectsOfSnapshots.set(schema, () => recorded(this));
        return schema;
      };
      const schema = super.getSchemaFromSnapshot();
      return schema instanceof Promise ? schema.then(note) : note(schema);
    }

    override async storeCurrentSchema(schema?: object): Promise<void> {
      await super.storeCurrentSchema(schema);
      const path = await snapshotPathOf(em, this);
      if (path && !schema) writeObjectsBeside(path, targetOf(em, generatorOf(em)).objects);
    }

    /** Once migrations have run, up or down, the snapshot is of the database. */
    override async runMigrations(...args: Parameters<Migrator["runMigrations"]>): Promise<unknown[]> {
      const result = await super.runMigrations(...args);
      const path = await snapshotPathOf(em, this);
      if (!path || result.length === 0 || !existsSync(path) || !snapshotFollowsDatabase(em, this))
        return result;
      const { tables, objects: wanted } = targetOf(em, generatorOf(em));
      const before = hasObjectsBeside(path) ? readObjectsBeside(path) : [];
      if (wanted.length + before.length === 0) return result;
      const managed = new Set([...tables, ...before.flatMap((object) => object.tables)]);
      const stored = (await storedObjects(em, args[1]?.transaction)).filter((object) =>
        isOn(object, managed),
      );
      try {
        if (namesOf(stored) !== namesOf(before)) writeObjectsBeside(path, stored);
      } catch {
        // As with the snapshot itself, a read-only folder must not fail a deployment.
      }
      return result;
    }
  };
}
