import { GraphQLError } from "graphql";
import { SAY } from "./messages/index.js";

export interface FairQueueOptions {
  /** The most weight that may be running at once. */
  readonly total: number;
  /** The most of it that one caller may have. */
  readonly perCaller: number;
  /** So much a caller may have running even when others have taken the total. */
  readonly guaranteed?: number;
  /** How long work may wait, in milliseconds. After that it is `SERVICE_UNAVAILABLE`. The default is 20,000. */
  readonly patience?: number;
}

interface Waiter {
  readonly weight: number;
  readonly start: () => void;
}

/** Bounds how much work runs at once. Callers take turns, so one who sends a flood waits behind it alone. */
export class FairQueue {
  private running = 0;
  private readonly runningFor = new Map<string, number>();
  /** In the order of the callers' turns. */
  private readonly waiting = new Map<string, Set<Waiter>>();

  constructor(private readonly options: FairQueueOptions) {}

  async run<T>(caller: string, weight: number, work: () => T | Promise<T>): Promise<T> {
    if (this.fits(caller, weight)) this.count(caller, weight);
    else await this.wait(caller, weight);
    try {
      return await work();
    } finally {
      this.count(caller, -weight);
      this.startWaiters();
    }
  }

  private fits(caller: string, weight: number): boolean {
    const { total, perCaller, guaranteed = 0 } = this.options;
    const own = (this.runningFor.get(caller) ?? 0) + weight;
    return own <= guaranteed || (own <= perCaller && this.running + weight <= total);
  }

  private count(caller: string, weight: number): void {
    const own = (this.runningFor.get(caller) ?? 0) + weight;
    this.running += weight;
    if (own > 0) this.runningFor.set(caller, own);
    else this.runningFor.delete(caller);
  }

  private wait(caller: string, weight: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const waiters = this.waiting.get(caller) ?? new Set();
      const timer = setTimeout(() => {
        waiters.delete(waiter);
        if (waiters.size === 0) this.waiting.delete(caller);
        reject(new GraphQLError(SAY.unavailable, { extensions: { code: "SERVICE_UNAVAILABLE" } }));
      }, this.options.patience ?? 20_000);
      const start = (): void => {
        clearTimeout(timer);
        // Not at once, or one waiter after another would run before any socket is read.
        setImmediate(resolve);
      };
      const waiter = { weight, start };
      this.waiting.set(caller, waiters.add(waiter));
    });
  }

  private startWaiters(): void {
    // A caller who is served moves to the end of the map, where this loop comes to it again.
    for (const [caller, waiters] of this.waiting) {
      const next = [...waiters].find(({ weight }) => this.fits(caller, weight));
      if (!next) continue;
      waiters.delete(next);
      this.waiting.delete(caller);
      if (waiters.size > 0) this.waiting.set(caller, waiters);
      this.count(caller, next.weight);
      next.start();
    }
  }
}
