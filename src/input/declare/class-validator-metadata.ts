import * as classValidator from "class-validator";
import { toCheck } from "../../rules/checks.js";
import type { Params } from "../../rules/issue.js";
import {
  isCustomScalar,
  type CodeRule,
  type FieldScope,
  type TypeSpec,
  type ValueRule,
} from "../../rules/spec.js";
import { translateBuiltIn } from "./class-validator-built-ins.js";
import { ownMetadata, type Metadata } from "./records.js";
import { combine, type Class, type Declaration } from "./store.js";

/** What your own class-validator validators are called with. */
export interface ValidatorArguments<Context = unknown> extends classValidator.ValidationArguments {
  /** The request's GraphQL context. */
  readonly context: Context;
}

type Constraint = ReturnType<classValidator.MetadataStorage["getTargetValidatorConstraints"]>[number];

const storage = classValidator.getMetadataStorage();

function constraintsOf(metadata: Metadata): unknown[] {
  return (metadata.constraints as unknown[] | undefined) ?? [];
}

function argumentsOf(metadata: Metadata, scope?: FieldScope): ValidatorArguments {
  const own = scope?.object.constructor;
  return {
    targetName: (typeof own === "function" && own !== Object ? own : (metadata.target as Class)).name,
    property: scope?.field ?? metadata.propertyName,
    constraints: metadata.constraints,
    object: scope?.object ?? {},
    value: scope?.object[scope.field],
    context: scope?.context,
  };
}

/** Fills in class-validator's tokens. `$value` is never the value: no message repeats submitted text. */
function fillTokens(text: string, metadata: Metadata): string {
  return text.replace(/\$(constraint(\d+)|property|target|value)/g, (_, token: string, index?: string) => {
    if (index) return [constraintsOf(metadata)[Number(index) - 1]].flat().join(", ");
    if (token === "value") return "the value";
    return token === "property" ? metadata.propertyName : (metadata.target as Class).name;
  });
}

const DECORATORS = new Map(
  Object.entries(classValidator)
    .filter(([name, value]) => /^[A-Z][a-z]/.test(name) && typeof value === "function")
    .map(([name, value]) => [name === "Length" ? "islength" : name.toLowerCase(), value]),
) as Map<string, (...constraints: unknown[]) => PropertyDecorator>;

/** A user's validator may have a built-in's name, so it counts as built in only if it has its message too. */
function isBuiltIn(metadata: Metadata, constraint: Constraint): boolean {
  const decorator = DECORATORS.get(constraint.name.toLowerCase());
  if (!decorator || metadata.constraintCls.name !== "CustomConstraint") return false;
  class Probe {
    value: unknown;
  }
  const messageOf = ({ instance }: Constraint): string =>
    instance.defaultMessage?.(argumentsOf(metadata)) ?? "";
  try {
    decorator(...constraintsOf(metadata))(Probe.prototype, "value");
    const [original] = ownMetadata(Probe).flatMap((probe) =>
      storage.getTargetValidatorConstraints(probe.constraintCls),
    );
    return (
      original !== undefined && messageOf(constraint).replace("each value in ", "") === messageOf(original)
    );
  } catch {
    return false;
  }
}

/** The code for a validator of this name. */
export function codeOf(name: string): string {
  return name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/\W+/g, "_")
    .toUpperCase();
}

function usersRule(metadata: Metadata, constraint: Constraint): CodeRule {
  const name = constraint.name || "INVALID";
  const prototype = constraint.target.prototype as { validate?: unknown };
  const isAsync = constraint.async || Object.prototype.toString.call(prototype.validate).includes("Async");
  return {
    name: "code",
    code: codeOf(name),
    stage: isAsync ? "async" : "custom",
    test: (value, scope) => constraint.instance.validate(value, argumentsOf(metadata, scope)),
    defaultMessage: (_, scope) => {
      const text = constraint.instance.defaultMessage?.(argumentsOf(metadata, scope));
      return text ? fillTokens(text, metadata) : undefined;
    },
  };
}

export const EVERY_GROUP: readonly string[] = Object.freeze([]);

/** Ungrouped rules always hold, and grouped ones only while one of their groups is on. */
function inGroups({ groups, always }: Metadata): ((scope: FieldScope) => boolean) | undefined {
  const names = (groups as string[] | undefined) ?? [];
  return always || names.length === 0
    ? undefined
    : (scope) => scope.groups === EVERY_GROUP || names.some((name) => scope.groups.includes(name));
}

function optionsOf(metadata: Metadata): Partial<ValueRule> {
  const { validateIf, each } = metadata;
  const message = metadata.message as Metadata["message"] | undefined;
  const { code, params } = (metadata.context ?? {}) as { code?: unknown; params?: Params };
  const grouped = inGroups(metadata);
  const when = (scope: FieldScope): boolean =>
    grouped?.(scope) !== false &&
    (!validateIf || Boolean(validateIf(scope.object, scope.object[scope.field]) as unknown));
  return {
    ...(each && { each }),
    ...(typeof code === "string" && { code }),
    ...(params && { params }),
    ...((grouped ?? validateIf) && { when }),
    ...(message && {
      message:
        typeof message === "string"
          ? fillTokens(message, metadata)
          : (_: unknown, scope: FieldScope) => fillTokens(message(argumentsOf(metadata, scope)), metadata),
    }),
  };
}

