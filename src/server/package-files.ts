import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

export const VERSION = (require("fullclean/package.json") as { version: string }).version;

/** A path inside the package, wherever it is installed. */
export function packageFile(path: string): string {
  return join(dirname(require.resolve("fullclean/package.json")), path);
}
