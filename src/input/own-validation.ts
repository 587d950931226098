import { validate, type ValidatorOptions } from "class-validator";
import type { BuildSchemaOptions, ResolverData } from "type-graphql";
import type { Key } from "../rules/issue.js";
import { ValidationError } from "../rules/validation-error.js";
import { issuesOf } from "./declare/class-validator-errors.js";
import { carryAssignments } from "./instances.js";
import type { Argument } from "./type-graphql-metadata.js";

type Settings = BuildSchemaOptions["validate"];

/** Whether class-validator gives other verdicts under these options, so that only it can follow them. */
function changesVerdicts(options: Settings): boolean {
  if (typeof options !== "object") return false;
  const { groups = [], whitelist, forbidUnknownValues, skipMissingProperties } = options;
  return (
    groups.length > 0 || whitelist === true || forbidUnknownValues === true || skipMissingProperties === false
  );
}

/** Whether class-validator's decorators are ours to enforce on the argument, under the schema's `validate`. */
export function isOurs({ validateSettings }: Argument, ofSchema: Settings): boolean {
  return validateSettings === undefined && !changesVerdicts(ofSchema);
}

/** Runs class-validator as TypeGraphQL would. */
async function runClassValidator(value: unknown, path: Key[], settings: readonly Settings[]): Promise<void> {
  const given = Object.assign({}, ...settings.filter((one) => typeof one === "object")) as ValidatorOptions;
  const options = {
    ...given,
    skipMissingProperties: given.skipMissingProperties !== false,
    forbidUnknownValues: given.forbidUnknownValues === true,
  };
  const judge = async (item: unknown, at: Key[]): Promise<ReturnType<typeof issuesOf>> =>
    typeof item === "object" && item !== null ? issuesOf(await validate(item, options), at) : [];
  const judged = Array.isArray(value)
    ? value.map((item, index) => judge(item, [...path, index]))
    : [judge(value, path)];
  const issues = (await Promise.all(judged)).flat();
  if (issues.length > 0) throw new ValidationError(issues);
}

/**
 * TypeGraphQL's `validateFn`, which it calls with each argument's instance just before the resolver. It does not say
 * which argument that is, but goes through them in order, less those that have a function of their own.
 */
export function lastLook(
  { validate: ofSchema, validateFn }: BuildSchemaOptions,
  argumentsOf: (data: ResolverData) => readonly Argument[],
): NonNullable<BuildSchemaOptions["validateFn"]> {
  const turns = new WeakMap<object, number>();
  return (value, type, data) => {
    const all = argumentsOf(data).filter((argument) => !argument.validateFn);
    const turn = turns.get(data) ?? 0;
    if (all.length > 1) turns.set(data, turn + 1);
    const argument = all[turn % all.length];
    const path = argument?.kind === "arg" ? [argument.name] : [];
    carryAssignments(path[0] === undefined ? data.args : data.args[path[0]], value);
    if (validateFn) return validateFn(value, type, data);
    if (!argument || isOurs(argument, ofSchema) || argument.validateSettings === false) return undefined;
    return runClassValidator(value, path, [ofSchema, argument.validateSettings]);
  };
}
