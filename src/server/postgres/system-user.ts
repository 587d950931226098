import { spawnSync } from "node:child_process";
import { StartError } from "../start-error.js";

export interface SystemUser {
  readonly uid: number;
  readonly gid: number;
}

/** PostgreSQL refuses to run as root, so root gets another user. Anybody else runs it as themselves. */
export function databaseUser(): SystemUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  for (const name of ["postgres", "nobody"]) {
    const [uid, gid] = ["-u", "-g"].map((flag) =>
      Number(spawnSync("id", [flag, name], { encoding: "utf8" }).stdout),
    );
    if (uid && gid) return { uid, gid };
  }
  throw new StartError(
    'As root, the embedded PostgreSQL needs a user named "postgres" or "nobody". Add one, or set DATABASE_URL.',
  );
}

/**
 * The path by which a child that has the folder open as descriptor 3 reaches it. On Linux this does not pass through
 * the folder's parents, which the database's user may be unable to enter, and which are not ours to loosen.
 */
export function pathForChild(folder: string, user: SystemUser | undefined): string {
  return user && process.platform === "linux" ? "/proc/self/fd/3" : folder;
}
