import type { EntityManager } from "@mikro-orm/postgresql";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { removeUnusedRows } from "../api/upkeep.js";
import { describeFailure } from "../input/failures.js";

const HOUR = 3_600_000;

/** Removes unused rows now and every hour. Gives the function that stops it. */
export function startUpkeep(em: EntityManager, logger: Logger): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  const repeat = async (): Promise<void> => {
    while (!signal.aborted) {
      try {
        const removed = await removeUnusedRows(em, signal);
        if (Object.keys(removed).length > 0) logger.info({ removed }, "removed unused rows");
      } catch (error) {
        logger.error({ error: describeFailure(error) }, "removing unused rows failed");
      }
      await sleep(HOUR, undefined, { signal }).catch(() => undefined);
    }
  };
  const stopped = repeat();
  return () => {
    stopping.abort();
    return stopped;
  };
}
