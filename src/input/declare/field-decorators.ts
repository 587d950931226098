import type { Label as LabelText } from "../../rules/issue.js";
import type { DataRule, Scalar } from "../../rules/spec.js";
import { declare } from "./records.js";
import { asData, fieldDecorator, type FieldDecorator } from "./store.js";

/** Replaces what a rule reports. */
export interface ReportOptions {
  readonly code?: string;
  readonly message?: string;
}

/** Several decorators as one, ours and class-validator's alike. The result fits `@Arg` parameters too. */
export function Compose(...decorators: readonly PropertyDecorator[]): FieldDecorator {
  return fieldDecorator((prototype, property) => {
    // Bottom up, as if they had been written one under the other.
    for (const decorator of decorators.toReversed()) decorator(prototype, property);
  });
}

/** `BLANK` for text that is empty, or only white space or invisible characters. */
export function NotBlank(options?: ReportOptions): FieldDecorator {
  return declare({ rules: [{ ...options, name: "notBlank", value: true }] });
}

/** Optional but not null: the field may be omitted, and null is `REQUIRED`. */
export function NotNull(options?: ReportOptions): FieldDecorator {
  return declare({ rules: [{ ...options, name: "notNull", value: true }] });
}

/** `INVALID_FORMAT` unless the text has a built-in format or one given to `addFormat`. */
export function Format(name: string, options?: ReportOptions): FieldDecorator {
  return declare({ rules: [{ ...options, name: "format", value: name }] });
}

/** `DUPLICATE` on each item that repeats an earlier one. With `by`, objects are compared by that field. */
export function UniqueItems({
  by,
  ...options
}: ReportOptions & { readonly by?: string } = {}): FieldDecorator {
  return declare({ rules: [{ ...options, name: "uniqueItems", value: by ?? true }] });
}

/**
 * `REQUIRED` while another field has a value or, with `is`, that value. A list has it if an item is it.
 * With `elseDrop`, the value becomes null at all other times.
 */
export function RequiredIf(
  field: string,
  options?: { readonly is?: Scalar; readonly elseDrop?: boolean },
): FieldDecorator {
  return declare({ requiredIf: { ...options, field } });
}

/** `OUT_OF_ORDER` unless the value comes after the other field's or, with `orEqual`, equals it, when both have one. */
export function After(field: string, options?: { readonly orEqual?: boolean }): FieldDecorator {
  return declare({ after: field, orEqual: options?.orEqual || undefined });
}

type Bound = number | bigint | string | Date;

/** `TOO_SMALL` and `TOO_LARGE`, for bounds that a number cannot say: long decimals, bigints, dates and times. */
export function Bounds({
  min,
  max,
  ...options
}: ReportOptions & { readonly min?: Bound; readonly max?: Bound }): FieldDecorator {
  const rule = (name: "min" | "max", bound: Bound | undefined): DataRule[] =>
    bound === undefined ? [] : [{ ...options, name, value: asData(bound) }];
  return declare({ rules: [...rule("min", min), ...rule("max", max)] });
}

/** What other fields' messages call this one: a text, or one for each language tag. */
export function Label(label: LabelText): FieldDecorator {
  return declare({ label });
}

/** On an entity, `IMMUTABLE` for any change of the stored value. On an input, it publishes that rule. */
export function CreateOnly(): FieldDecorator {
  return declare({ createOnly: true });
}

/** Publishes codes that the entity or the resolver can raise at this field. It enforces nothing. */
export function CheckedByServer(...codes: readonly string[]): FieldDecorator {
  return declare({ serverChecks: codes });
}
