import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import { attributesAt, type Attributes } from "./attributes.js";
import { toLightCheck } from "./checks.js";
import { controlValues, type ControlValues } from "./control-values.js";
import { grouped, isControls } from "./controls.js";
import { planCompiler } from "./engine.js";
import { controlPath, readObject, type Reading } from "./form-values.js";
import { heavyRules } from "./heavy-rules.js";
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
  /** The fields that the form shows, as dotted paths. No other counts as an unchecked checkbox or an emptied list. */
  readonly fields?: readonly string[] | undefined;
  /** The object that an edit form was filled from. What no control can show of it is kept, unless that control changes. */
  readonly stored?: object | undefined;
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
  readonly controlValues: (stored?: object) => ControlValues<Output>;
}

interface Parts {
  readonly compile: (spec: ObjectSpec) => Plan;
  readonly heavy?: typeof heavyRules;
}

/** It is `undefined` if a function gives no zone that is known. */
function offsetsFor({ timeZone }: FormOptions, values: Values): Reading["offsetAt"] | undefined {
  if (typeof timeZone !== "function") return offsetsIn(timeZone);
  try {
    return offsetsIn((timeZone(values) as string | undefined)?.trim() || undefined);
  } catch {
    return undefined;
  }
}

const UNKNOWN_ZONE: Issue = { path: [], code: "INVALID_FORMAT", params: { format: "time-zone" } };

function validatorOf(spec: ObjectSpec, parts: Parts, language: string, form?: FormOptions): Validator {
  const { compile, heavy } = parts;
  // Compiled on first use, so that a module of validators can load before addFormat() is called.
  let plan: Plan | undefined;
  const published = (issue: Issue, wording?: Partial<Issue>): ValidatorIssue => ({
    path: form?.foldItems ? withoutItem(issue.path) : issue.path,
    code: issue.code,
    params: issue.params ?? {},
    message: renderMessage({ ...issue, ...wording }, language),
  });
  const judge = (
    sent: unknown,
    present: (issue: Issue) => ValidatorIssue,
    unlessOthers: readonly Issue[] = [],
  ): ReturnType<Validator["validate"]> => {
    const toResult = ({ value, issues }: Outcome): ValidatorResult<unknown> => {
      const all = issues.length > 0 ? issues : unlessOthers;
      return all.length === 0
        ? { value }
        : { issues: all.slice(0, MAX_ISSUES).map((issue) => present(issue)) };
    };
    const outcome = (plan ??= compile(spec))(sent);
    return outcome instanceof Promise ? outcome.then(toResult) : toResult(outcome);
  };
  const validate: Validator["validate"] = (sent) => {
    if (!form || !isRecord(sent)) return judge(sent, published);
    const values = grouped(sent);
    const offsetAt = offsetsFor(form, values);
    const reading: Reading = {
      ...form,
      offsetAt: offsetAt ?? offsetsIn(undefined),
      isComplete: isControls(sent),
      skipped: new Set(),
      numbers: new Map(),
    };
    const present = (issue: Issue): ValidatorIssue => {
      const placed = { ...issue, path: controlPath(issue.path, reading) };
      if (issue.params?.format !== "date-time") return published(placed);
      if (issue.code !== "INVALID_FORMAT")
        return published(placed, { params: heavy?.localParams(issue.params, reading.offsetAt) });
      return published(placed, { variant: reading.skipped.has(placed.path.join(".")) ? "skipped" : "local" });
    };
    // An unknown zone's own control has the issue, if a rule judges it.
    return judge(readObject(values, spec, [], reading), present, offsetAt ? [] : [UNKNOWN_ZONE]);
  };
  const refusesEmpty = ({ type, normalize, rules }: FieldSpec): boolean =>
    Boolean(
      (compile({ fields: { value: { type, normalize, rules } } })({ value: "" }) as Partial<Outcome>).issues
        ?.length,
    );
  const jsonSchema: StandardJSONSchemaV1.Converter = {
    input: ({ target }) => jsonSchemaOf(spec, target, false, heavy?.jsonSchema),
    output: ({ target }) => jsonSchemaOf(spec, target, true, heavy?.jsonSchema),
  };
  return {
    "~standard": { version: 1, vendor: "fullclean", validate, jsonSchema },
    validate,
    inLanguage: (other) => validatorOf(spec, parts, other, form),
    forForm: <Controls>(options: FormOptions = {}) => {
      // It throws for a misspelt path.
      for (const path of options.fields ?? []) attributesAt(spec, path, () => false);
      return validatorOf(spec, parts, language, options) as Validator<Controls, unknown>;
    },
    attributes: (path) => attributesAt(spec, path, refusesEmpty, heavy?.attributes),
    controlValues: (stored = form?.stored ?? {}) =>
      controlValues(stored as Values, spec, offsetsFor(form ?? {}, stored as Values) ?? offsetsIn(undefined)),
  };
}

export function fullValidator(spec: ObjectSpec, compile: Parts["compile"]): Validator {
  return validatorOf(spec, { compile, heavy: heavyRules }, "en");
}

/** Makes a validator from an object's rules. It takes values as a client would send them. */
export function createValidator<Input = unknown, Output = Input>(
  spec: PlainSpec,
): SyncValidator<Input, Output>;
export function createValidator<Input = unknown, Output = Input>(spec: ObjectSpec): Validator<Input, Output>;
export function createValidator(spec: ObjectSpec): Validator {
  return fullValidator(spec, planCompiler({ raw: true }));
}

/** For generated code whose rules `isLightRule` takes, and which compares and rounds no values. It makes a smaller bundle. */
export function createLightValidator<Input>(spec: PlainSpec): SyncValidator<Input> {
  return validatorOf(
    spec,
    { compile: compilerOf({ raw: true, toCheck: toLightCheck }) },
    "en",
  ) as SyncValidator<Input>;
}
