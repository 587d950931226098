import type { StandardSchemaV1 } from "@standard-schema/spec";
import { MAX_ISSUES, type Key, type Params } from "./issue.js";
import { renderMessage } from "./messages/render.js";
import { planCompiler, type Outcome, type Plan } from "./plan.js";
import type { ObjectSpec } from "./spec.js";

/** A Standard Schema issue that also has the server's code and params. */
export interface ValidatorIssue extends StandardSchemaV1.Issue {
  readonly path: readonly Key[];
  readonly code: string;
  readonly params: Params;
}

export type ValidatorResult<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly ValidatorIssue[] };

/** A Standard Schema v1 validator. */
export interface Validator<Input = unknown, Output = Input> extends StandardSchemaV1<Input, Output> {
  /** Gives the normalised value or the issues. It gives a promise only when the spec has an async rule. */
  readonly validate: (value: unknown) => ValidatorResult<Output> | Promise<ValidatorResult<Output>>;
  /** The same validator with its messages in another language, which `addMessages` must have been given. */
  readonly inLanguage: (language: string) => Validator<Input, Output>;
}

function validatorOf<Input, Output>(plan: () => Plan, language: string): Validator<Input, Output> {
  const toResult = ({ value, issues }: Outcome): ValidatorResult<Output> => {
    if (issues.length === 0) return { value: value as Output };
    return {
      issues: issues.slice(0, MAX_ISSUES).map((issue) => ({
        path: issue.path,
        code: issue.code,
        params: issue.params ?? {},
        message: renderMessage(issue, language),
      })),
    };
  };
  const validate: Validator<Input, Output>["validate"] = (value) => {
    const outcome = plan()(value);
    return outcome instanceof Promise ? outcome.then(toResult) : toResult(outcome);
  };
  return {
    "~standard": { version: 1, vendor: "fullclean", validate },
    validate,
    inLanguage: (other) => validatorOf(plan, other),
  };
}

/** Makes a validator from rules that are data. It takes values as a client would send them. */
export function createValidator<Input = unknown, Output = Input>(spec: ObjectSpec): Validator<Input, Output> {
  // Compiled on first use, so that a module of validators can load before addFormat() is called.
  let plan: Plan | undefined;
  return validatorOf(() => (plan ??= planCompiler({ raw: true })(spec)), "en");
}
