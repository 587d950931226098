import { copyOf, isPlain } from "./identity.js";
import type { Issue } from "./issue.js";
import { compileLateSteps, isConditional, type CompiledField, type LateStep } from "./late-rules.js";
import { isRecord } from "./leaf-types.js";
import { Place, type Run } from "./place.js";
import type { ObjectSpec } from "./spec.js";
import { compileValue, isLate, placeChecks, type Compiler, type Engine, type Step } from "./value-plan.js";

export interface PlanOptions {
  readonly context?: unknown;
  readonly groups?: readonly string[] | undefined;
  /** Checks only these fields of the outermost object, and the rules that read them. */
  readonly only?: ReadonlySet<string> | undefined;
}

export interface Outcome {
  /** The normalised value. It is the given object itself when nothing had to change. */
  readonly value: Record<string, unknown>;
  readonly issues: readonly Issue[];
}

/** An object's rules, compiled once. It gives a promise only when an async rule ran. */
export type Plan = (value: unknown, options?: PlanOptions) => Outcome | Promise<Outcome>;

interface PlannedField extends CompiledField {
  /** The step for the first pass over the object. */
  readonly first: Step;
  /** Whether a plain object has the name without being given it, as with `constructor`. */
  readonly inherited: boolean;
}

// The key of an unknown field is the one piece of submitted text that a reply has to repeat.
const MAX_UNKNOWN_KEY = 100;

/** Cheaper than `Object.keys`, which makes a list. */
function countKeys(object: object): number {
  let count = 0;
  for (const _key in object) count++;
  return count;
}

/** Only types and normalises, for a field whose rules must wait until the other fields are known. */
function withoutRules(step: Step): Step {
  return (value, place, key) => {
    const { run } = place;
    const { bare } = run;
    run.bare = true;
    const result = step(value, place, key);
    run.bare = bare;
    return result;
  };
}

/** An instance as plain data, with the fields that its getters give. A map, a promise and the like are no data. */
function dataOf(instance: Record<string, unknown>, fields: readonly PlannedField[]): object | undefined {
  if (Symbol.toStringTag in instance || instance instanceof Date) return undefined;
  const hidden = fields.filter(
    ({ name, inherited }) => !inherited && !Object.hasOwn(instance, name) && instance[name] !== undefined,
  );
  if (hidden.length === 0) return instance;
  return { ...instance, ...Object.fromEntries(hidden.map(({ name }) => [name, instance[name]])) };
}

function objectStep(spec: ObjectSpec, fields: PlannedField[], late: LateStep[], raw: boolean): Step {
  return (given, parent, key) => {
    const sent = raw && isRecord(given) && !isPlain(given) ? dataOf(given, fields) : given;
    if (!isRecord(sent)) {
      parent.report({ code: "INVALID_TYPE" }, key);
      return given;
    }
    const { run } = parent;
    const place = new Place(run, parent, key, key === undefined ? parent.only : undefined);
    const { only } = place;
    let values = late.length > 0 ? { ...sent } : sent;
    let present = 0;
    for (const field of fields) {
      const { name } = field;
      if (only && !only.has(name)) continue;
      const before = field.inherited && !Object.hasOwn(sent, name) ? undefined : sent[name];
      if (before !== undefined) present++;
      const after = field.first(
        before === undefined ? copyOf(raw ? field.spec.defaultValue : field.spec.coercedDefault) : before,
        place,
        name,
      );
      if (after === before) continue;
      if (values === sent) values = { ...sent };
      values[name] = after;
    }
    if (raw && countKeys(sent) !== present) {
      for (const name of Object.keys(sent)) {
        if (Object.hasOwn(spec.fields, name) || sent[name] === undefined) continue;
        place.report({ code: "UNKNOWN_FIELD" }, name.slice(0, MAX_UNKNOWN_KEY));
      }
    }
    if (late.length > 0 && !run.bare) {
      place.finish(
        late.map((step) => () => {
          step(values, place, sent);
        }),
      );
    } else if (place.pending) place.finish();
    return values;
  };
}

export function compilerOf(engine: Engine): (spec: ObjectSpec) => Plan {
  const { raw } = engine;
  const steps = new Map<ObjectSpec, Step>();
  const compiler: Compiler = {
    ...engine,
    object: (spec) => {
      const known = steps.get(spec);
      if (known) return known;
      // What a recursive type gets for itself while it is being compiled.
      steps.set(spec, (value, place, key) => step(value, place, key));
      const fields = Object.entries(spec.fields).map(([name, field]): PlannedField => {
        const checks = placeChecks(field, engine.toCheck);
        const early = checks.filter((check) => !isLate(check));
        const own = compileValue(field, early, compiler);
        return {
          name,
          spec: field,
          step: own,
          late: checks.filter(isLate),
          first: isConditional(field) ? withoutRules(own) : own,
          inherited: name in Object.prototype,
        };
      });
      const judge = objectStep(spec, fields, compileLateSteps(spec, fields, engine), raw);
      const fast = engine.fastPathOf?.(spec);
      // The valid objects inside one that is not still take it.
      const step: Step = fast
        ? (value, place, key) => (place.only ? undefined : fast(value)) ?? judge(value, place, key)
        : judge;
      steps.set(spec, step);
      return step;
    },
  };
  return (spec) => {
    const step = compiler.object(spec);
    return (sent, { context, groups = [], only } = {}) => {
      const run: Run = { issues: [], context, groups, bare: false };
      const root = new Place(run, undefined, undefined, only);
      const outcome = { value: step(sent, root, undefined) as Outcome["value"], issues: run.issues };
      return root.pending ? Promise.all(root.pending).then(() => outcome) : outcome;
    };
  };
}
