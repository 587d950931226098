import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue } from "../../rules/issue.js";
import { groupBy } from "../orm/group-by.js";
import type { Meta, Row } from "../orm/metadata.js";
import { findEach } from "./find.js";

interface LookUp {
  readonly meta: Meta;
  readonly ids: readonly string[];
  readonly use: (entities: Row[]) => void;
}

/** What is still to do for one relation of one entity, or why it cannot be done. */
type Job =
  | { readonly load: () => Promise<unknown>; readonly next: () => void }
  | LookUp
  | { readonly issues: readonly Issue[] };

/** The part of writing inputs that needs the database. It is done before the next `validate()` or flush. */
export class PendingWork {
  private readonly jobs = new Map<Row, Map<string, Job>>();

  get isEmpty(): boolean {
    return this.jobs.size === 0;
  }

  /** Replaces what was to do for the relation. */
  set(entity: Row, relation: string, job: Job | undefined): void {
    const own = this.jobs.get(entity) ?? new Map<string, Job>();
    if (job) own.set(relation, job);
    else own.delete(relation);
    if (own.size > 0) this.jobs.set(entity, own);
    else this.jobs.delete(entity);
  }

  /** Does the jobs, and gives the issues of those that cannot be done. These stay, so that no flush writes the rest. */
  async settle(em: EntityManager): Promise<Issue[]> {
    const all = (): { entity: Row; relation: string; job: Job }[] =>
      [...this.jobs].flatMap(([entity, own]) =>
        [...own].map(([relation, job]) => ({ entity, relation, job })),
      );
    for (let open; (open = all().filter(({ job }) => !("issues" in job))).length > 0;) {
      const lookUps = open.flatMap(({ job }) => ("ids" in job ? job : []));
      const found = new Map<unknown, (id: string) => Row>();
      for (const [type, together] of groupBy(lookUps, ({ meta }) => meta.class))
        found.set(
          type,
          (
            await findEach<Row>(
              em,
              type,
              together.flatMap(({ ids }) => ids),
            )
          ).get,
        );
      for (const { entity, relation, job } of open) {
        if ("load" in job) await job.load();
        this.set(entity, relation, undefined);
        if ("load" in job) job.next();
        else if ("ids" in job) job.use(job.ids.map(found.get(job.meta.class) as (id: string) => Row));
      }
    }
    return all().flatMap(({ job }) => ("issues" in job ? job.issues : []));
  }
}

const pending = new WeakMap<EntityManager, PendingWork>();

export function pendingWorkOf(em: EntityManager): PendingWork {
  let work = pending.get(em);
  if (!work) pending.set(em, (work = new PendingWork()));
  return work;
}

export function hasPendingWork(em: EntityManager): boolean {
  return pending.get(em)?.isEmpty === false;
}

export function forgetPendingWork(em: EntityManager): void {
  pending.delete(em);
}
