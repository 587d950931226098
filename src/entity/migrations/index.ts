import type { EntityManager } from "@mikro-orm/postgresql";
import { OUR_SUFFIX } from "../constraints/database-object.js";
import { extendSchemaTools } from "../orm/schema-tools.js";
import { extendMigrator } from "./migrator.js";
import { extendGenerator } from "./schema-generator.js";

/** Makes the MikroORM CLI, `orm.schema` and `orm.migrator` cover the rules' database objects. */
export function addToSchemaTools(em: EntityManager): void {
  extendSchemaTools(em, {
    generator: (base) => extendGenerator(em, base),
    migrator: (base) => extendMigrator(em, base),
    hidden: new RegExp(OUR_SUFFIX),
  });
}
