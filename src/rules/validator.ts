import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { attributesAt, type Attributes } from "./attributes.js";
import { toLightCheck } from "./checks.js";
import { planCompiler } from "./engine.js";
import { controlValues, grouped, isControls, readObject } from "./form-values.js";
import { MAX_ISSUES, withoutItem, type Issue, type Key, type Params } from "./issue.js";
import { isRecord } from "./leaf-types.js";
import { offsetsIn } from "./local-time.js";
import { renderMessage } from "./messages/render.js";
import { compilerOf, type Outcome, type Plan } from "./plan.js";
import { jsonSchemaOf } from "./json-schema.js";
import type { FieldSpec, ObjectSpec, PlainSpec } from "./spec.js";

type Values = Record<string, unknown>;

/** A Standard Schema issue that also has the server's code and params. */
export interface ValidatorIssue extends StandardSchemaV1.Issue {
  readonly path: readonly Key[];
  readonly code: string;
  readonly params: Params;
}

export type ValidatorResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly ValidatorIssue[] };

export interface FormOptions {
  /** The zone of `datetime-local` controls, the browser's by default. A function may take it from the form's values. */
  readonly timeZone?: string | ((values: Readonly<Values>) => unknown) | undefined;
  /** The top-level fields that the form shows. No other counts as an unchecked checkbox. */
  readonly fields?: readonly string[];
  /** Puts the issue of a list's item on the list, for lists that have one control. */
  readonly foldItems?: boolean;
}

/** A Standard Schema v1 validator, with its JSON Schema. */
export interface Validator<Input = unknown, Output = Input> {
  readonly "~standard": StandardSchemaV1.Props<Input, Output> & StandardJSONSchemaV1.Props<Input, Output>;
  /** Gives the normalised value or the issues. It gives a promise only when the spec has an async rule. */
  readonly validate: (value: unknown) => ValidatorResult<Output> | Promise<ValidatorResult<Output>>;
  /** The same validator with its messages in another language, which `addMessages` must have been given. */
  readonly inLanguage: (language: string) => Validator<Input, Output>;
  /** The same validator for what HTML controls give, as an object or as `FormData`. Its input type fits any form's values. */
  readonly forForm: <Controls = never>(options?: FormOptions) => Validator<Controls, Output>;
  /** The HTML attributes of the control at a dotted path. They never refuse what the rules would take. */
  readonly attributes: (path: string) => Attributes;
  /** What controls start with: the defaults, and a stored object's values for the input's fields, with local times. */
  readonly controlValues: (stored?: object) => Values;
}

/** A validator whose rules are all data. */
export interface SyncValidator<Input = unknown, Output = Input> extends Validator<Input, Output> {
  readonly validate: (value: unknown) => ValidatorResult<Output>;
  readonly inLanguage: (language: string) => SyncValidator<Input, Output>;
  readonly forForm: <Controls = never>(options?: FormOptions) => SyncValidator<Controls, Output>;
}

type Compile = (spec: ObjectSpec) => Plan;

function offsetsFor({ timeZone }: FormOptions, values: Values): ReturnType<typeof offsetsIn> {
  if (typeof timeZone !== "function") return offsetsIn(timeZone);
  try {
    return offsetsIn((timeZone(values) as string | undefined)?.trim() || undefined);
  } catch {
    // The zone's own control has the issue.
    return offsetsIn(undefined);
  }
}

export function validatorOf(
  spec: ObjectSpec,
  compile: Compile,
  language: string,
  form?: FormOptions,
): Validator {
  // Compiled on first use, so that a module of validators can load before addFormat() is called.
  let plan: Plan | undefined;
  const published = (issue: Issue): ValidatorIssue => ({
    path: form?.foldItems ? withoutItem(issue.path) : issue.path,
    code: issue.code,
    params: issue.params ?? {},
    message: renderMessage(issue, language),
  });
  const judge = (sent: unknown, present: typeof published): ReturnType<Validator["validate"]> => {
    const toResult = ({ value, issues }: Outcome): ValidatorResult<unknown> =>
      issues.length === 0 ? { value } : { issues: issues.slice(0, MAX_ISSUES).map(present) };
    const outcome = (plan ??= compile(spec))(sent);
    return outcome instanceof Promise ? outcome.then(toResult) : toResult(outcome);
  };
  const validate: Validator["validate"] = (sent) => {
    if (!form || !isRecord(sent)) return judge(sent, published);
    const [values, skipped] = [grouped(sent), new Set<string>()];
    const reading = { offsetAt: offsetsFor(form, values), isComplete: isControls(sent), skipped };
    return judge(readObject(values, spec, [], reading, form.fields), (issue) => {
      const isOfTime = issue.code === "INVALID_FORMAT" && issue.params?.format === "date-time";
      return published(
        isOfTime ? { ...issue, variant: skipped.has(issue.path.join(".")) ? "skipped" : "local" } : issue,
      );
    });
  };
  const refusesEmpty = ({ type, normalize, rules }: FieldSpec): boolean =>
    Boolean(
      (compile({ fields: { value: { type, normalize, rules } } })({ value: "" }) as Partial<Outcome>).issues
        ?.length,
    );
  const jsonSchema: StandardJSONSchemaV1.Converter = {
    input: ({ target }) => jsonSchemaOf(spec, target, false),
    output: ({ target }) => jsonSchemaOf(spec, target, true),
  };
  return {
    "~standard": { version: 1, vendor: "fullclean", validate, jsonSchema },
    validate,
    inLanguage: (other) => validatorOf(spec, compile, other, form),
    forForm: <Controls>(options = {}) =>
      validatorOf(spec, compile, language, options) as Validator<Controls, unknown>,
    attributes: (path) => attributesAt(spec, path, refusesEmpty),
    controlValues: (stored = {}) =>
      controlValues(stored as Values, spec, offsetsFor(form ?? {}, stored as Values)),
  };
}

/** Makes a validator from an object's rules. It takes values as a client would send them. */
export function createValidator<Input = unknown, Output = Input>(
  spec: PlainSpec,
): SyncValidator<Input, Output>;
export function createValidator<Input = unknown, Output = Input>(spec: ObjectSpec): Validator<Input, Output>;
export function createValidator(spec: ObjectSpec): Validator {
  return validatorOf(spec, planCompiler({ raw: true }), "en");
}

/** For generated code whose rules compare and round no values, and have no format but `email`. It makes a smaller bundle. */
export function createLightValidator<Input>(spec: PlainSpec): SyncValidator<Input> {
  return validatorOf(spec, compilerOf({ raw: true, toCheck: toLightCheck }), "en") as SyncValidator<Input>;
}
