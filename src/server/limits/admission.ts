import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { FairQueue } from "../../api/shared/fair-queue.js";

export type Admit = <T>(address: string, weight: number, work: () => T | Promise<T>) => Promise<T>;

/** A turn of the event loop that takes more milliseconds than this is followed by a pause. */
const LONG_TURN = 20;

let lastStart = Promise.resolve();

/**
 * Resolves in a turn of the event loop that no other large request starts in. A small request needs several turns, so
 * after a long one there is a pause in which it can have them all.
 */
function ownTurn(): Promise<void> {
  const mine = lastStart;
  lastStart = mine.then(async () => {
    const started = performance.now();
    await nextTurn();
    const spent = performance.now() - started;
    if (spent > LONG_TURN) await sleep(spent / 4);
  });
  return mine;
}

/**
 * The limits bound one request, and this bounds how many run at once: two of the largest weight, one for each address,
 * with room beside them. An address can always run a small one.
 */
export function admission(largest: number): Admit {
  const small = largest / 20;
  const queue = new FairQueue({ total: 2.5 * largest, perCaller: 1.25 * largest, guaranteed: small });
  return (address, weight, work) =>
    queue.run(address, weight, weight > small ? () => ownTurn().then(work) : work);
}
