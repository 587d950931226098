import { STAGES } from "./checks.js";
import { fieldsIn, parseCondition, passes } from "./condition.js";
import { parsePath, type Key, type Problem } from "./issue.js";
import { compareValues, comparisonOf } from "./order.js";
import type { Place } from "./place.js";
import type { Assertion, FieldScope, FieldSpec, Finding, ObjectSpec, RequiredIfSpec } from "./spec.js";
import { isBlank } from "./text.js";
import { placeChecks, reportDuplicates, REQUIRED, type PlacedCheck, type Step } from "./value-plan.js";

type Values = Record<string, unknown>;

/** A rule that runs once all of an object's fields are normalised. It may write to `values`. */
export type LateStep = (values: Values, place: Place, sent: Values) => void;

export interface CompiledField {
  readonly name: string;
  readonly spec: FieldSpec;
  readonly step: Step;
  readonly late: readonly PlacedCheck[];
}

class FailedFieldRead extends Error {}

/** Ends the rule that is running, with no verdict. */
export function skipRule(): never {
  throw new FailedFieldRead();
}

const FAILED_FIELD: PropertyDescriptor = { enumerable: true, get: skipRule };

function unlessSkipped(error: unknown): void {
  if (!(error instanceof FailedFieldRead)) throw error;
}

/** The object as users' code sees it. That code never sees a value that failed: reading one ends the rule. */
function viewOf(
  { prototype, instantiate, fields }: ObjectSpec,
  values: Values,
  place: Place,
  own?: string,
): Values {
  const instance = instantiate?.(values, (...path) => place.hasFailed(...path), own);
  const view = instance ?? (Object.create(prototype ?? Object.prototype) as Values);
  // Only the declared fields: what was sent may have others, such as __proto__.
  for (const field of Object.keys(fields)) {
    if (field !== own && place.failed?.has(field)) Object.defineProperty(view, field, FAILED_FIELD);
    else if (!instance && Object.hasOwn(values, field))
      Object.defineProperty(view, field, { value: values[field], enumerable: true });
  }
  return view;
}

/** Calls users' code, sync or async, and hands on its result unless it read a field that failed. */
function attempt(place: Place, call: () => unknown, then: (result: unknown) => void = () => undefined): void {
  try {
    const result = call();
    if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") then(result);
    else place.waitFor(Promise.resolve(result).then(then).catch(unlessSkipped));
  } catch (error) {
    unlessSkipped(error);
  }
}

const wanted = ({ only }: Place, ...fields: readonly string[]): boolean =>
  !only || fields.some((field) => only.has(field));

const isMissing = (value: unknown): boolean =>
  value == null || (typeof value === "string" ? isBlank(value) : Array.isArray(value) && value.length === 0);

function holds({ field, is }: RequiredIfSpec, values: Values): boolean {
  const other = values[field];
  if (is === undefined) return !isMissing(other);
  return Array.isArray(other) ? other.includes(is) : other === is;
}

function comesAfter(value: unknown, other: unknown, orEqual: boolean | undefined): boolean {
  const order = compareValues(value, other);
  if (!Number.isNaN(order)) return order > 0 || (order === 0 && orEqual === true);
  // Plain text, or objects with a valueOf.
  return orEqual ? (value as number) >= (other as number) : (value as number) > (other as number);
}

/** A field's value as rules across fields compare it: null for none, and `undefined` if it cannot be known yet. */
function comparedValue({ fields }: ObjectSpec, values: Values, name: string): unknown {
  const value = Object.hasOwn(values, name) ? values[name] : undefined;
  const column = fields[name]?.column;
  return column ? column.asStored(value) : (value ?? null);
}

export function readsOf({ condition }: Assertion): string[] {
  return fieldsIn(parseCondition(condition));
}

export function assertionProblem({ code = "INVALID", message }: Assertion): Problem {
  return { code, message };
}

function assertionStep(object: ObjectSpec, assertion: Assertion): LateStep {
  const test = parseCondition(assertion.condition);
  const reads = fieldsIn(test);
  const comparisons = reads.map((name) => comparisonOf(object.fields[name] as FieldSpec));
  return (values, place) => {
    if (!wanted(place, ...reads) || reads.some((name) => place.hasFailed(name))) return;
    const compared = reads.map((name) => comparedValue(object, values, name));
    if (
      compared.includes(undefined) ||
      (assertion.whenSent && reads.some((name) => values[name] === undefined))
    )
      return;
    const of =
      <Item>(list: Item[]) =>
      (name: string): Item =>
        list[reads.indexOf(name)] as Item;
    if (!passes(test, of(compared), of(comparisons))) place.report(assertionProblem(assertion), assertion.at);
  };
}

function oneOfStep(choices: string[]): LateStep {
  return (values, place) => {
    const [given, ...others] = choices.filter(
      (name) => Object.hasOwn(values, name) && values[name] !== undefined,
    );
    if (given === undefined || others.length > 0) place.report({ code: "ONE_OF", params: { choices } });
    else if (values[given] === null && !place.hasFailed(given)) place.report(REQUIRED, given);
  };
}

export function orderProblem({ after = "", orEqual }: FieldSpec): Problem {
  return { code: "OUT_OF_ORDER", params: { after, ...(orEqual && { orEqual }) } };
}

