import { ReferenceKind } from "@mikro-orm/core";
import { methodRules, type MethodRule } from "../../input/declare/method-decorators.js";
import type { Purpose } from "../../input/declare/records.js";
import type { Class } from "../../input/declare/store.js";
import { declaredConstraints } from "../constraints/constraint.js";
import {
  declaredMappedBy,
  declaredPivot,
  declaredProps,
  declaredTarget,
  type DeclaredProp,
} from "../orm/declared.js";

const rootsOf = ({ reads }: MethodRule): string[] => reads.map((read) => read.split(".")[0] ?? "");

function rulesFor(entity: Class, purpose: Purpose): MethodRule[] {
  return methodRules(entity).filter(({ on }) => on?.includes(purpose) !== false);
}

function codesAt({ codes = [] }: MethodRule, roots: readonly string[], property: string): readonly string[] {
  if (!Array.isArray(codes)) return (codes as Record<string, readonly string[] | undefined>)[property] ?? [];
  return roots.includes(property) ? (codes as string[]) : [];
}

/** Whether the relation's target has a limit that rows of this entity count towards. */
function joinsCapacity(entity: Class, prop: DeclaredProp): boolean {
  const target = declaredTarget(entity, prop);
  if (!target) return false;
  return declaredConstraints.all(target).some(({ property = "", published }) => {
    const collection = declaredProps(target).get(property);
    if (!collection || !published?.("create")[property]?.includes("FULL")) return false;
    const isChild =
      declaredTarget(target, collection) === entity && declaredMappedBy(collection) === prop.name;
    const isInverse = prop.kind === ReferenceKind.MANY_TO_MANY && declaredMappedBy(prop) === property;
    return isChild || isInverse || declaredPivot(collection) === entity;
  });
}

/** The codes that an entity can give at a property by rules that need the database, or that are its own code. */
export function codesOfProperty(entity: Class, property: string, purpose: Purpose): string[] {
  const prop = declaredProps(entity).get(property);
  if (!prop) return [];
  const isToOne = prop.kind === ReferenceKind.MANY_TO_ONE || prop.kind === ReferenceKind.ONE_TO_ONE;
  return [
    ...(isToOne ? ["NOT_FOUND"] : []),
    ...(prop.unique || (prop.primary && purpose === "create") || prop.kind === ReferenceKind.ONE_TO_ONE
      ? ["TAKEN"]
      : []),
    ...declaredConstraints
      .all(entity)
      .toReversed()
      .flatMap(({ published }) => published?.(purpose)[property] ?? []),
    ...rulesFor(entity, purpose).flatMap((rule) => codesAt(rule, rootsOf(rule), property)),
    ...((isToOne || prop.kind === ReferenceKind.MANY_TO_MANY) && joinsCapacity(entity, prop) ? ["FULL"] : []),
  ];
}

/** The same for an input as a whole that has these properties. A method that names no codes goes by its name. */
export function codesOfEntity(entity: Class, properties: readonly string[], purpose: Purpose): string[] {
  const ofMethods = rulesFor(entity, purpose).flatMap((rule) => {
    const roots = rootsOf(rule);
    if (roots.length > 0 && !roots.some((root) => properties.includes(root))) return [];
    if (!rule.codes) return rule.method;
    return Array.isArray(rule.codes) && roots.length === 0 ? (rule.codes as string[]) : codesAt(rule, [], "");
  });
  return [
    ...declaredConstraints.all(entity).flatMap(({ published }) => published?.(purpose)[""] ?? []),
    ...ofMethods,
  ];
}
