interface ErrorFields {
  readonly name?: string;
  readonly message?: string;
  readonly stack?: string;
  readonly code?: unknown;
  readonly syscall?: unknown;
  readonly severity?: unknown;
  readonly constraint?: unknown;
  readonly cause?: unknown;
}

/** Where failures are written. A pino logger and `console` both fit. */
export interface FailureLogger {
  error(entry: object): void;
}

// SQLSTATE: connection (08), resources (53), shutdown or timeout (57), lock timeout, deadlock, serialisation, and a
// primary that has become a standby. Then the network's codes.
const OUTAGE_CODE =
  /^(?:08...|53...|57(?:P0.|014)|55P03|40P01|40001|25P03|25006|ECONN(?:REFUSED|RESET)|EPIPE|ETIMEDOUT|E(?:HOST|NET)UNREACH)$/;
// Any failure to find a host or to connect to it. The code does not tell: a socket that is gone has that of a file.
const OUTAGE_CALLS: readonly unknown[] = ["connect", "getaddrinfo"];
// pg and Knex give these no code. A driver's message starts with the SQL, so only its end counts.
const OUTAGE_MESSAGE =
  /(?:Connection terminated[\w ]*|is not queryable|timeout expired|Query read timeout|transacting\(trx\) call\?)$/;

/** Whether the database was unreachable or too busy, rather than the request or the code at fault. */
export function isOutage(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code, syscall } = error as ErrorFields;
  if (OUTAGE_CALLS.includes(syscall)) return true;
  return typeof code === "string" ? OUTAGE_CODE.test(code) : OUTAGE_MESSAGE.test(error.message.slice(-100));
}

/** An error as it may be logged. A database error's message has the SQL and its values, so it is left out. */
export function describeFailure(error: unknown, depth = 0): object {
  if (!(error instanceof Error)) return { type: typeof error };
  const { name, message, stack = "", code, severity, constraint, cause } = error as Error & ErrorFields;
  const fromDatabase = severity !== undefined || name.endsWith("Exception") || isOutage(error);
  const frames = stack.split("\n").filter((line) => /^\s+at /.test(line) && !message.includes(line));
  return {
    type: name,
    ...(!fromDatabase && { message }),
    code,
    constraint,
    stack: frames.map((line) => line.trim()),
    ...(cause !== undefined && depth < 3 && { cause: describeFailure(cause, depth + 1) }),
  };
}