function runLateCheck(check: PlacedCheck, scope: FieldScope, values: Values, place: Place): void {
  const { rule } = check;
  const problemOf = (value: unknown): Problem => ({
    ...check.problem,
    message: typeof rule.message === "function" ? rule.message(value, scope) : rule.message,
    defaultMessage: rule.name === "code" ? rule.defaultMessage?.(value, scope) : undefined,
  });
  const visit = (value: unknown, path: [Key, ...Key[]]): void => {
    if (place.exhausted) return;
    if (path.length <= check.depth) {
      if (!Array.isArray(value)) return;
      value.forEach((item, index) => {
        visit(item, [...path, index]);
      });
    } else if (check.identify && Array.isArray(value)) {
      reportDuplicates({ ...check, problem: problemOf(value) }, value, place, path);
    } else if (!place.hasFailed(...path)) {
      const absenceFails = rule.name === "required" || (rule.name === "notNull" && value === null);
      const isItem = rule.name === "code" && rule.each && path.length > 1;
      attempt(
        place,
        () => (value == null && !isItem ? !absenceFails : check.test(value, scope)),
        (valid) => {
          if (!valid) place.report(problemOf(value), ...path);
        },
      );
    }
  };
  if (rule.when?.(scope) !== false) visit(values[scope.field], [scope.field]);
}

/** Whether the field's own rules wait for the rest of the object. */
export function isConditional({ when, requiredIf }: FieldSpec): boolean {
  return when !== undefined || requiredIf?.elseDrop === true;
}

/** Everything of an object that needs more than one value, in the order in which it runs. */
export function compileLateSteps(object: ObjectSpec, fields: readonly CompiledField[]): LateStep[] {
  const scopeOf = (field: string, values: Values, place: Place): FieldScope => ({
    object: viewOf(object, values, place, field),
    field,
    context: place.run.context,
    groups: place.run.groups,
    report: (problem, ...path) => {
      place.report(problem, ...path);
    },
  });
  /** Calls `then` if the field's own condition lets its rules run. */
  const ifActive = (
    { name, spec }: Pick<CompiledField, "name" | "spec">,
    values: Values,
    place: Place,
    then: () => void,
  ): void => {
    attempt(place, () => {
      if (spec.when?.(scopeOf(name, values, place)) !== false) then();
    });
  };

  const conditional = (field: CompiledField): LateStep => {
    const { name, step, spec } = field;
    const { requiredIf } = spec;
    return (values, place, sent) => {
      if (requiredIf?.elseDrop && wanted(place, name, requiredIf.field) && !place.hasFailed(name)) {
        // With the other field in doubt, it is unknown whether this value counts at all.
        if (place.hasFailed(requiredIf.field)) return;
        if (!holds(requiredIf, values) && !(requiredIf.whenSent && values[requiredIf.field] === undefined)) {
          if (values[name] !== undefined) values[name] = null;
          return;
        }
      }
      if (place.hasFailed(name) || (!spec.when && !wanted(place, name))) return;
      ifActive(field, values, place, () => {
        const value = step(Object.hasOwn(sent, name) ? sent[name] : spec.defaultValue, place, name);
        if (value !== undefined) values[name] = value;
      });
    };
  };

  const computed = Object.entries(object.computed ?? {}).map(([name, spec]) => ({
    name,
    spec,
    late: placeChecks(spec),
  }));
  const checksOf = (async: boolean): LateStep[] => {
    const checks = [...fields, ...computed].flatMap((field) =>
      field.late
        .filter(({ stage }) => (STAGES[stage] === "async") === async)
        .map((check) => ({ field, check })),
    );
    const step: LateStep = (values, place) => {
      for (const { field, check } of checks) {
        if (!field.spec.when && !wanted(place, field.name)) continue;
        ifActive(field, values, place, () => {
          const scope = scopeOf(field.name, values, place);
          runLateCheck(check, scope, object.instantiate ? scope.object : values, place);
        });
      }
    };
    return checks.length > 0 ? [step] : [];
  };

  const pair = (
    name: string,
    other: string,
    problem: Problem,
    fails: (values: Values) => boolean,
  ): LateStep => {
    return (values, place) => {
      if (!wanted(place, name, other) || place.hasFailed(name) || place.hasFailed(other)) return;
      if (fails(values)) place.report(problem, name);
    };
  };

  const pairsOf = ({ name, spec }: CompiledField): LateStep[] => {
    const { requiredIf, after, orEqual } = spec;
    const steps: LateStep[] = [];
    if (requiredIf) {
      steps.push(
        pair(
          name,
          requiredIf.field,
          REQUIRED,
          (all) =>
            holds(requiredIf, all) &&
            isMissing(all[name]) &&
            !(requiredIf.whenSent && all[name] === undefined),
        ),
      );
    }
    if (after !== undefined) {
      const fails = (all: Values): boolean => {
        const [later, earlier] = [name, after].map((field) => comparedValue(object, all, field));
        return later != null && earlier != null && !comesAfter(later, earlier, orEqual);
      };
      steps.push(pair(name, after, orderProblem(spec), fails));
    }
    return steps;
  };

  const objectRules = (object.rules ?? []).map(({ reads, check }): LateStep => (values, place) => {
    if (reads.some((field) => place.hasFailed(field))) return;
    const report = ({ at, ...problem }: Finding): void => {
      place.report(problem, ...parsePath(at));
    };
    attempt(place, () => check(viewOf(object, values, place), { report, context: place.run.context }));
  });

  return [
    ...(object.oneOf ? [oneOfStep(Object.keys(object.fields))] : []),
    ...fields.filter(({ spec }) => isConditional(spec)).map(conditional),
    ...checksOf(false),
    ...fields.flatMap(pairsOf),
    ...(object.assertions ?? []).map((assertion) => assertionStep(object, assertion)),
    ...checksOf(true),
    ...objectRules,
  ];
}
