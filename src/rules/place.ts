import { MAX_ISSUES, type Issue, type Key, type Problem } from "./issue.js";

/** One validation of one value. */
export interface Run {
  readonly issues: Issue[];
  readonly context: unknown;
  readonly groups: readonly string[];
  /** While set, values are typed and normalised, and no declared rule runs. */
  bare: boolean;
}

/** An object or list being validated. Paths are built from these, and only when something fails. */
export class Place {
  /** The paths under this place at which something has failed, by their first key. */
  failed: Map<Key, (readonly Key[])[]> | undefined = undefined;
  /** Async rules under this place that have not settled. */
  pending: Promise<unknown>[] | undefined = undefined;

  constructor(
    readonly run: Run,
    readonly parent: Place | undefined,
    readonly key: Key | undefined,
    /** When given, the other fields are taken as valid. */
    readonly only?: ReadonlySet<string>,
  ) {}

  /** Whether the reply is full, so that looking further is wasted. */
  get exhausted(): boolean {
    return this.run.issues.length > MAX_ISSUES;
  }

  /** Whether anything has failed at the path, above it or below it. */
  hasFailed(first: Key, ...rest: readonly Key[]): boolean {
    const failures = this.failed?.get(first) ?? [];
    return failures.some((path) =>
      rest.every((key, index) => index + 1 >= path.length || path[index + 1] === key),
    );
  }

  /** Reports a problem at a path under this place. */
  report(problem: Problem, ...keys: readonly (Key | undefined)[]): void {
    if (this.exhausted) return;
    const { code, params, variant, labels, message, defaultMessage } = problem;
    const path = this.markFailed(keys.filter((key) => key !== undefined));
    this.run.issues.push({ path, code, params, variant, labels, message, defaultMessage });
  }

  /** Notes the failure here and in each place above, and gives its whole path. */
  private markFailed(path: readonly Key[]): readonly Key[] {
    const first = path[0];
    if (first !== undefined) {
      const known = (this.failed ??= new Map<Key, (readonly Key[])[]>()).get(first);
      if (known) known.push(path);
      else this.failed.set(first, [path]);
    }
    if (!this.parent) return path;
    return this.parent.markFailed(this.key === undefined ? path : [this.key, ...path]);
  }

  waitFor(promise: Promise<unknown>): void {
    // If another rule throws first, nobody awaits this one, and its rejection must not end the process.
    promise.catch(() => undefined);
    (this.pending ??= []).push(promise);
  }

  /** Runs the steps in order, each once the async rules before it have settled, and tells the parent. */
  finish(steps: readonly (() => void)[] = []): void {
    const unsettled = this.advance(steps);
    if (unsettled) this.parent?.waitFor(unsettled);
  }

  private advance(steps: readonly (() => void)[]): Promise<void> | undefined {
    for (let index = 0; ; index++) {
      const { pending } = this;
      this.pending = undefined;
      if (pending) return Promise.all(pending).then(() => this.advance(steps.slice(index)));
      const step = steps[index];
      if (!step || this.exhausted) return undefined;
      step();
    }
  }
}
