import type { Problem } from "./issue.js";
import type { Place } from "./place.js";
import type { FieldSpec, ObjectSpec, RequiredIfSpec } from "./spec.js";
import { isBlank } from "./text.js";
import { REQUIRED, type Engine, type PlacedCheck, type Step } from "./value-plan.js";

type Values = Record<string, unknown>;

/** A rule that runs once all of an object's fields are normalised. It may write to `values`. */
export type LateStep = (values: Values, place: Place, sent: Values) => void;

export interface CompiledField {
  readonly name: string;
  readonly spec: FieldSpec;
  readonly step: Step;
  readonly late: readonly PlacedCheck[];
}

export interface CodeSteps {
  /** Calls `then` if the field's own condition lets its rules run. */
  readonly ifActive: (
    field: Pick<CompiledField, "name" | "spec">,
    values: Values,
    place: Place,
    then: () => void,
  ) => void;
  /** Those that go before the rules across fields that are data, and those that go after. */
  readonly first: readonly LateStep[];
  readonly last: readonly LateStep[];
}

export const wanted = ({ only }: Place, ...fields: readonly string[]): boolean =>
  !only || fields.some((field) => only.has(field));

const isMissing = (value: unknown): boolean =>
  value == null || (typeof value === "string" ? isBlank(value) : Array.isArray(value) && value.length === 0);

function holds({ field, is }: RequiredIfSpec, values: Values): boolean {
  const other = values[field];
  if (is === undefined) return !isMissing(other);
  return Array.isArray(other) ? other.includes(is) : other === is;
}

/** The labels of these fields, for a message that names them. */
export function labelsOf({ fields }: ObjectSpec, names: readonly string[]): Problem["labels"] {
  return new Map(names.map((name) => [name, fields[name]?.label]));
}

/** A rule of one field that reads one other. */
export function pairStep(
  name: string,
  other: string,
  problem: Problem,
  fails: (values: Values) => boolean,
): LateStep {
  return (values, place) => {
    if (!wanted(place, name, other) || place.hasFailed(name) || place.hasFailed(other)) return;
    if (fails(values)) place.report(problem, name);
  };
}

function requiredIfStep(name: string, requiredIf: RequiredIfSpec): LateStep {
  const fails = (values: Values): boolean =>
    holds(requiredIf, values) &&
    isMissing(values[name]) &&
    !(requiredIf.whenSent && values[name] === undefined);
  return pairStep(name, requiredIf.field, REQUIRED, fails);
}

function oneOfStep(object: ObjectSpec): LateStep {
  const choices = Object.keys(object.fields);
  return (values, place) => {
    const [given, ...others] = choices.filter(
      (name) => Object.hasOwn(values, name) && values[name] !== undefined,
    );
    if (given === undefined || others.length > 0)
      place.report({ code: "ONE_OF", params: { choices }, labels: labelsOf(object, choices) });
    else if (values[given] === null && !place.hasFailed(given)) place.report(REQUIRED, given);
  };
}

/** Whether the field's own rules wait for the rest of the object. */
export function isConditional({ when, requiredIf }: FieldSpec): boolean {
  return when !== undefined || requiredIf?.elseDrop === true;
}

/** Everything of an object that needs more than one value, in the order in which it runs. */
export function compileLateSteps(
  object: ObjectSpec,
  fields: readonly CompiledField[],
  engine: Engine,
): LateStep[] {
  const code = engine.codeSteps?.(object, fields);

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
      const judge = (): void => {
        const value = step(Object.hasOwn(sent, name) ? sent[name] : spec.defaultValue, place, name);
        if (value !== undefined) values[name] = value;
      };
      if (code) code.ifActive(field, values, place, judge);
      else judge();
    };
  };

  const pairsOf = ({ name, spec: { requiredIf, after } }: CompiledField): LateStep[] => [
    ...(requiredIf ? [requiredIfStep(name, requiredIf)] : []),
    ...(after !== undefined && engine.orderStep ? [engine.orderStep(object, name)] : []),
  ];

  return [
    ...(object.oneOf ? [oneOfStep(object)] : []),
    ...fields.filter(({ spec }) => isConditional(spec)).map(conditional),
    ...(code?.first ?? []),
    ...fields.flatMap(pairsOf),
    ...(object.assertions ?? []).flatMap((assertion) => engine.assertionStep?.(object, assertion) ?? []),
    ...(code?.last ?? []),
  ];
}
