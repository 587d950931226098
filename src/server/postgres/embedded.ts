import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { packageFile } from "../package-files.js";
import { StartError } from "../start-error.js";
import { binariesFor } from "./binaries.js";
import { Cluster } from "./cluster.js";
import type { KeeperOrders } from "./keeper.js";
import { databaseUser, pathForChild } from "./system-user.js";

// A failed statement is logged with its values, so only what stops PostgreSQL is logged at all.
const SETTINGS = [
  "listen_addresses=127.0.0.1",
  "unix_socket_directories=",
  "log_min_messages=fatal",
  "log_min_error_statement=panic",
];
// The server that runs a cluster holds this lock in it, which ends with that server however it ends.
const OWNERSHIP = "hashtext('fullclean owner')";
const PATIENCE_MILLISECONDS = 60_000;

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

async function connect(url: string): Promise<pg.Client | undefined> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2000 }).on(
    "error",
    () => undefined,
  );
  return client.connect().then(
    () => client,
    () => undefined,
  );
}

/** The PostgreSQL that already runs on the folder, if one does, and whether a server still owns it. */
async function running(cluster: Cluster): Promise<{ url: string; pid: number; owned: boolean } | undefined> {
  const postmaster = cluster.postmaster();
  const client = postmaster && (await connect(cluster.url(postmaster.port)));
  if (!postmaster || !client) return undefined;
  const held = `select from pg_locks where locktype = 'advisory' and objid = ${OWNERSHIP}::oid`;
  const result = await client.query(held).catch(() => undefined);
  await client.end();
  return result && { url: cluster.url(postmaster.port), pid: postmaster.pid, owned: result.rowCount !== 0 };
}

/** The address of the embedded database, if a server is running on the folder. */
export async function runningDatabaseUrl(dataDir: string): Promise<string | undefined> {
  const found = await running(new Cluster(dataDir, undefined));
  return found?.owned ? found.url : undefined;
}

/** A PostgreSQL that lives as long as this process, on loopback, and is started again if it dies. */
export class EmbeddedPostgres {
  private keeper: ChildProcess | undefined;
  private stopping = false;
  private recovery: Promise<void> | undefined;

  private constructor(
    private readonly cluster: Cluster,
    private readonly port: number,
    private readonly onTrouble: (message: string) => void,
  ) {}

  static async start(
    dataDir: string,
    onTrouble: (message: string) => void = () => undefined,
  ): Promise<EmbeddedPostgres> {
    const postgres = new EmbeddedPostgres(
      new Cluster(dataDir, databaseUser(dataDir)),
      await freePort(),
      onTrouble,
    );
    await postgres.launch();
    return postgres;
  }

  get url(): string {
    return this.cluster.url(this.port);
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.recovery;
    // The owner's connection ends with PostgreSQL, so the folder is not taken for an orphan's while it shuts down.
    const { keeper } = this;
    if (!keeper) return;
    keeper.ref();
    keeper.stdin?.end();
    await once(keeper, "exit");
  }

  /** Keeps trying while an earlier PostgreSQL on the folder is still on its way down. */
  private async launch(): Promise<void> {
    const deadline = Date.now() + PATIENCE_MILLISECONDS;
    for (let attempt = 0; !this.stopping; attempt++) {
      const other = await running(this.cluster);
      if (other?.owned) {
        throw new StartError(
          `DATA_DIR (${this.cluster.dataDir}) is in use by another server. Stop it, or choose another folder.`,
        );
      }
      // Its keeper was killed too. The pause is for a server that has only just started it.
      if (other && attempt >= 10) process.kill(other.pid, "SIGINT");
      if (!other && (await this.spawn())) return;
      const log = other ? "" : readFileSync(this.cluster.log, "utf8").trim();
      const busy = other !== undefined || /lock file|shared memory block/.test(log);
      if (!busy || Date.now() > deadline)
        throw new StartError(`The embedded PostgreSQL did not start.\n${log}`);
      await sleep(200);
    }
  }

  /** Starts PostgreSQL, and says whether it came to accept connections. */
  private async spawn(): Promise<boolean> {
    const { cluster } = this;
    const binaries = await binariesFor(cluster.user);
    try {
      cluster.prepare(binaries);
      cluster.clearStalePid();
      cluster.startLog();
    } catch (error) {
      if (binaries.copy) rmSync(binaries.copy, { recursive: true });
      throw error;
    }
    const { folder, log, user } = cluster;
    const args = [
      "-D",
      `${pathForChild(folder, user)}/data`,
      "-p",
      String(this.port),
      ...SETTINGS.flatMap((setting) => ["-c", setting]),
    ];
    const orders: KeeperOrders = {
      command: join(binaries.bin, "postgres"),
      args,
      folder,
      log,
      user,
      removeAfter: binaries.copy,
    };
    // Detached, so that Ctrl-C reaches only the server, which then stops things in order.
    const keeper = spawn(
      process.execPath,
      [packageFile("dist/src/server/postgres/keeper.js"), JSON.stringify(orders)],
      {
        detached: true,
        env: { LC_ALL: "C" },
        stdio: ["pipe", "ignore", "ignore"],
      },
    );
    keeper.stdin.on("error", () => undefined);
    this.keeper = keeper;
    keeper.on("exit", () => (this.keeper = undefined));
    if (!(await this.own())) return false;
    // A command that forgets stop() may simply end: the keeper then stops PostgreSQL.
    for (const handle of [keeper, keeper.stdin] as { unref(): void }[]) handle.unref();
    return true;
  }

  /** Waits for a connection and takes ownership with it. Losing that connection is how a crash shows. */
  private async own(): Promise<boolean> {
    while (this.keeper && !this.stopping) {
      const client = await connect(this.url);
      if (client && (await client.query(`select pg_advisory_lock(${OWNERSHIP})`).catch(() => undefined))) {
        (client as unknown as { unref(): void }).unref();
        client.once("end", () => {
          this.recovery = this.recover();
        });
        return true;
      }
      await sleep(25);
    }
    return false;
  }

  private async recover(): Promise<void> {
    if (!this.stopping) this.onTrouble("the embedded PostgreSQL went away, and is being brought back");
    while (!this.stopping) {
      try {
        // When one backend crashes, PostgreSQL restarts by itself under the same keeper.
        if (!(await this.own())) await this.launch();
        return;
      } catch (error) {
        this.onTrouble((error as Error).message);
        await sleep(1000);
      }
    }
  }
}
