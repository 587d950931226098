import { ValidationTypes } from "class-validator";
import { innerType, isCustomScalar, type TypeSpec, type ValueRule } from "../../rules/spec.js";
import { insideScalar } from "./class-validator-errors.js";
import { readClassValidator } from "./class-validator-metadata.js";
import { contradict } from "./mistakes.js";
import {
  acrossOf,
  origins,
  ownDeclarations,
  ownMetadata,
  type NamedRule,
  type Purpose,
  type RulesAcross,
} from "./records.js";
import { combine, lineage, type Class, type Declaration } from "./store.js";

/** Rules of which a field can have many, so that a subclass adds to them. It replaces the others. */
const CUMULATIVE: readonly ValueRule["name"][] = ["code", "pattern", "contains", "notContains"];

/** Everything that decorators say about a property, with what it inherits. */
export function readProperty(
  target: Class,
  property: string,
  type: TypeSpec,
  purpose: Purpose = "create",
  withClassValidator = true,
): Declaration {
  const classes = lineage(target).map((ancestor) => ({
    ours: ownDeclarations(ancestor).filter((record) => record.property === property),
    theirs: ownMetadata(ancestor).filter(
      (metadata) => withClassValidator && metadata.propertyName === property,
    ),
  }));
  const all = classes.flatMap(({ theirs }) => theirs);
  const ofEntity = origins.all(target).at(-1)?.(property, purpose);
  const has = (kind: string): boolean => all.some((metadata) => metadata.type === kind);
  const isNested = isCustomScalar(innerType(type)) && has(ValidationTypes.NESTED_VALIDATION);
  const inside = isNested
    ? [insideScalar({ isDeclared: true, isAwaited: has(ValidationTypes.PROMISE_VALIDATION) })]
    : [];
  return classes.reduce(
    (inherited: Declaration, { ours, theirs }) => {
      const own = ours
        .toReversed()
        .map(({ declaration }) =>
          typeof declaration === "function" ? declaration(type, purpose) : declaration,
        )
        .reduce(combine, readClassValidator(theirs, all, type));
      const replaced = ({ name, code }: ValueRule): boolean =>
        (own.rules ?? []).some(
          (rule) =>
            rule.name === name &&
            (name === "code" ? rule.code === code && !rule.params : !CUMULATIVE.includes(name)),
        );
      const isKept = (rule: ValueRule): boolean =>
        !replaced(rule) && !own.rules?.some((other) => contradict(rule, other) || contradict(other, rule));
      return combine({ ...inherited, rules: inherited.rules?.filter(isKept) }, own);
    },
    combine(ofEntity ?? {}, { rules: inside }),
  );
}

/** The getter and setter of a class's property, if it has any. */
export function accessorOf(target: Class, property: string): PropertyDescriptor | undefined {
  const descriptor = lineage(target)
    .map((ancestor) => Object.getOwnPropertyDescriptor(ancestor.prototype, property))
    .findLast(Boolean);
  return descriptor && !("value" in descriptor) ? descriptor : undefined;
}

/** The properties that have any rule or normaliser. */
export function decoratedProperties(target: Class): string[] {
  const ours = lineage(target).flatMap((ancestor) =>
    ownDeclarations(ancestor).map(({ property }) => property),
  );
  const theirs = lineage(target).flatMap((ancestor) =>
    ownMetadata(ancestor).map(({ propertyName }) => propertyName),
  );
  return [...new Set([...ours, ...theirs])];
}

/** The rules across the fields of an input, `@ArgsType` or embeddable class. */
export function readAcross(target: Class): Required<RulesAcross> {
  const all = acrossOf(target).map((across) => across.of("create"));
  // A method that a subclass declares again counts once.
  const rules = new Map<string, NamedRule>(
    all.flatMap((one) => one.rules ?? []).map((rule) => [rule.name, rule]),
  );
  for (const { name, isForEntities } of rules.values())
    if (isForEntities) throw new Error(`the rule ${name}() has "on", which is for entities only`);
  return {
    assertions: all.flatMap(({ assertions = [] }) => assertions),
    rules: [...rules.values()],
    serverChecks: all.flatMap(({ serverChecks = [] }) => serverChecks),
  };
}
