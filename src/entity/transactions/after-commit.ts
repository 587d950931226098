import { callRule, type Operation } from "../../input/declare/method-decorators.js";
import { ClassRecords, type Class } from "../../input/declare/store.js";
import { describeFailure, type FailureLogger } from "../../input/failures.js";
import { metaOf, type Meta, type Row } from "../metadata.js";
import type { Change } from "../unit/change.js";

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
  return (prototype, method) => {
    hooks.add(prototype, { method: String(method), watches, on });
  };
}

export function hooksOf(meta: Meta): Hook[] {
  return [...new Map(hooks.all(meta.class as Class).map((hook) => [hook.method, hook])).values()];
}

interface Write {
  readonly operation: Operation;
  readonly previous: Row | undefined;
  readonly changed: ReadonlySet<string>;
}

/** What a transaction has done to entities that have hooks. Several flushes of one entity make one write. */
export class Writes {
  private readonly writes = new Map<Row, Write>();

  /** Call it before the flush, which replaces the stored values. */
  static of(changes: readonly Change[]): Writes {
    const result = new Writes();
    const hooked = new Set(
      [...new Set(changes.map(({ meta }) => meta))].filter((meta) => hooksOf(meta).length > 0),
    );
    for (const change of changes) {
      const { entity, meta, operation, changed } = change;
      if (hooked.has(meta)) result.writes.set(entity, { operation, changed, previous: change.previous });
    }
    return result;
  }

  append(later: Writes): void {
    for (const [entity, write] of later.writes) {
      const first = this.writes.get(entity);
      if (first?.operation === "create" && write.operation === "delete") this.writes.delete(entity);
      else if (!first) this.writes.set(entity, write);
      else {
        const operation = write.operation === "delete" ? "delete" : first.operation;
        this.writes.set(entity, {
          operation,
          previous: first.previous,
          changed: new Set([...first.changed, ...write.changed]),
        });
      }
    }
  }

  async runHooks(context: unknown): Promise<void> {
    const { logger = console, requestId } = (context ?? {}) as { logger?: FailureLogger; requestId?: string };
    for (const [entity, { operation, previous, changed }] of this.writes) {
      const meta = metaOf(entity);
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
