import { toCheck } from "../rules/checks.js";
import { isRecord } from "../rules/leaf-types.js";
import type { Instantiate, TypeSpec, ValueRule } from "../rules/spec.js";
import type { Key } from "../rules/issue.js";
import { readClassValidator } from "./declare/class-validator-metadata.js";
import { accessorOf, decoratedProperties, readAcross, readProperty } from "./declare/read-class.js";
import { ownMetadata } from "./declare/records.js";
import { lineage, type Class, type Declaration, type DeclaredField } from "./declare/store.js";
import type { ClassRules } from "./schema-specs.js";

type Values = Record<string, unknown>;
type HasFailed = Parameters<Instantiate>[1];

/** The value as a resolver gets it, with its objects as instances. An item that has failed stays as it is. */
export function converted(
  value: unknown,
  type: TypeSpec,
  path: [Key, ...Key[]],
  hasFailed: HasFailed,
): unknown {
  if (type.kind === "List" && Array.isArray(value))
    return value.map((item, index) => converted(item, type.of, [...path, index], hasFailed));
  if (type.kind !== "Object" || !isRecord(value) || hasFailed(...path)) return value;
  return type.spec().instantiate?.(value, () => false) ?? value;
}

/** As TypeGraphQL makes it: by the constructor, and then by assignment, so that initialisers and setters run. */
function instanceOf(target: Class, types: ReadonlyMap<string, TypeSpec>): Instantiate {
  return (values, hasFailed, own) => {
    const instance = new (target as new () => Values)();
    for (const name of Object.keys(instance))
      if (instance[name] === undefined) Reflect.deleteProperty(instance, name);
    for (const [name, type] of types) {
      if (!Object.hasOwn(values, name) || values[name] === undefined || (hasFailed(name) && name !== own))
        continue;
      const value = converted(values[name], type, [name], hasFailed);
      // No setter may see what has failed.
      if (hasFailed(name)) Object.defineProperty(instance, name, { value, enumerable: true });
      else instance[name] = value;
    }
    return instance;
  };
}

/** A rule with a condition waits for the instance, and judges what that has. */
const onInstance = (rules: readonly ValueRule[] = []): ValueRule[] =>
  rules.map((rule) => ({ when: () => true, ...rule }));

const UNKNOWN: TypeSpec = { kind: "Any", parse: (value) => value };

/** A property that is no field. Our own decorators count on a getter only: an entity may have them on any column. */
function computedField(target: Class, property: string, withClassValidator: boolean): DeclaredField {
  const isDecorated = lineage(target)
    .flatMap(ownMetadata)
    .filter(({ propertyName }) => withClassValidator && propertyName === property);
  const { rules, when } = accessorOf(target, property)
    ? readProperty(target, property, UNKNOWN, "create", withClassValidator)
    : readClassValidator(isDecorated, isDecorated, UNKNOWN);
  return { type: UNKNOWN, when, rules: onInstance(rules) };
}

/** The rules of an input or `@ArgsType` class whose fields have these types. */
export function classRules(
  target: Class,
  types: ReadonlyMap<string, TypeSpec>,
  withClassValidator: boolean,
): ClassRules {
  const computed = decoratedProperties(target)
    .filter((property) => !types.has(property))
    .map((property) => [property, computedField(target, property, withClassValidator)] as const)
    .filter(([, { rules }]) => rules?.length);
  const across = readAcross(target);
  return {
    ...across,
    field: (name, type): Declaration => {
      const declared = readProperty(target, name, type, "create", withClassValidator);
      return accessorOf(target, name) ? { ...declared, rules: onInstance(declared.rules) } : declared;
    },
    computed: Object.fromEntries(computed),
    serverChecks: [
      ...across.serverChecks,
      ...computed.flatMap(([, { rules = [] }]) => rules.map((rule) => toCheck(rule).problem.code)),
    ],
    prototype: target.prototype as object,
    instantiate: instanceOf(target, types),
  };
}
