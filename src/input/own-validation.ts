import type { ValidationError as TheirError } from "class-validator";
import { ArgumentValidationError, type BuildSchemaOptions } from "type-graphql";
import { identityOf } from "../rules/identity.js";
import { ValidationError } from "../rules/validation-error.js";
import { issuesOf } from "./declare/class-validator-errors.js";
import type { CallPolicy } from "./field-guard.js";

/** A parameter on which TypeGraphQL itself runs class-validator. That of `@Args` has no name. */
export interface OwnValidation {
  readonly type: unknown;
  readonly name: string | undefined;
}

/** Whether class-validator gives other verdicts under these options, so that only it can follow them. */
export function changesVerdicts(options: BuildSchemaOptions["validate"]): boolean {
  if (typeof options !== "object") return false;
  const { groups = [], whitelist, forbidUnknownValues, skipMissingProperties } = options;
  return (
    groups.length > 0 || whitelist === true || forbidUnknownValues === true || skipMissingProperties === false
  );
}

/** TypeGraphQL's error says neither which argument has failed nor which item, so they are found by their values. */
export function keyedErrors(parameters: readonly OwnValidation[]): NonNullable<CallPolicy["explain"]> {
  return (error, args) => {
    const errors: unknown = error instanceof ArgumentValidationError && error.extensions.validationErrors;
    if (!Array.isArray(errors)) return error;
    const [{ target, property, value }] = errors as [Omit<TheirError, "value"> & { value: unknown }];
    const places = parameters.flatMap(({ type, name }) => {
      if (target && typeof type === "function" && !(target instanceof type)) return [];
      if (name === undefined) return { path: [], sent: args };
      const sent = args[name];
      return Array.isArray(sent)
        ? sent.map((item: unknown, index) => ({ path: [name, index], sent: item }))
        : { path: [name], sent };
    });
    const asSent = (own: unknown): unknown =>
      identityOf(
        JSON.parse(
          JSON.stringify([own], (_, part: unknown) => (typeof part === "bigint" ? String(part) : part)),
        ),
      );
    const wanted = asSent(value);
    const place =
      places.find(
        ({ sent }) => sent != null && asSent((sent as Record<string, unknown>)[property]) === wanted,
      ) ?? places[0];
    return new ValidationError(issuesOf(errors as TheirError[], place?.path ?? []), { cause: error });
  };
}
