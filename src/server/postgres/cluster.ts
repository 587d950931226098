import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { StartError } from "../start-error.js";
import type { Binaries } from "./binaries.js";
import { ordinaryOwner, pathForChild, type SystemUser } from "./system-user.js";

/** Part of the stored format: another major version cannot open the folder. */
const MAJOR_VERSION = "18";

const ROLE = "fullclean";

/** What root makes in a user's folder must be that user's, or their next start could not open it. */
function giveToFolderOwner(path: string): void {
  const owner = ordinaryOwner(dirname(path));
  if (owner) fs.lchownSync(path, owner.uid, owner.gid);
}

function makeFolder(path: string): void {
  if (fs.existsSync(path)) return;
  makeFolder(dirname(path));
  // Recursive, so that it does not fail if another server has just made it.
  fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  giveToFolderOwner(path);
}

/** The files of the embedded database, in `DATA_DIR/postgres`. */
export class Cluster {
  readonly folder: string;
  readonly log: string;

  constructor(
    readonly dataDir: string,
    readonly user: SystemUser | undefined,
  ) {
    this.folder = join(dataDir, "postgres");
    this.log = join(dataDir, "postgres.log");
  }

  url(port: number): string {
    const password = fs.readFileSync(join(this.folder, "password"), "utf8").trim();
    return `postgresql://${ROLE}:${password}@127.0.0.1:${port}/postgres`;
  }

  /** What the PostgreSQL that last ran here wrote about itself. It may have died since. */
  postmaster(): { pid: number; port: number } | undefined {
    try {
      const [pid, , , port] = fs.readFileSync(this.pidFile, "utf8").split("\n").map(Number);
      return pid && port ? { pid, port } : undefined;
    } catch {
      return undefined;
    }
  }

  /** A dead PostgreSQL's pid may belong to a zombie or to another program by now, and would block the start. */
  clearStalePid(): void {
    const pid = this.postmaster()?.pid;
    if (!pid || !fs.existsSync("/proc/self/stat")) return;
    const stat = fs.existsSync(`/proc/${pid}/stat`) ? fs.readFileSync(`/proc/${pid}/stat`, "utf8") : "";
    if (stat && !/\(postgres\) [^Z]/.test(stat)) fs.rmSync(this.pidFile, { force: true });
  }

  /** Creates the cluster unless it exists, and makes sure that this PostgreSQL and this user can open it. */
  prepare(binaries: Binaries): void {
    try {
      makeFolder(this.dataDir);
      if (!fs.existsSync(this.folder)) this.create(binaries);
      const version = fs.readFileSync(join(this.folder, "data", "PG_VERSION"), "utf8").trim();
      if (version !== MAJOR_VERSION)
        throw new Error(`it holds data of PostgreSQL ${version}, and this is ${MAJOR_VERSION}`);
      // A copy or a restore may have changed the owner and the mode, and PostgreSQL insists on both.
      if (this.user && fs.statSync(join(this.folder, "data")).uid !== this.user.uid) this.own(this.folder);
      fs.chmodSync(join(this.folder, "data"), 0o700);
    } catch (cause) {
      throw new StartError(`DATA_DIR (${this.dataDir}) cannot be used: ${(cause as Error).message}.`, {
        cause,
      });
    }
  }

  /** A new file, because the last one may be another user's. */
  startLog(): void {
    fs.rmSync(this.log, { force: true });
    fs.writeFileSync(this.log, "", { mode: 0o600 });
    giveToFolderOwner(this.log);
  }

  private get pidFile(): string {
    return join(this.folder, "data", "postmaster.pid");
  }

  private own(folder: string): void {
    const { user } = this;
    if (!user) return;
    for (const entry of ["", ...fs.readdirSync(folder, { recursive: true, encoding: "utf8" })]) {
      fs.lchownSync(join(folder, entry), user.uid, user.gid);
    }
  }

  /** Made under another name and then renamed, so that a start that is cut short leaves no half of one. */
  private create({ bin }: Binaries): void {
    const draft = fs.mkdtempSync(`${this.folder}-new-`);
    const descriptor = fs.openSync(draft, "r");
    try {
      fs.writeFileSync(join(draft, "password"), randomBytes(24).toString("hex"), { mode: 0o600 });
      this.own(draft);
      const path = pathForChild(draft, this.user);
      const args = [
        `--pgdata=${path}/data`,
        `--pwfile=${path}/password`,
        `--username=${ROLE}`,
        "--auth=scram-sha-256",
      ];
      // Left to the environment, an unset LANG gives SQL_ASCII. The built-in provider needs no locale of the system's.
      const locale = [
        "--encoding=UTF8",
        "--locale=C",
        "--locale-provider=builtin",
        "--builtin-locale=C.UTF-8",
      ];
      let complaint = "";
      // pg_trgm still asks the C library which characters are letters, so it gets the best locale that there is.
      const created = ["C.UTF-8", "en_US.UTF-8", "C"].some((ctype) => {
        const { status, stderr } = spawnSync(
          join(bin, "initdb"),
          [...args, ...locale, `--lc-ctype=${ctype}`],
          {
            ...this.user,
            cwd: "/",
            env: { TZ: "UTC" },
            stdio: ["ignore", "ignore", "pipe", descriptor],
          },
        );
        complaint = String(stderr).trim();
        return status === 0;
      });
      if (!created) throw new Error(`initdb failed: ${complaint}`);
      // Another server may have started at the same moment, and finished first.
      if (!fs.existsSync(this.folder)) fs.renameSync(draft, this.folder);
    } finally {
      fs.closeSync(descriptor);
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }
}
