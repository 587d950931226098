import type { ObjectRule, TypeSpec, ValueRule } from "../../rules/spec.js";
import { ownMetadata, readClassValidator } from "./class-validator-metadata.js";
import { callRule, methodRules } from "./method-decorators.js";
import { combine, declarations, lineage, type Class, type Declaration } from "./store.js";

/** Rules of which a field can have many, so that a subclass adds to them. It replaces the others. */
const CUMULATIVE: readonly ValueRule["name"][] = ["code", "pattern", "contains", "notContains"];

/** Everything that decorators say about a property, with what it inherits. */
export function readProperty(target: Class, property: string, type: TypeSpec): Declaration {
  const classes = lineage(target).map((ancestor) => ({
    ours: declarations.own(ancestor).filter((record) => record.property === property),
    theirs: ownMetadata(ancestor).filter((metadata) => metadata.propertyName === property),
  }));
  const all = classes.flatMap(({ theirs }) => theirs);
  return classes.reduce((inherited: Declaration, { ours, theirs }) => {
    const own = ours
      .toReversed()
      .map(({ declaration }) => declaration)
      .reduce(combine, readClassValidator(theirs, all, type));
    const replaced = ({ name, code }: ValueRule): boolean =>
      (own.rules ?? []).some(
        (rule) =>
          rule.name === name &&
          (name === "code" ? rule.code === code && !rule.params : !CUMULATIVE.includes(name)),
      );
    return combine({ ...inherited, rules: inherited.rules?.filter((rule) => !replaced(rule)) }, own);
  }, {});
}

/** The properties that have any rule or normaliser. */
export function decoratedProperties(target: Class): string[] {
  const theirs = lineage(target).flatMap((ancestor) =>
    ownMetadata(ancestor).map(({ propertyName }) => propertyName),
  );
  return [...new Set([...declarations.all(target).map(({ property }) => property), ...theirs])];
}

/** The `@Rule` methods of an input, `@ArgsType` or embeddable class. */
export function readObjectRules(target: Class): (ObjectRule & { readonly name: string })[] {
  return methodRules(target).map((rule) => {
    if (rule.on) throw new Error(`the rule ${rule.method}() has "on", which is for entities only`);
    return { name: rule.method, reads: rule.reads, check: (object, scope) => callRule(object, rule, scope) };
  });
}
