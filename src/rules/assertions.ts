import { fieldsIn, parseCondition, passes } from "./condition.js";
import type { Problem } from "./issue.js";
import { labelsOf, pairStep, wanted, type LateStep } from "./late-rules.js";
import { compareValues, comparisonOf } from "./order.js";
import type { Assertion, FieldSpec, ObjectSpec } from "./spec.js";

type Values = Record<string, unknown>;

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

export function orderProblem({ after = "", orEqual }: FieldSpec, object: ObjectSpec): Problem {
  return {
    code: "OUT_OF_ORDER",
    params: { after, ...(orEqual && { orEqual }) },
    labels: labelsOf(object, [after]),
  };
}

export function orderStep(object: ObjectSpec, name: string): LateStep {
  const field = object.fields[name] as FieldSpec;
  const { after = "", orEqual } = field;
  return pairStep(name, after, orderProblem(field, object), (values) => {
    const [later, earlier] = [name, after].map((one) => comparedValue(object, values, one));
    return later != null && earlier != null && !comesAfter(later, earlier, orEqual);
  });
}

export function readsOf({ condition }: Assertion): string[] {
  return fieldsIn(parseCondition(condition));
}

export function assertionProblem({ code = "INVALID", message }: Assertion): Problem {
  return { code, message };
}

export function assertionStep(object: ObjectSpec, assertion: Assertion): LateStep {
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
