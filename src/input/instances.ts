import type { Key } from "../rules/issue.js";
import { isRecord } from "../rules/leaf-types.js";
import type { Instantiate, TypeSpec } from "../rules/spec.js";
import type { Class } from "./declare/store.js";

type Values = Record<string, unknown>;
type HasFailed = Parameters<Instantiate>[1];

/** The instances that rules have seen, by the values that they were made from and by class. */
const seen = new WeakMap<object, Map<unknown, { readonly instance: Values; readonly from: Values }>>();
/** Each instance's own properties before any rule saw it. */
const untouched = new WeakMap<object, Values>();

/** A program with no validator of its own never has anything to carry. */
let hasBeenSeen = false;

const nothingFailed = (): boolean => false;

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
  return type.spec().instantiate?.(value, nothingFailed) ?? value;
}

/**
 * Makes instances as TypeGraphQL does: by the constructor, and then by assignment, so that initialisers and setters run.
 * While nothing has failed, an object's rules share one.
 */
export function instantiator(target: Class, types: ReadonlyMap<string, TypeSpec>): Instantiate {
  const names = [...types.keys()];
  return (values, hasFailed, own) => {
    const isWhole = !names.some((name) => hasFailed(name));
    const known = isWhole ? seen.get(values)?.get(target) : undefined;
    if (known && names.every((name) => known.from[name] === values[name])) return known.instance;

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
    untouched.set(instance, { ...instance });
    // Only an object that has rules of its own is this request's copy. Any other may be a default, which all share.
    if (isWhole && hasFailed !== nothingFailed) {
      const byClass = seen.get(values) ?? new Map<unknown, { instance: Values; from: Values }>();
      hasBeenSeen = true;
      seen.set(values, byClass.set(target, { instance, from: { ...values } }));
    }
    return instance;
  };
}

/** Repeats on the resolver's instance, at every depth, what validators have assigned to the one that they saw. */
export function carryAssignments(values: unknown, theirs: unknown): void {
  if (!hasBeenSeen) return;
  // TypeGraphQL hands a scalar's value on as it is.
  if (values === theirs || typeof values !== "object" || typeof theirs !== "object" || !values || !theirs)
    return;
  const source = seen.get(values)?.get(theirs.constructor)?.instance ?? (values as Values);
  const before = untouched.get(source);
  for (const name in source) {
    if (before && !Object.is(source[name], before[name])) (theirs as Values)[name] = source[name];
    else carryAssignments(source[name], (theirs as Values)[name]);
  }
}
