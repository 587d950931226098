import { STAGES, type Check } from "./checks.js";
import type { CodeSteps, CompiledField, LateStep } from "./late-rules.js";
import type { FastPath } from "./fast-path.js";
import type { Key, Problem } from "./issue.js";
import { isStorableJson, parserOf, typeProblem } from "./leaf-types.js";
import { normalizerOf, type Round } from "./normalizers.js";
import { Place } from "./place.js";
import type {
  Assertion,
  ColumnSpec,
  FieldScope,
  FieldSpec,
  LeafType,
  ObjectSpec,
  TypeSpec,
  ValueRule,
} from "./spec.js";
import { isStorable } from "./text.js";

/** Checks the value under `key` of `place`, and gives it back normalised. It never changes what it is given. */
export type Step = (value: unknown, place: Place, key: Key | undefined) => unknown;

/** What a compiler is made of. A browser's bundle goes without the parts that its rules do not need. */
export interface Engine {
  /** Whether values come as they were sent, so that types, defaults and unknown fields are still open. */
  readonly raw: boolean;
  readonly toCheck: (rule: ValueRule, column?: ColumnSpec) => Check;
  readonly fastPathOf?: (spec: ObjectSpec) => FastPath | undefined;
  readonly round?: Round;
  readonly orderStep?: (object: ObjectSpec, name: string) => LateStep;
  readonly assertionStep?: (object: ObjectSpec, assertion: Assertion) => LateStep;
  readonly codeSteps?: (object: ObjectSpec, fields: readonly CompiledField[]) => CodeSteps;
}

export interface Compiler extends Engine {
  readonly object: (spec: ObjectSpec) => Step;
}

/** A check, and how many lists down it applies. */
export interface PlacedCheck extends Check {
  readonly depth: number;
}

export const REQUIRED: Problem = { code: "REQUIRED" };
const INVALID_CHARACTER: Problem = { code: "INVALID_CHARACTER" };
// Checks that run with their value need no scope.
const NO_SCOPE = undefined as unknown as FieldScope;

function listDepth(type: TypeSpec): number {
  return type.kind === "List" ? 1 + listDepth(type.of) : 0;
}

/** A field's checks, cheapest stage first. */
export function placeChecks(
  { rules = [], type, column }: FieldSpec,
  toCheck: Engine["toCheck"],
): PlacedCheck[] {
  const leaf = listDepth(type);
  return rules
    .map((rule) => {
      const check = toCheck(rule, column);
      const whole = check.target === "list" || check.target === "any";
      return { ...check, depth: whole ? Math.min(leaf, rule.each ? 1 : 0) : leaf };
    })
    .sort((a, b) => a.stage - b.stage);
}

/** Whether the check runs users' code, which sees the whole object and so must wait for the other fields. */
export function isLate({ rule, stage }: Check): boolean {
  return rule.when !== undefined || typeof rule.message === "function" || stage >= STAGES.indexOf("custom");
}

function runChecks(checks: readonly Check[], value: unknown, place: Place, key: Key | undefined): number {
  let failedStage = STAGES.length;
  for (const check of checks) {
    if (check.stage > failedStage) break;
    if (!check.test(value, NO_SCOPE)) {
      place.report(check.problem, key);
      failedStage = check.stage;
    }
  }
  return failedStage;
}

/** Reports each item that repeats an earlier one, in the list at `path`. Items that have failed are left out. */
export function reportDuplicates(check: Check, items: unknown[], place: Place, path: Key[] = []): void {
  const { rule, identify, problem } = check;
  const by = rule.name === "uniqueItems" && rule.value !== true ? rule.value : undefined;
  const seen = new Set<unknown>();
  items.forEach((item, index) => {
    const at = [...path, index, ...(by === undefined ? [] : [by])] as [Key, ...Key[]];
    if (item == null || place.exhausted || place.hasFailed(...at)) return;
    const identity = identify?.(item);
    if (identity == null) return;
    if (seen.has(identity)) place.report(problem, ...at);
    seen.add(identity);
  });
}

function missingStep({ nonNull }: TypeSpec, checks: readonly Check[]): Step {
  const required = checks.find(({ rule }) => rule.name === "required")?.problem;
  const notNull = required ?? checks.find(({ rule }) => rule.name === "notNull")?.problem;
  return (value, place, key) => {
    const declared = place.run.bare ? undefined : value === null ? notNull : required;
    if (declared ?? nonNull) place.report(declared ?? REQUIRED, key);
    return value;
  };
}

function leafStep(
  type: LeafType,
  field: FieldSpec,
  checks: Check[],
  missing: Step,
  { raw, round }: Engine,
): Step {
  // A schema-first server may leave DateTime without a parser, so it is always checked here.
  const parse = raw || type.kind === "DateTime" ? parserOf(raw ? type : { kind: type.kind }) : undefined;
  const normalize = normalizerOf(field, round);
  return (sent, place, key) => {
    if (sent == null) return missing(sent, place, key);
    let value = parse ? parse(sent) : sent;
    if (value === undefined) {
      place.report(typeProblem(type, sent), key);
      return sent;
    }
    if (value === null) return missing(value, place, key);
    if (
      typeof value === "string" ? !isStorable(value) : typeof value === "object" && !isStorableJson(value)
    ) {
      place.report(INVALID_CHARACTER, key);
      return value;
    }
    if (normalize) {
      value = normalize(value);
      if (value === null) return missing(value, place, key);
    }
    if (!place.run.bare) runChecks(checks, value, place, key);
    return value;
  };
}

function listStep(item: Step, checks: Check[], missing: Step): Step {
  const sizes = checks.filter(({ stage }) => STAGES[stage] === "size");
  const unique = checks.filter(({ identify }) => identify);
  const others = checks.filter((check) => !sizes.includes(check) && !unique.includes(check));
  return (value, parent, key) => {
    if (value == null) return missing(value, parent, key);
    // GraphQL takes a lone value for a list of one.
    const sent: unknown[] = Array.isArray(value) ? value : [value];
    const { bare } = parent.run;
    if (!bare && runChecks(sizes, sent, parent, key) < STAGES.length) return sent;
    const place = new Place(parent.run, parent, key);
    let items = sent;
    for (let index = 0; index < sent.length && !place.exhausted; index++) {
      const after = item(sent[index] ?? null, place, index);
      if (after === sent[index]) continue;
      if (items === sent) items = [...sent];
      items[index] = after;
    }
    if (!bare) {
      for (const check of unique) reportDuplicates(check, items, place);
      if (!place.failed && !place.exhausted) runChecks(others, items, parent, key);
    }
    if (place.pending) place.finish();
    return items;
  };
}

/** The step for one field: its type, its normalisers, and the checks that need only the value. */
export function compileValue(field: FieldSpec, early: readonly PlacedCheck[], compiler: Compiler): Step {
  const atDepth = (type: TypeSpec, depth: number): Step => {
    const here = early.filter((check) => check.depth === depth);
    const missing = missingStep(type, here);
    const checks = here.filter(({ rule }) => rule.name !== "required" && rule.name !== "notNull");
    if (type.kind === "List") return listStep(atDepth(type.of, depth + 1), checks, missing);
    if (type.kind !== "Object") return leafStep(type, field, checks, missing, compiler);
    const object = compiler.object(type.spec());
    return (value, place, key) => {
      if (value == null) return missing(value, place, key);
      const result = object(value, place, key);
      if (checks.length > 0 && !place.run.bare && !place.exhausted && !place.hasFailed(key ?? "")) {
        runChecks(checks, result, place, key);
      }
      return result;
    };
  };
  return atDepth(field.type, 0);
}
