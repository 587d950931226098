import { callRule, type Operation } from "../../input/declare/method-decorators.js";
import { ClassRecords, type Class } from "../../input/declare/store.js";
import { describeFailure, type FailureLogger } from "../../input/failures.js";
import type { Change } from "../constraints/batch.js";
import { declaredConstraints, ownRows } from "../constraints/constraint.js";
import type { Meta, Row } from "../orm/metadata.js";

/** What an `@AfterCommit` method is called with. The entity itself has the new values. */
export interface CommitScope<Entity, Context = unknown> {
  readonly operation: Operation;
  /** A copy with the values from before the transaction. A new row has none. */
  readonly previous: Readonly<Entity> | undefined;
  /** The request's GraphQL context, or the one given to `transaction()`. */
  readonly context: Context | undefined;
}

interface Hook {
  readonly method: string;
  readonly watches: readonly string[];
  readonly on: readonly Operation[];
}

const hooks = new ClassRecords<Hook>();

/**
 * Calls a method once a transaction that wrote the entity has committed. An update counts only if it changed one of
 * the `watches`, or anything when there are none. A failure is logged and undoes nothing.
 */
export function AfterCommit(
  watches: readonly string[] = [],
  { on = ["create", "update", "delete"] }: { readonly on?: readonly Operation[] } = {},
): MethodDecorator {
  return (prototype, key) => {
    const method = String(key);
    hooks.add(prototype, { method, watches, on });
    // It checks nothing, but has the stored rows read for `previous`.
    declaredConstraints.add(prototype, {
      property: `${method}()`,
      compile: ({ place, meta, subject }) => ({
        place,
        phase: "counts",
        watches: [meta],
        watchesDeletes: on.includes("delete") ? [meta] : [],
        reads: watches.map((name) => ({ meta, name })),
        worksWithoutLocks: true,
        needs: (batch) => ownRows(batch.changesOf(subject, ...on)),
      }),
    });
  };
}

const hooksByClass = new WeakMap<object, Hook[]>();

function hooksOf({ class: type }: Meta): Hook[] {
  let found = hooksByClass.get(type);
  if (!found) {
    found = [...new Map(hooks.all(type as Class).map((hook) => [hook.method, hook])).values()];
    hooksByClass.set(type, found);
  }
  return found;
}

/** What a transaction has done to one entity, in any number of flushes. */
interface History {
  readonly operation: Operation;
  readonly changed: ReadonlySet<string>;
  readonly first: Change;
  readonly last: Change;
}

/** The hooks that are to run when a transaction has committed. */
export class PendingHooks {
  private readonly histories = new Map<Row, History>();

  static of(changes: readonly Change[]): PendingHooks {
    const pending = new PendingHooks();
    for (const change of changes) {
      const { entity, meta, operation, changed, isImplied } = change;
      // A link that a collection inserts never becomes an entity.
      if (hooksOf(meta).length === 0 || (isImplied && operation === "create")) continue;
      pending.histories.set(entity, { operation, changed, first: change, last: change });
    }
    return pending;
  }

  get isEmpty(): boolean {
    return this.histories.size === 0;
  }

  append(later: PendingHooks): void {
    for (const [entity, next] of later.histories) {
      const earlier = this.histories.get(entity);
      if (!earlier) this.histories.set(entity, next);
      else if (earlier.operation === "create" && next.operation === "delete") this.histories.delete(entity);
      else {
        const operation = next.operation === "delete" ? "delete" : earlier.operation;
        const changed = new Set([...earlier.changed, ...next.changed]);
        this.histories.set(entity, { operation, changed, first: earlier.first, last: next.last });
      }
    }
  }

  async run(context: unknown): Promise<void> {
    const { logger = console, requestId } = (context ?? {}) as { logger?: FailureLogger; requestId?: string };
    const histories = [...this.histories.values()];
    this.histories.clear();
    for (const { operation, changed, first, last } of histories) {
      const [{ previous }, { meta }, entity] = [first, last, last.whole()];
      // A value that a later flush put back has not changed.
      const differs = (name: string): boolean =>
        changed.has(name) && !Object.is(entity[name], previous?.[name]);
      for (const hook of hooksOf(meta)) {
        const watched = hook.watches.length > 0 ? hook.watches : [...changed];
        if (!hook.on.includes(operation) || (operation === "update" && !watched.some(differs))) continue;
        try {
          await callRule(entity, hook, { operation, previous, context } satisfies CommitScope<Row>);
        } catch (error) {
          const name = `${meta.className}.${hook.method}`;
          logger.error({
            msg: "after-commit hook failed",
            hook: name,
            requestId,
            error: describeFailure(error),
          });
        }
      }
    }
  }
}
