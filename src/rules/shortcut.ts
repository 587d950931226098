import type { Check } from "./checks.js";
import type { DataRule, LeafType } from "./spec.js";
import { isStorable } from "./text.js";
import type { Step } from "./value-plan.js";

function bound(checks: readonly Check[], name: string, tightest: (...values: number[]) => number): number {
  return tightest(
    ...checks.flatMap(({ rule }) => (rule.name === name ? ((rule as DataRule).value as number) : [])),
  );
}

/** The checks other than these as one test, which may take the value's type for granted. */
function others(checks: readonly Check[], names: readonly string[]): ((value: never) => unknown) | undefined {
  const tests = checks.filter(({ rule }) => !names.includes(rule.name)).map(({ typedTest }) => typedTest);
  return tests.length > 1 ? (value) => tests.every((test) => test(value)) : tests[0];
}

/**
 * Lets a plainly valid text or number through with comparisons in place of calls, which halves a plan's time.
 * It never refuses: any other value goes to `full`, which has the verdict.
 */
export function withShortcut({ kind }: LeafType, checks: readonly Check[], full: Step): Step {
  // class-validator's tests may be slow, and would run twice on a value that fails.
  if (checks.some(({ rule }) => rule.name === "code")) return full;
  if (kind === "String" || kind === "ID") {
    // A code point is one or two units, and a lone unit is one.
    const least = 2 * bound(checks, "minLength", Math.max) - 1;
    const most = bound(checks, "maxLength", Math.min);
    const test = others(checks, ["minLength", "maxLength"]);
    return (sent, place, key) =>
      typeof sent === "string" &&
      sent.length >= least &&
      sent.length <= most &&
      isStorable(sent) &&
      (!test || test(sent as never))
        ? sent
        : full(sent, place, key);
  }
  if (kind !== "Int" && kind !== "Float") return full;
  if (checks.some(({ rule }) => typeof (rule as DataRule).value === "string")) return full;
  const [least, most] = [bound(checks, "min", Math.max), bound(checks, "max", Math.min)];
  const test = others(checks, ["min", "max"]);
  return (sent, place, key) =>
    typeof sent === "number" &&
    (sent | 0) === sent &&
    sent >= least &&
    sent <= most &&
    (!test || test(sent as never))
      ? sent
      : full(sent, place, key);
}
