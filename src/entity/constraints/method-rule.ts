import type { EntityManager } from "@mikro-orm/postgresql";
import { callRule, type MethodRule, type Operation } from "../../input/declare/method-decorators.js";
import { parsePath, type Issue } from "../../rules/issue.js";
import type { RuleScope } from "../../rules/spec.js";
import { collectionOf, isLoaded, isStored, related } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import { columnProps, hasForeignKey, rootName, type Meta, type Row } from "../orm/metadata.js";
import type { Batch, Change, Need, State } from "./batch.js";
import { ownRows, type Constraint, type Declared, type Read } from "./constraint.js";
import type { Membership } from "./membership.js";
import { newReferences } from "./references.js";
import { along, isToOne, provideMembers, stepsOf, type Step } from "./rule-reads.js";
import { serialize } from "./state.js";

/** What an entity's `@Rule` method is called with. */
export interface EntityRuleScope<Entity, Context = unknown> extends RuleScope<Context | undefined> {
  readonly operation: Operation;
  /** A copy with the stored values, read under the row's lock. A new row has none. */
  readonly previous: Readonly<Entity> | undefined;
  /** For queries in the same transaction. Do not change or flush entities with it. */
  readonly em: EntityManager;
}

/** A `@Rule` method of an entity. */
export class MethodConstraint implements Constraint {
  readonly phase = "methods";
  readonly place: string;
  readonly watches: readonly Meta[];
  readonly watchesDeletes: readonly Meta[];
  readonly reads: readonly Read[];
  private readonly paths: readonly (readonly Step[])[];
  /** The entity's own properties at which the reads start. */
  private readonly roots: readonly string[];
  /** The entity's own collections among them. */
  private readonly collections: readonly Membership[];
  private readonly operations: readonly Operation[];
  /** Whether it may query. Its runs then take turns, or each would miss what the others are about to write. */
  private queries: boolean;

  constructor(
    private readonly rule: MethodRule,
    private readonly declared: Declared,
  ) {
    const { em, meta, place } = declared;
    this.place = place;
    this.paths = rule.reads.map((read) => stepsOf(em, meta, read.split(".")));
    this.roots = this.paths.map(([first]) => first?.prop.name ?? "");
    this.operations = rule.on ?? ["create", "update"];
    this.queries = rule.isAsync;
    const seesUpdates = this.operations.includes("update");
    this.collections = seesUpdates ? this.paths.flatMap(([first]) => first?.members ?? []) : [];
    const memberTables = this.paths.flat().flatMap(({ members }) => members?.meta ?? []);
    this.watches = [meta, ...memberTables];
    this.watchesDeletes = [...(this.operations.includes("delete") ? [meta] : []), ...memberTables];
    const lazy = rule.reads.length > 0 ? [] : columnProps(meta).filter((prop) => prop.lazy);
    this.reads = [
      ...lazy.map(({ name }) => ({ meta, name })),
      ...this.paths.flatMap((steps) =>
        steps.map((step, depth) => ({ meta: step.meta, name: step.prop.name, isRemote: depth > 0 })),
      ),
    ];
  }

  get takesTurnsIn(): Meta[] {
    return this.paths.flat().flatMap(({ meta, prop, members }) => {
      if (members) return meta;
      return this.queries && isToOne(prop) && prop.targetMeta ? prop.targetMeta : [];
    });
  }

  *needs(batch: Batch): Generator<Need> {
    for (const members of this.collections) yield* ownRows(members.changes(batch));
    const owners = this.ownersOfChangedMembers(batch);
    yield* ownRows(owners);
    for (const change of this.changesFor(batch, owners)) yield* this.needsOf(change);
  }

  async check(batch: Batch): Promise<void> {
    const changes = this.changesFor(batch, this.ownersOfChangedMembers(batch));
    const collections = changes
      .flatMap((change) => this.readsOf(change))
      .filter(([, { members }]) => members);
    if (collections.some(([holder]) => isStored(holder))) await batch.requireFreshQueries(this.place);
    for (const [step, reads] of groupBy(collections, ([, step]) => step)) {
      await provideMembers(batch, step, new Set(reads.map(([holder]) => holder)));
    }
    for (const change of changes) await this.judge(batch, change);
  }

  private ownersOfChangedMembers(batch: Batch): Change[] {
    const owners = this.collections.flatMap((members) =>
      members.changes(batch).flatMap((change) => {
        const { from, to } = members.move(batch, change);
        return [from, to].filter((owner) => owner !== undefined);
      }),
    );
    const changes = [...new Set(owners)].map((owner) => batch.changeOf(owner));
    return changes.filter(({ entity, operation }) => operation === "update" && !batch.isGone(entity));
  }

