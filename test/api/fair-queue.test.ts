import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { FairQueue, type FairQueueOptions } from "../../src/api/shared/fair-queue.js";

/** A queue whose jobs are named after their callers, and run until they are finished by name. */
function queueWith(options: FairQueueOptions) {
  const queue = new FairQueue(options);
  const running = new Map<string, () => void>();
  return {
    add: (name: string, weight = 1) =>
      queue.run(name.charAt(0), weight, () => new Promise<void>((finish) => running.set(name, finish))),
    running: () => [...running.keys()],
    finish: async (name: string) => {
      running.get(name)?.();
      running.delete(name);
      await nextTurn();
      await nextTurn();
    },
  };
}

test("callers take turns, however much one of them has sent", async () => {
  const { add, running, finish } = queueWith({ total: 1, perCaller: 1 });
  for (const name of ["a1", "a2", "a3", "a4", "b1"]) void add(name);
  const order: string[] = [];
  for (let [name] = running(); name; [name] = running()) {
    order.push(running().join());
    await finish(name);
  }
  expect(order).toEqual(["a1", "a2", "b1", "a3", "a4"]);
});

test("a caller has a share, light work passes heavy work that waits, and a little is guaranteed", async () => {
  const { add, running, finish } = queueWith({ total: 10, perCaller: 5, guaranteed: 1 });
  for (const [name, weight] of Object.entries({ a1: 4, a2: 4, a3: 1, b1: 5, c1: 1, c2: 1 }))
    void add(name, weight);
  expect(running()).toEqual(["a1", "a3", "b1", "c1"]);
  await finish("b1");
  await finish("a1");
  expect(running()).toEqual(["a3", "c1", "c2", "a2"]);
});

test("work that waits too long is refused and never runs, and work that fails frees its place", async () => {
  const { add, running, finish } = queueWith({ total: 1, perCaller: 1, patience: 5 });
  void add("a1");
  await expect(add("b1")).rejects.toMatchObject({ extensions: { code: "SERVICE_UNAVAILABLE" } });
  await finish("a1");
  expect(running()).toEqual([]);

  const queue = new FairQueue({ total: 1, perCaller: 1, patience: 5 });
  await expect(queue.run("a", 1, () => Promise.reject(new Error("failed")))).rejects.toThrow("failed");
  expect(await queue.run("a", 1, () => "ran")).toBe("ran");
});
