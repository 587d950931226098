import { STAGES, toCheck } from "./checks.js";
import { parsePath, type Key, type Problem } from "./issue.js";
import { wanted, type CodeSteps, type CompiledField, type LateStep } from "./late-rules.js";
import type { Place } from "./place.js";
import type { FieldScope, Finding, ObjectSpec } from "./spec.js";
import { placeChecks, reportDuplicates, type PlacedCheck } from "./value-plan.js";

type Values = Record<string, unknown>;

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

/** The steps that run users' code. */
export function codeSteps(object: ObjectSpec, fields: readonly CompiledField[]): CodeSteps {
  const scopeOf = (field: string, values: Values, place: Place): FieldScope => ({
    object: viewOf(object, values, place, field),
    field,
    context: place.run.context,
    groups: place.run.groups,
    report: (problem, ...path) => {
      place.report(problem, ...path);
    },
  });
  const ifActive: CodeSteps["ifActive"] = ({ name, spec }, values, place, then) => {
    attempt(place, () => {
      if (spec.when?.(scopeOf(name, values, place)) !== false) then();
    });
  };

  const computed = Object.entries(object.computed ?? {}).map(([name, spec]) => ({
    name,
    spec,
    late: placeChecks(spec, toCheck),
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

  const objectRules = (object.rules ?? []).map(({ reads, check }): LateStep => (values, place) => {
    if (reads.some((field) => place.hasFailed(field))) return;
    const report = ({ at, ...problem }: Finding): void => {
      place.report(problem, ...parsePath(at));
    };
    attempt(place, () => check(viewOf(object, values, place), { report, context: place.run.context }));
  });

  return { ifActive, first: checksOf(false), last: [...checksOf(true), ...objectRules] };
}