const isCondition = ({ type }: Metadata): boolean =>
  type === classValidator.ValidationTypes.CONDITIONAL_VALIDATION;

/** The conditions that a decorator records, as source text. */
function conditionsOf(decorator: PropertyDecorator): string[] {
  class Probe {
    value: unknown;
  }
  decorator(Probe.prototype, "value");
  return ownMetadata(Probe).map((metadata) => String(constraintsOf(metadata)[0]));
}

// Before 0.14.2, nothing but its function tells @IsOptional from @ValidateIf.
const OPTIONAL = conditionsOf(classValidator.IsOptional());
const isOptional = (metadata: Metadata): boolean =>
  isCondition(metadata) && OPTIONAL.includes(String(constraintsOf(metadata)[0]));

/** The constraint itself as the judge of a custom scalar's value, which may be a promise, an array, a set or a map. */
function onAnyValue(
  metadata: Metadata,
  constraint: Constraint,
  like: ValueRule,
  isAwaited: boolean,
): CodeRule {
  const judge = (value: unknown, scope: FieldScope): unknown => {
    if (value == null) return metadata.type !== classValidator.ValidationTypes.IS_DEFINED;
    const isList = metadata.each && (Array.isArray(value) || value instanceof Set || value instanceof Map);
    const args = { ...argumentsOf(metadata, scope), value };
    const verdicts = (isList ? [...(value as unknown[]).values()] : [value]).map((item) =>
      constraint.instance.validate(item, args),
    );
    if (!verdicts.some((verdict) => verdict instanceof Promise)) return verdicts.every(Boolean);
    return Promise.all(verdicts.map((verdict) => Promise.resolve(verdict))).then((all) => all.every(Boolean));
  };
  const { code, params } = toCheck(like).problem;
  return {
    name: "code",
    code,
    params,
    defaultMessage: like.name === "code" ? like.defaultMessage : undefined,
    stage: isAwaited || constraint.async ? "async" : "custom",
    test: (value, scope) =>
      isAwaited && value instanceof Promise
        ? value.then((result) => judge(result, scope))
        : judge(value, scope),
  };
}

/** One class's class-validator decorators on one property, in the order written. `all` has the inherited too. */
export function readClassValidator(
  own: readonly Metadata[],
  all: readonly Metadata[],
  type: TypeSpec,
): Declaration {
  const flags = {
    optional: all.some(isOptional),
    conditional: all.some((metadata) => isCondition(metadata) && !isOptional(metadata)),
  };
  const declarationOf = (metadata: Metadata): Declaration => {
    if (isOptional(metadata)) return {};
    if (isCondition(metadata)) {
      const condition = constraintsOf(metadata)[0] as (object: object, value: unknown) => unknown;
      const grouped = inGroups(metadata);
      return {
        when: (scope) =>
          grouped?.(scope) === false || Boolean(condition(scope.object, scope.object[scope.field])),
      };
    }
    const constraints = storage.getTargetValidatorConstraints(metadata.constraintCls);
    if (metadata.type === classValidator.ValidationTypes.CUSTOM_VALIDATION && constraints.length === 0) {
      throw new Error("its validator class lacks @ValidatorConstraint(), so it would never run");
    }
    const options = optionsOf(metadata);
    const isAwaited = all.some((other) => other.type === classValidator.ValidationTypes.PROMISE_VALIDATION);
    const rules = constraints.flatMap((constraint): ValueRule[] => {
      const translated = isBuiltIn(metadata, constraint)
        ? translateBuiltIn({
            ...flags,
            name: constraint.name,
            each: metadata.each && type.kind === "List",
            constraints: constraintsOf(metadata),
            type: metadata.each && type.kind === "List" ? type.of : type,
            validate: builtInTest(metadata, constraint),
          })
        : [usersRule(metadata, constraint)];
      const last = translated.at(-1);
      const looksInside = isAwaited || metadata.each || constraint.name === "arrayUnique";
      const presence = translated.filter(({ name }) => name === "required");
      if (!last || !looksInside || !isCustomScalar(type)) {
        // Under `each`, class-validator judges a missing list as if it were an item.
        const ofList =
          metadata.each && type.kind === "List" && constraint.name === "isDefined" ? presence : [];
        return [
          ...translated.map((rule) => ({ ...rule, ...options }) as ValueRule),
          ...ofList.map((rule) => ({ ...rule, ...options, each: false }) as ValueRule),
        ];
      }
      return [...presence, onAnyValue(metadata, constraint, last, isAwaited)].map(
        (rule) => ({ ...rule, ...options, each: false }) as ValueRule,
      );
    });
    return { rules };
  };
  return own.toReversed().map(declarationOf).reduce(combine, {});
}

function builtInTest(metadata: Metadata, { instance }: Constraint): (value: unknown) => boolean {
  const args = argumentsOf(metadata);
  return (value) => Boolean(instance.validate(value, args));
}
