import { EntityManager } from "@mikro-orm/postgresql";

/** Version 7 replaced Knex with Kysely. */
export const IS_VERSION_7 = "getKysely" in EntityManager.prototype;
