import type { ResolverData } from "type-graphql";
import { declareAcross, type NamedRule } from "./records.js";
import { ClassRecords, type Class } from "./store.js";

/** What is being done to a row. */
export type Operation = "create" | "update" | "delete";

export interface RuleOptions {
  readonly on?: readonly Operation[];
  /** What it can report, for derived inputs to list as the server's: at each field that it reads, or by property. */
  readonly codes?: readonly string[] | Readonly<Record<string, readonly string[]>>;
}

export interface MethodRule {
  readonly method: string;
  readonly reads: readonly string[];
  readonly on: readonly Operation[] | undefined;
  readonly codes: RuleOptions["codes"];
  /** Whether it is declared `async`. That is noted at once, because an ORM may wrap the method later. */
  readonly isAsync: boolean;
}

const rules = new ClassRecords<MethodRule>();

/**
 * Makes a method a rule across fields. It may be async, and is skipped when a field in `reads` has failed.
 *
 * On an entity it runs when a field in `reads` changes. There, a read such as `"venue.capacity"` loads and locks
 * the related row, and `on` chooses the operations, which are create and update unless given.
 */
export function Rule(reads: readonly string[], options: RuleOptions = {}): MethodDecorator {
  return (prototype, method) => {
    const isAsync = Object.prototype.toString.call(Reflect.get(prototype, method)).includes("Async");
    const name = String(method);
    rules.add(prototype, { method: name, reads, on: options.on, codes: options.codes, isAsync });
    const check: NamedRule["check"] = (object, scope) => {
      // A class that has only had its records copied lacks the methods.
      const self =
        name in object
          ? object
          : (Object.create(prototype, Object.getOwnPropertyDescriptors(object)) as object);
      return callRule(self, { method: name }, scope);
    };
    const rule = { name, reads, check, isForEntities: options.on !== undefined };
    declareAcross(prototype.constructor, { fields: reads, of: () => ({ rules: [rule] }) });
  };
}

/** A class's rules across fields. One that a subclass declares again counts once. */
export function methodRules(target: Class): MethodRule[] {
  return [...new Map(rules.all(target).map((rule) => [rule.method, rule])).values()];
}

export function callRule(object: object, { method }: { readonly method: string }, scope: object): unknown {
  return (Reflect.get(object, method) as (scope: object) => unknown).call(object, scope);
}

export type GroupChooser<Context extends object = object> = (
  data: ResolverData<Context>,
) => readonly string[];

export const groupChoosers = new ClassRecords<{ method: string | symbol; choose: GroupChooser }>();

/** Turns on class-validator groups for a resolver method's arguments. The function sees them unvalidated. */
export function Groups<Context extends object>(
  groups: readonly string[] | GroupChooser<Context>,
): MethodDecorator {
  return (prototype, method) => {
    const choose = typeof groups === "function" ? (groups as GroupChooser) : () => groups;
    groupChoosers.add(prototype, { method, choose });
  };
}
