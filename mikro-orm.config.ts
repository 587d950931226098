// For the MikroORM CLI, which reads the built copy. Without DATABASE_URL it works on the embedded database.
import type { Options } from "@mikro-orm/postgresql";
import { databaseUrlFor, ormOptions } from "./src/server/database.js";
import { readSettings } from "./src/server/settings.js";

export default async function config(): Promise<Options> {
  return ormOptions(await databaseUrlFor(readSettings()));
}
