import { getMetadataStorage, validate, type ValidationError } from "class-validator";
import { toCheck } from "../../rules/checks.js";
import { parsePath, type Issue, type Key, type Problem } from "../../rules/issue.js";
import type { CodeRule, FieldScope } from "../../rules/spec.js";
import { codeOf, EVERY_GROUP, readClassValidator } from "./class-validator-metadata.js";
import type { Metadata } from "./records.js";

const storage = getMetadataStorage();

function metadataOf(value: unknown): Metadata[] {
  const type: unknown = Object(value) === value && (value as object).constructor;
  return typeof type === "function" ? storage.getTargetValidationMetadatas(type, "", false, false) : [];
}

const OWN_CODES: Readonly<Record<string, string | undefined>> = {
  whitelistValidation: "UNKNOWN_FIELD",
  nestedValidation: "INVALID_TYPE",
  unknownValue: "INVALID_TYPE",
};

/** What we would have reported for the constraint of this name. */
function problemOf(error: ValidationError, name: string, text: string): Problem {
  const value: unknown = error.value;
  const metadata = metadataOf(error.target).find(
    ({ propertyName, constraintCls }) =>
      propertyName === error.property &&
      storage.getTargetValidatorConstraints(constraintCls).some((known) => known.name === name),
  );
  if (value == null && "value" in error)
    return { code: "REQUIRED", message: metadata?.message ? text : undefined };
  const checks = (metadata ? (readClassValidator([metadata], [], { kind: "Any" }).rules ?? []) : []).map(
    (rule) => toCheck(rule),
  );
  // @Length is two of our rules.
  const check =
    checks.find(
      ({ rule, typedTest }) =>
        rule.name === "minLength" && typeof value === "string" && !typedTest(value as never),
    ) ?? checks.at(-1);
  return {
    ...(check?.problem ?? { code: OWN_CODES[name] ?? codeOf(name) }),
    message: metadata?.message ? text : undefined,
    defaultMessage: text,
  };
}

/** class-validator's errors as issues. */
export function issuesOf(errors: readonly ValidationError[], path: readonly Key[]): Issue[] {
  return errors.flatMap((error) => {
    const own = [...path, ...parsePath(error.property)];
    return [
      ...Object.entries(error.constraints ?? {}).map(([name, text]) => ({
        ...problemOf(error, name, text),
        path: own,
      })),
      ...issuesOf(error.children ?? [], own),
    ];
  });
}

/**
 * Has class-validator judge what a custom scalar gives, by the decorators of that value's own class. TypeGraphQL does
 * that for every argument. For a field, `@ValidateNested` asks for it, and then anything but an object is refused.
 */
export function insideScalar({
  isDeclared,
  isAwaited = false,
}: {
  isDeclared: boolean;
  isAwaited?: boolean;
}): CodeRule {
  const visit = (value: unknown, path: Key[], scope: FieldScope): Promise<void>[] => {
    if (Array.isArray(value) || value instanceof Set || value instanceof Map)
      return [...(value as unknown[]).values()].flatMap((item, index) =>
        visit(item, [...path, index], scope),
      );
    if (isDeclared && value != null && typeof value !== "object")
      scope.report({ code: "INVALID_TYPE" }, ...path);
    if (metadataOf(value).length === 0) return [];
    const options = {
      skipMissingProperties: true,
      forbidUnknownValues: false,
      always: true,
      strictGroups: scope.groups !== EVERY_GROUP,
    };
    const judged = validate(value as object, { ...options, groups: [...scope.groups] }).then((errors) => {
      for (const issue of issuesOf(errors, path)) scope.report(issue, ...issue.path);
    });
    return [judged];
  };
  const judge = (value: unknown, scope: FieldScope): unknown => {
    const running = visit(value, [scope.field], scope);
    return running.length === 0 || Promise.all(running);
  };
  return {
    name: "code",
    code: "INVALID",
    stage: "async",
    isUnlisted: !isDeclared,
    test: (value, scope) =>
      isAwaited && value instanceof Promise
        ? value.then((result) => judge(result, scope))
        : judge(value, scope),
  };
}
