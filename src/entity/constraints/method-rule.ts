import type { EntityManager } from "@mikro-orm/postgresql";
import {
  callRule,
  methodRules,
  type MethodRule,
  type Operation,
} from "../../input/declare/method-decorators.js";
import { declaredAt, must } from "../../input/declare/mistakes.js";
import type { Class } from "../../input/declare/store.js";
import { parsePath } from "../../rules/issue.js";
import type { RuleScope } from "../../rules/spec.js";
import { collectionOf, propOf, related, type Meta, type Row } from "../metadata.js";
import type { Change } from "../unit/change.js";
import type { Pass } from "../unit/pass.js";
import { stateOf } from "../unit/state.js";
import type { Constraint } from "./constraint.js";

/** What an entity's `@Rule` method is called with. */
export interface EntityRuleScope<Entity, Context = unknown> extends RuleScope<Context | undefined> {
  readonly operation: Operation;
  /** A copy with the stored values, read under the row's lock. A new row has none. */
  readonly previous: Readonly<Entity> | undefined;
  /** For queries in the same transaction. Do not change or flush entities with it. */
  readonly em: EntityManager;
}

/** The entities that a dotted read passes through, each with the property that is read of it. */
function* along(entity: Row, path: readonly string[]): Generator<[Row, string]> {
  let holder: Row | undefined = entity;
  for (const name of path) {
    if (!holder) return;
    yield [holder, name];
    holder = related(holder, name);
  }
}

function assertReadable(meta: Meta, [name = "", ...rest]: readonly string[]): void {
  const prop = propOf(meta, name);
  if (rest.length === 0) return;
  must(
    ["m:1", "1:1"].includes(prop.kind) && !prop.mapToPk,
    `"${name}" is not a to-one relation, so a read cannot pass through it`,
  );
  assertReadable(prop.targetMeta as Meta, rest);
}

function compile(meta: Meta, rule: MethodRule): Constraint {
  const paths = rule.reads.map((read) => read.split("."));
  for (const path of paths) assertReadable(meta, path);
  const operations = rule.on ?? ["create", "update"];
  const roots = paths.map(([root = ""]) => root);
  const changesFor = (pass: Pass): Change[] =>
    pass
      .changesOf(meta, ...operations)
      .filter(
        (change) =>
          change.operation !== "update" ||
          (roots.length > 0 ? change.touches(...roots) : change.changed.size > 0),
      );
  const readsOf = ({ entity }: Change): [Row, string][] => paths.flatMap((path) => [...along(entity, path)]);

  const run = async (change: Change, pass: Pass): Promise<void> => {
    const { entity, operation } = change;
    const reads = readsOf(change);
    if (reads.some(([holder, name]) => pass.hasFailed(holder, name))) return;
    const gone = paths.find((path) => [...along(entity, path)].some(([holder]) => pass.isGone(holder)));
    if (gone) {
      pass.report(entity, { path: gone.slice(0, 1), code: "NOT_FOUND" });
      return;
    }
    for (const [holder, name] of reads) {
      const collection = collectionOf(holder, name);
      if (collection && !collection.isInitialized()) await collection.init();
    }
    const own = paths.length > 0 ? reads : [...change.changed].map((name): [Row, string] => [entity, name]);
    const state = [
      operation,
      ...own.flatMap(([holder, name]) => stateOf(holder, name)),
      change.storedState(roots),
    ];
    if (!pass.isDue(entity, rule, state)) return;
    let queried = false;
    const scope: EntityRuleScope<Row> = {
      operation,
      context: pass.context,
      report: ({ at, ...problem }) => {
        pass.report(entity, { ...problem, path: parsePath(at) });
      },
      get previous() {
        return change.previous;
      },
      get em() {
        queried = true;
        return pass.em;
      },
    };
    await callRule(entity, rule, scope);
    pass.remember(entity, rule, state, { inThisTransaction: queried });
  };

  return {
    meta,
    phase: "methods",
    watchesDeletes: operations.includes("delete"),
    needs: (pass) => changesFor(pass).flatMap((change) => readsOf(change).map(([holder]) => holder)),
    check: async (pass) => {
      for (const change of changesFor(pass)) await run(change, pass);
    },
  };
}

export function methodRuleConstraints(meta: Meta): Constraint[] {
  return methodRules(meta.class as Class).map((rule) =>
    declaredAt(`${meta.className}.${rule.method}()`, () => compile(meta, rule)),
  );
}
