// For the MikroORM CLI, which reads the built copy. Without DATABASE_URL it works on the embedded database.
import type { Options } from "@mikro-orm/postgresql";
import { databaseFor, ormOptions } from "./src/server/database.js";
import { readSettings } from "./src/server/settings.js";

export default async function config(): Promise<Options> {
  const { url, schema } = await databaseFor(readSettings());
  return ormOptions(url, { schema });
}
