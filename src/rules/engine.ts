import { assertionStep, orderStep } from "./assertions.js";
import { toCheck } from "./checks.js";
import { codeSteps } from "./code-rules.js";
import { roundDecimal } from "./decimal.js";
import { compilerOf, type Plan } from "./plan.js";
import type { ObjectSpec } from "./spec.js";

/**
 * Makes a compiler of plans for every kind of rule, which compiles each object once.
 * With `raw`, plans take values as they were sent. Without, they take what GraphQL has coerced.
 */
export function planCompiler({ raw }: { raw: boolean }): (spec: ObjectSpec) => Plan {
  return compilerOf({ raw, toCheck, round: roundDecimal, orderStep, assertionStep, codeSteps });
}
