import type { EntityManager } from "@mikro-orm/postgresql";
import type { Issue, Key } from "../../rules/issue.js";
import { isRecord } from "../../rules/leaf-types.js";
import { planCompiler } from "../../rules/engine.js";
import { type Plan } from "../../rules/plan.js";
import type { ObjectSpec, TypeSpec } from "../../rules/spec.js";
import { isSqlFragment, readValue, writeValue } from "../orm/entities.js";
import { concreteMeta, ownProps, type Meta, type Row } from "../orm/metadata.js";
import { embeddableSpecOf, variantsOf } from "./field-spec.js";

// Text that fails as any type. It stands in for an SQL fragment, so that the rules that read one are skipped.
const UNREADABLE = "\0";

/** The fields as plain data, with nothing of MikroORM's in them. The paths of SQL fragments go to `fragments`. */
function plainValues(
  object: Row,
  { fields }: ObjectSpec,
  fragments: string[],
  path: readonly Key[] = [],
): Row {
  const plain = (value: unknown, type: TypeSpec, key: readonly Key[]): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (isSqlFragment(value)) {
      fragments.push([...path, ...key].join("."));
      return UNREADABLE;
    }
    if (type.kind === "List" && Array.isArray(value))
      return value.map((item, index) => plain(item, type.of, [...key, index]));
    if (type.kind !== "Object" || !isRecord(value)) return value;
    return plainValues(value, type.spec(), fragments, [...path, ...key]);
  };
  const values: Row = {};
  for (const name in fields)
    values[name] = plain(readValue(object, name), fields[name]?.type as TypeSpec, [name]);
  return values;
}

/** Puts a value that a plan has changed into the entity, and keeps its embeddables' instances. */
function writeBack(target: Row, name: string, before: unknown, after: unknown): boolean {
  if (Object.is(before, after)) return false;
  const own = readValue(target, name);
  if (isSqlFragment(own)) return false;
  const isCopy = typeof before === "object" && before !== own && typeof after === "object" && after !== null;
  if (!isCopy) writeValue(target, name, after);
  else
    for (const [key, value] of Object.entries(after)) writeBack(own as Row, key, (before as Row)[key], value);
  return true;
}

export interface FieldRun {
  readonly only?: ReadonlySet<string> | undefined;
  /** The fields whose values the plan may change. */
  readonly writable?: ReadonlySet<string> | undefined;
  readonly context?: unknown;
}

export interface FieldOutcome {
  readonly issues: Issue[];
  /** The fields whose values have been changed. */
  readonly written: string[];
}

/** Runs an input's plan on an entity. */
export class FieldPlan {
  private readonly spec: ObjectSpec;
  private readonly plan: Plan;
  /** A spec has one shape for a field, so each class of a polymorphic embeddable has a plan of its own. */
  private readonly variants = new Map<unknown, FieldPlan>();
  /** The ways to those embeddables, which may lead through others. */
  private readonly polymorphic: { readonly path: string[]; readonly root: Meta }[] = [];

  constructor(
    private readonly em: EntityManager,
    meta: Meta,
    spec: ObjectSpec,
    adapt: (spec: ObjectSpec) => ObjectSpec,
  ) {
    this.spec = adapt(spec);
    this.plan = planCompiler({ raw: true })(this.spec);
    const explore = (holder: Meta, way: string[]): void => {
      for (const prop of ownProps(holder)) {
        const path = [...way, prop.name];
        for (const variant of variantsOf(prop)) {
          if (!prop.targetMeta?.polymorphs) explore(variant, path);
          else this.variants.set(variant.class, new FieldPlan(em, variant, embeddableSpecOf(variant), adapt));
        }
        if (prop.targetMeta?.polymorphs) this.polymorphic.push({ path, root: variantsOf(prop)[0] as Meta });
      }
    };
    explore(meta, []);
  }

  /** Gives a promise only when an async rule ran. */
  run(object: Row, options: FieldRun): FieldOutcome | Promise<FieldOutcome> {
    const { only, writable, context } = options;
    const fragments: string[] = [];
    const before = plainValues(object, this.spec, fragments);
    const unreadable = fragments.map((path) => path.split(".")[0] ?? "");
    const wanted = only && unreadable.length > 0 ? new Set([...only, ...unreadable]) : only;
    const result: FieldOutcome = { issues: [], written: [] };
    const waiting: Promise<void>[] = [];
    const whenReady = <T>(outcome: T | Promise<T>, use: (outcome: T) => void): void => {
      if (outcome instanceof Promise) waiting.push(outcome.then(use));
      else use(outcome);
    };
    whenReady(this.plan(before, { only: wanted, context }), ({ value, issues }) => {
      const isOfFragment = ({ path }: Issue): boolean =>
        fragments.some((fragment) => `${path.join(".")}.`.startsWith(`${fragment}.`));
      result.issues.unshift(...issues.filter((issue) => !isOfFragment(issue)));
      if (value === before) return;
      for (const name of writable ?? Object.keys(value)) {
        if (writeBack(object, name, before[name], value[name])) result.written.push(name);
      }
    });
    for (const [at, part, plan] of this.polymorphicParts(object, only)) {
      const name = String(at[0]);
      const inner = { context, writable: writable?.has(name) === false ? new Set<string>() : undefined };
      whenReady(plan.run(part, inner), ({ issues, written }) => {
        result.issues.push(...issues.map((issue) => ({ ...issue, path: [...at, ...issue.path] })));
        if (written.length > 0) result.written.push(name);
      });
    }
    return waiting.length > 0 ? Promise.all(waiting).then(() => result) : result;
  }

  private *polymorphicParts(object: Row, only: FieldRun["only"]): Generator<[Key[], Row, FieldPlan]> {
    function* along(value: unknown, rest: readonly string[], at: Key[]): Generator<[Key[], Row]> {
      const [name] = rest;
      if (Array.isArray(value))
        for (const [index, item] of value.entries()) yield* along(item, rest, [...at, index]);
      else if (!isRecord(value)) return;
      else if (name === undefined) yield [at, value];
      else yield* along(value[name], rest.slice(1), [...at, name]);
    }
    for (const { path, root } of this.polymorphic) {
      if (only?.has(path[0] ?? "") === false) continue;
      for (const [at, part] of along(object, path, [])) {
        const plan =
          this.variants.get(part.constructor) ?? this.variants.get(concreteMeta(this.em, root, part).class);
        if (plan) yield [at, part, plan];
      }
    }
  }
}
