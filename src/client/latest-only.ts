import { isControls } from "../rules/controls.js";
import { identityOf } from "../rules/identity.js";

export interface LatestOnly<Result> {
  /** Starts a check, and cancels the one before. It gives `undefined` if its answer is no longer about the form. */
  (): Promise<Result | undefined>;
  /** Drops the check that is running, as a submit should. */
  cancel(): void;
}

/** A check, such as a dry run, whose answer is dropped if another has started or `read` gives other values by then. */
export function latestOnly<Values, Result>(
  read: () => Values,
  check: (values: Values, signal: AbortSignal) => Promise<Result>,
): LatestOnly<Result> {
  let running: AbortController | undefined;
  const cancel = (): void => running?.abort();
  // A file is a new object each time that a form is read.
  const snapshot = (values: unknown): unknown =>
    identityOf(
      isControls(values)
        ? [...values].map(([name, value]) => [
            name,
            typeof value === "string" ? value : (value as { name: string }).name,
          ])
        : values,
    );
  const start = async (): Promise<Result | undefined> => {
    cancel();
    const { signal } = (running = new AbortController());
    const values = read();
    const before = snapshot(values);
    const isStale = (): boolean => {
      try {
        return signal.aborted || snapshot(read()) !== before;
      } catch {
        // What it read has gone, as a row that was removed.
        return true;
      }
    };
    try {
      const result = await check(values, signal);
      return isStale() ? undefined : result;
    } catch (error) {
      if (isStale()) return undefined;
      throw error;
    }
  };
  return Object.assign(start, { cancel });
}
