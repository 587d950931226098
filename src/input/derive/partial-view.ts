import { toCheck } from "../../rules/checks.js";
import { skipRule } from "../../rules/code-rules.js";
import type { CodeRule, FieldScope, ValueRule } from "../../rules/spec.js";
import { isLate } from "../../rules/value-plan.js";
import type { Declaration } from "../declare/store.js";

type Values = Record<string, unknown>;

/** The object, with a read of anything that it cannot speak for ending the rule. */
export function partialView(object: Values, isUnknown: (name: string) => boolean): Values {
  return new Proxy(object, {
    get: (target, name, view: Values) => {
      if (typeof name === "string" && !Object.hasOwn(target, name) && isUnknown(name)) skipRule();
      return Reflect.get(target, name, view) as unknown;
    },
  });
}

/** The same rules, for an input that has only a part of the object that they were written for. */
export function onPartialView(declaration: Declaration, isUnknown: (name: string) => boolean): Declaration {
  const narrowed = (scope: FieldScope): FieldScope => ({
    ...scope,
    object: partialView(scope.object, isUnknown),
  });
  const condition = (when: ValueRule["when"]): ValueRule["when"] =>
    when && ((scope) => when(narrowed(scope)));
  const adapt = (rule: ValueRule): ValueRule => {
    if (!isLate(toCheck(rule))) return rule;
    const when = condition(rule.when);
    if (rule.name !== "code") return { ...rule, when };
    const test: CodeRule["test"] = (value, scope) => rule.test(value, narrowed(scope));
    return { ...rule, when, test };
  };
  return { ...declaration, when: condition(declaration.when), rules: declaration.rules?.map(adapt) };
}
