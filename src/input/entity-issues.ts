import { MAX_ISSUES, type Issue, type Key } from "../rules/issue.js";
import { isRecord } from "../rules/leaf-types.js";
import type { TypeSpec } from "../rules/spec.js";
import { objectOf, type DeclaredField, type DeclaredObject, type TakenCheck } from "./declare/store.js";
import { describeFailure, type FailureLogger } from "./failures.js";

type Values = Record<string, unknown>;

/** Whether the entity will report the issue too, so that by itself it need not stop the resolver. */
export function isLeftToEntity(spec: DeclaredObject, { path, code }: Issue): boolean {
  let object: DeclaredObject | undefined = spec;
  let field: DeclaredField | undefined;
  for (const name of path.filter((key) => typeof key === "string")) {
    field = object && Object.hasOwn(object.fields, name) ? object.fields[name] : undefined;
    object = field && objectOf(field.type);
  }
  return field?.leftToEntity?.includes(code) === true;
}

interface Candidate {
  readonly values: Values;
  readonly path: readonly Key[];
}

/** The fields that have passed, with all that their checks read, in objects that are not of stored rows. */
function candidatesIn(
  spec: DeclaredObject,
  args: Values,
  issues: readonly Issue[],
): Map<TakenCheck, Candidate[]> {
  const failed = issues.map(({ path }) => `${path.join(".")}.`);
  const found = new Map<TakenCheck, Candidate[]>();
  const visitValue = (type: TypeSpec, value: unknown, path: readonly Key[]): void => {
    if (type.kind === "Object" && isRecord(value)) visitObject(type.spec(), value, path);
    // The items of a list that has failed may not have been looked at.
    if (type.kind !== "List" || !Array.isArray(value) || failed.includes(`${path.join(".")}.`)) return;
    for (const [index, item] of objectOf(type) ? value.entries() : [])
      visitValue(type.of, item, [...path, index]);
  };
  const visitObject = ({ fields }: DeclaredObject, values: Values, path: readonly Key[]): void => {
    if (Object.hasOwn(fields, "id") && values.id != null) return;
    const hasPassed = (name: string): boolean =>
      !failed.some((key) => key.startsWith(`${[...path, name].join(".")}.`));
    for (const [name, { type, takenCheck }] of Object.entries(fields)) {
      visitValue(type, values[name], [...path, name]);
      if (!takenCheck || values[name] == null || !takenCheck.reads.every(hasPassed)) continue;
      const known = found.get(takenCheck) ?? [];
      known.push({ values, path: [...path, name] });
      found.set(takenCheck, known);
    }
  };
  visitObject(spec, args, []);
  return found;
}

/**
 * The values that are taken, among those of a mutation's arguments that have passed while others failed.
 * Middleware may be what keeps this caller out, so behind any, only the checks that insist are made.
 */
export async function takenIssues(
  spec: DeclaredObject,
  { value, issues }: { readonly value: Values; readonly issues: readonly Issue[] },
  context: unknown,
  hasMiddleware: boolean,
): Promise<Issue[]> {
  const taken: Issue[] = [];
  try {
    for (const [check, candidates] of issues.length > MAX_ISSUES ? [] : candidatesIn(spec, value, issues)) {
      if (hasMiddleware && !check.insists) continue;
      const problems = await check.find(
        context,
        candidates.map(({ values }) => values),
      );
      for (const [index, { path }] of candidates.entries())
        if (problems[index]) taken.push({ ...problems[index], path });
    }
  } catch (error) {
    // The caller has issues to mend whatever the database says.
    const { logger = console, requestId } = (context ?? {}) as { logger?: FailureLogger; requestId?: string };
    logger.error({ msg: "looking for taken values failed", requestId, error: describeFailure(error) });
  }
  return taken;
}
