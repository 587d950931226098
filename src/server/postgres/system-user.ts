import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { StartError } from "../start-error.js";

export interface SystemUser {
  readonly uid: number;
  readonly gid: number;
}

/** The user with this name or number, unless that is root or has no account, which PostgreSQL needs. */
function lookUp(user: string | number): SystemUser | undefined {
  const [uid, gid] = ["-u", "-g"].map((flag) =>
    Number.parseInt(spawnSync("id", [flag, String(user)], { encoding: "utf8" }).stdout),
  );
  return uid && gid !== undefined ? { uid, gid } : undefined;
}

/** For root only: the ordinary user who owns the path, or else the folder that it would be made in. */
export function ordinaryOwner(path: string): SystemUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  return existsSync(path) ? lookUp(statSync(path).uid) : ordinaryOwner(dirname(path));
}

/**
 * PostgreSQL refuses to run as root, so root gets another user: the one whose data it is, if there is one, so that it
 * stays theirs. Anybody else runs it as themselves.
 */
export function databaseUser(dataDir: string): SystemUser | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const user =
    ordinaryOwner(join(dataDir, "postgres")) ??
    ordinaryOwner(dataDir) ??
    lookUp("postgres") ??
    lookUp("nobody");
  if (user) return user;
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