  private changesFor(batch: Batch, owners: readonly Change[]): Change[] {
    const { roots } = this;
    const { subject } = this.declared;
    const isRead = (change: Change): boolean =>
      change.operation !== "update" ||
      batch.isAudit ||
      (roots.length > 0 ? change.touches(...roots) : change.changed.size > 0);
    const ours = owners.filter(({ meta }) => subject.some((one) => one.class === meta.class));
    return [...new Set([...batch.changesOf(subject, ...this.operations).filter(isRead), ...ours])];
  }

  private readsOf({ entity }: Change): [Row, Step][] {
    return this.paths.flatMap((steps) => [...along(entity, steps)]);
  }

  private *needsOf(change: Change): Generator<Need> {
    yield* ownRows([change]);
    for (const [holder, { prop, members }] of this.readsOf(change)) {
      if (holder !== change.entity)
        yield { entity: holder, lock: this.queries || members ? "write" : "read" };
      const target = isToOne(prop) ? related(holder, prop.name) : undefined;
      if (target && this.queries) yield { entity: target, lock: "write" };
      else if (target && !isLoaded(target)) yield { entity: target, lock: "none" };
    }
    // A rule that names no reads may look at anything that is new.
    if (this.roots.length > 0 || change.operation === "delete") return;
    for (const { prop, target } of newReferences(change)) {
      if (isToOne(prop) && !isLoaded(target)) yield { entity: target, lock: "none" };
    }
  }

  /** The first read that leads to a row which is not there. */
  private brokenRead(batch: Batch, { entity }: Change): string | undefined {
    const isBroken = ([holder, { prop }]: [Row, Step]): boolean => {
      const target = hasForeignKey(prop) && !prop.deferMode ? related(holder, prop.name) : undefined;
      return batch.isGone(target ?? holder);
    };
    return this.paths.find((steps) => [...along(entity, steps)].some(isBroken))?.[0]?.prop.name;
  }

  private stateOf(batch: Batch, change: Change): State {
    const { entity, meta, operation, changed, stored = {} } = change;
    const { roots } = this;
    const own = [...changed].flatMap((name) => batch.stateOf(entity, name));
    const read = this.readsOf(change).flatMap(([holder, { prop, members }]) => {
      const items = members ? (collectionOf(holder, prop.name)?.getItems(false) ?? []) : [];
      return [...batch.stateOf(holder, prop.name), ...items.map((item) => batch.rowStateOf(item))];
    });
    const before = Object.entries(stored).filter(
      ([name]) => roots.length === 0 || roots.includes(rootName(meta, name)),
    );
    return [operation, serialize(before), ...(roots.length > 0 ? read : own)];
  }

  private async judge(batch: Batch, change: Change): Promise<void> {
    const { entity } = change;
    const reads = this.readsOf(change);
    if (
      batch.cannotRead(entity, "") ||
      reads.some(([holder, { prop }]) => batch.cannotRead(holder, prop.name))
    )
      return;
    const broken = this.brokenRead(batch, change);
    if (broken !== undefined) {
      batch.report(entity, { path: [broken], code: "NOT_FOUND" });
      return;
    }
    const state = this.stateOf(batch, change);
    if (!batch.isDue(entity, this, state)) return;
    const others = reads
      .map(([holder, { prop }]) => related(holder, prop.name))
      .filter((other) => other && isStored(other));
    let outcome = await this.call(batch, change);
    if ((outcome.usedManager || outcome.isAsync) && !this.queries) {
      // Nothing had shown that it queries, so it has run out of turn.
      this.queries = true;
      await batch.provide(this.needs(batch));
      if (others.length > 0) outcome = await this.call(batch, change);
    }
    const restsOnLocks =
      others.length > 0 ? this.queries : outcome.usedManager && change.operation !== "create";
    if (restsOnLocks) await batch.requireFreshQueries(this.place);
    for (const issue of outcome.issues) batch.report(entity, issue);
    batch.remember(entity, this, state, { inThisTransaction: outcome.usedManager || restsOnLocks });
  }

  private async call(
    batch: Batch,
    change: Change,
  ): Promise<{ issues: Issue[]; usedManager: boolean; isAsync: boolean }> {
    const outcome = { issues: [] as Issue[], usedManager: false, isAsync: false };
    const scope: EntityRuleScope<Row> = {
      operation: change.operation,
      context: batch.context,
      report: ({ at, ...problem }) => void outcome.issues.push({ ...problem, path: parsePath(at) }),
      get previous() {
        return change.previous;
      },
      get em() {
        outcome.usedManager = true;
        return batch.em;
      },
    };
    const result = callRule(change.entity, this.rule, scope);
    outcome.isAsync = typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
    await result;
    return outcome;
  }
}
