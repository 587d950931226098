import type { Knex } from "@mikro-orm/postgresql";

interface Statement {
  readonly text: string;
  readonly values?: readonly unknown[];
}

interface Client {
  query(statement: Statement | string): Promise<unknown>;
}

type Callback = (error: unknown, result?: unknown) => void;

// MikroORM's own insert, when it asks for nothing back. A look-alike in a value only costs a round trip.
const BLIND_INSERT = /^insert into "(?![^]*(?: returning | on conflict ))/;

/**
 * A transaction's connection, which sends the statements whose answers nobody reads together with the next one.
 *
 * BEGIN goes with the first statement, and the last flush's inserts go with COMMIT. That saves round trips, and it
 * keeps a capacity's counter locked only while PostgreSQL works, not while Node gets round to committing.
 */
export class Pipeline {
  /** Set for the flush that COMMIT follows. */
  committing = false;
  private inserts: string[] = [];
  /** A first statement that does not parse takes the BEGIN with it, so nothing may follow one that failed. */
  private failure: { error: unknown } | undefined;
  private tail: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly client: Client,
    private opening: readonly string[],
  ) {}

  static async begin(
    knex: Knex,
    settings: readonly string[],
  ): Promise<{ transaction: Knex.Transaction; pipeline: Pipeline }> {
    const pool = knex.client as Knex.Client;
    const client = (await pool.acquireConnection()) as Client;
    const pipeline = new Pipeline(client, ["BEGIN", ...settings]);
    const query = (statement: Statement, callback?: Callback): unknown =>
      pipeline.enqueue(statement, callback);
    const transaction = await knex.transaction(null, {
      connection: Object.assign(Object.create(client) as object, { query }),
    });
    const release = (): void => void pool.releaseConnection(client);
    transaction.executionPromise.then(release, release);
    return { transaction, pipeline };
  }

  private enqueue(statement: Statement, callback: Callback | undefined): unknown {
    // Knex gives no callback for a stream, which it reads from the object that it passed.
    const send = callback
      ? () => this.send(statement)
      : () => this.drain().then(() => void this.client.query(statement));
    this.tail = this.tail.then(send).then(
      (result) => callback?.(null, result),
      (error: unknown) => callback?.(error),
    );
    return statement;
  }

  private async send(statement: Statement): Promise<unknown> {
    const { text, values } = statement;
    if (text === "BEGIN;") return {};
    if (text === "ROLLBACK" || (text === "COMMIT;" && this.failure)) return this.rollBack();
    if (text === "COMMIT;") return this.commit();
    if (this.failure) throw this.failure.error;
    const plain = !values?.length;
    if (plain && this.committing && BLIND_INSERT.test(text)) {
      this.inserts.push(text);
      return { rows: [], rowCount: 1 };
    }
    if (!plain || this.inserts.length > 0) await this.drain();
    if (this.opening.length === 0) return this.client.query(statement);
    const skipped = this.opening.length;
    const results = (await this.together(text)).slice(skipped);
    return results.length > 1 ? results : results[0];
  }

  private async commit(): Promise<unknown> {
    try {
      return (await this.together("COMMIT")).at(-1);
    } catch (error) {
      // If an insert failed, COMMIT never ran, and the pool must not get a connection that is in a transaction.
      await this.rollBack().catch(() => undefined);
      throw error;
    }
  }

  private rollBack(): Promise<unknown> {
    this.inserts = [];
    return this.opening.length > 0 ? Promise.resolve({ command: "ROLLBACK" }) : this.client.query("ROLLBACK");
  }

  private async drain(): Promise<void> {
    if (this.opening.length + this.inserts.length > 0) await this.together();
  }

  /** Sends all that waits, and then these, in one message. Gives a result for each statement. */
  private async together(...last: readonly string[]): Promise<unknown[]> {
    const { opening, inserts } = this;
    this.opening = [];
    this.inserts = [];
    try {
      return [await this.client.query([...opening, ...inserts, ...last].join(";\n"))].flat();
    } catch (error) {
      if (opening.length > 0) this.failure = { error };
      throw error;
    }
  }
}
