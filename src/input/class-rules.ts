import { toCheck } from "../rules/checks.js";
import type { TypeSpec, ValueRule } from "../rules/spec.js";
import { readClassValidator } from "./declare/class-validator-metadata.js";
import { accessorOf, decoratedProperties, readAcross, readProperty } from "./declare/read-class.js";
import { ownMetadata } from "./declare/records.js";
import { lineage, type Class, type DeclaredField } from "./declare/store.js";
import { instantiator } from "./instances.js";
import type { ClassRules } from "./schema-specs.js";

/** A rule with a condition waits for the instance, and judges what that has. */
const onInstance = (rules: readonly ValueRule[] = []): ValueRule[] =>
  rules.map((rule) => ({ when: () => true, ...rule }));

const UNKNOWN: TypeSpec = { kind: "Any", parse: (value) => value };

/**
 * A property that is no field, or one whose setter may make anything of its value. Our own decorators count here only
 * on a getter that is no field: an entity may have them on any column.
 */
function computedField(
  target: Class,
  property: string,
  isField: boolean,
  withClassValidator: boolean,
): DeclaredField {
  const isDecorated = lineage(target)
    .flatMap(ownMetadata)
    .filter(({ propertyName }) => withClassValidator && propertyName === property);
  const { rules, when } =
    accessorOf(target, property) && !isField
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
    .filter((property) => !types.has(property) || accessorOf(target, property))
    .map(
      (property) =>
        [property, computedField(target, property, types.has(property), withClassValidator)] as const,
    )
    .filter(([, { rules }]) => rules?.length);
  const across = readAcross(target);
  return {
    ...across,
    field: (name, type) =>
      readProperty(target, name, type, "create", withClassValidator && !accessorOf(target, name)),
    computed: Object.fromEntries(computed),
    serverChecks: [
      ...across.serverChecks,
      ...computed.flatMap(([, { rules = [] }]) => rules.map((rule) => toCheck(rule).problem.code)),
    ],
    prototype: target.prototype as object,
    instantiate: instantiator(target, types),
  };
}
