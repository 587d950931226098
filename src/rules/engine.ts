import { assertionStep, orderStep } from "./assertions.js";
import { toCheck } from "./checks.js";
import { codeSteps } from "./code-rules.js";
import { roundDecimal } from "./decimal.js";
import { compilerOf, type Plan } from "./plan.js";
import type { ObjectSpec } from "./spec.js";
import type { Engine } from "./value-plan.js";

/**
 * Makes a compiler of plans for every kind of rule, which compiles each object once.
 * With `raw`, plans take values as they were sent. Without, they take what GraphQL has coerced.
 */
export function planCompiler({
  raw,
  fastPathOf,
}: Pick<Engine, "raw" | "fastPathOf">): (spec: ObjectSpec) => Plan {
  return compilerOf({ raw, fastPathOf, toCheck, round: roundDecimal, orderStep, assertionStep, codeSteps });
}
