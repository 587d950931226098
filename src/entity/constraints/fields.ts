import type { EntityManager } from "@mikro-orm/postgresql";
import type { DeclaredObject } from "../../input/declare/store.js";
import { toCheck } from "../../rules/checks.js";
import type { Issue } from "../../rules/issue.js";
import { readsOf } from "../../rules/assertions.js";
import type { FieldSpec, ObjectSpec } from "../../rules/spec.js";
import { isLate } from "../../rules/value-plan.js";
import { readValue } from "../orm/entities.js";
import { hasCreateHooks } from "../orm/events.js";
import { propOf, type Meta, type Row } from "../orm/metadata.js";
import type { Batch, Change, State } from "./batch.js";
import { checksOf } from "./checks.js";
import { ownRows, type Constraint } from "./constraint.js";
import { tableAt } from "./database-object.js";
import { FieldPlan, type FieldOutcome } from "./field-plan.js";
import { fieldSpecOf, isImplicit, mapFields, ruledProperties, variantsOf } from "./field-spec.js";
import { isConcerned, normalizerOf } from "./normalizers.js";
import { serialize } from "./state.js";

function withoutNormalizers(spec: ObjectSpec): ObjectSpec {
  return mapFields(spec, (field) => ({ ...field, normalize: undefined, normalizers: [] }), true);
}

/** Whether users' code runs for the field, and is given the whole entity. */
function seesEntity({ when, rules = [] }: FieldSpec): boolean {
  return when !== undefined || rules.some((rule) => isLate(toCheck(rule)));
}

/** The fields whose change is judged together with other columns, so that the stored row is needed. */
function fieldsWithCompany(
  meta: Meta,
  { fields, assertions = [] }: DeclaredObject,
  ruled: readonly string[],
): Set<string> {
  // A condition is looked at again whatever has changed.
  if (Object.values(fields).some(({ when }) => when)) return new Set(Object.keys(fields));
  const names = Object.entries(fields).flatMap(([name, field]) => {
    const prop = propOf(meta, name);
    const others = [field.after, field.requiredIf?.field].filter((other) => other !== undefined);
    const isFlattened = ruled.includes(name) && variantsOf(prop).length > 0 && !prop.object;
    return others.length > 0 || isFlattened || seesEntity(field) ? [name, ...others] : [];
  });
  return new Set([...names, ...assertions.flatMap(readsOf)]);
}

/** Whether the issue is only that a new row lacks a value, which a hook may yet give it. */
function isForHooks(
  { entity, meta, operation }: Change,
  spec: DeclaredObject,
  issue: Issue,
  em: EntityManager,
): boolean {
  const name = String(issue.path[0]);
  const { rules = [], requiredIf } = spec.fields[name] ?? {};
  const isDeclared =
    requiredIf !== undefined ||
    rules.some((rule) => ["required", "notNull"].includes(rule.name) && !isImplicit(rule));
  const isAbsent = operation === "create" && issue.code === "REQUIRED" && readValue(entity, name) == null;
  return isAbsent && !isDeclared && hasCreateHooks(em, meta);
}

/**
 * Field rules, run by the same plans as an input's. `readByRules` names the properties on which other rules depend.
 * What a column says of any other property is only advice, since MikroORM and PostgreSQL accept more than its type.
 */
export function fieldConstraint(
  em: EntityManager,
  meta: Meta,
  spec: DeclaredObject,
  readByRules: ReadonlySet<string>,
): Constraint {
  const plan = new FieldPlan(em, meta, spec, withoutNormalizers);
  const names = Object.keys(spec.fields);
  const ruled = ruledProperties(meta);
  const writable = new Set(ruled);
  const withCompany = fieldsWithCompany(meta, spec, ruled);
  const isAllSeen = Object.values(spec.fields).some(seesEntity);
  const binding = new Set(isAllSeen ? names : [...ruled, ...withCompany, ...readByRules]);

  const conclude = (batch: Batch, change: Change, { issues, written }: FieldOutcome): void => {
    for (const issue of issues) {
      const name = String(issue.path[0]);
      if (isForHooks(change, spec, issue, batch.em)) batch.markUnknown(change.entity, name);
      else if (binding.has(name) || issue.path.length === 0) batch.report(change.entity, issue);
      else batch.advise(change.entity, issue);
    }
    for (const name of written) change.rewrite(name);
  };

  const check = async (batch: Batch): Promise<void> => {
    for (const change of batch.changesOf([meta], "create", "update")) {
      const { entity, stored } = change;
      const row = stored && withCompany.size > 0 ? serialize(stored) : undefined;
      const stateOf = (name: string): State =>
        withCompany.has(name) ? [...batch.stateOf(entity, name), row] : batch.stateOf(entity, name);
      const isThere = (name: string): boolean =>
        change.touches(name) || readValue(entity, name) !== undefined;
      const only = new Set(
        names.filter(
          (name) =>
            isConcerned(change, name) &&
            isThere(name) &&
            !batch.cannotRead(entity, name) &&
            batch.isDue(entity, name, stateOf(name)),
        ),
      );
      if (only.size === 0) continue;
      const running = plan.run(entity, { only, writable, context: batch.context });
      const outcome = running instanceof Promise ? await running : running;
      conclude(batch, change, outcome);
      // A value that was dropped may be one that MikroORM never knew of, so the flush must drop it again.
      const isSettled =
        outcome.issues.length === 0 && (outcome.written.length === 0 || change.whole() === entity);
      if (isSettled) for (const name of only) batch.remember(entity, name, stateOf(name));
    }
  };

  return {
    place: meta.className,
    phase: "fields",
    watches: [meta],
    reads: [...withCompany].map((name) => ({ meta, name })),
    prepare: normalizerOf(em, meta, spec),
    needs: (batch) =>
      ownRows(
        batch
          .changesOf([meta], "update")
          .filter((change) => (change.isTarget && ruled.length > 0) || change.touches(...withCompany)),
      ),
    check,
    objects: (placement) => checksOf(em, tableAt(meta, placement), spec),
  };
}

const columnPlans = new WeakMap<Meta, FieldPlan>();

/** What is wrong with these properties by their columns alone. No declared rule runs, and nothing is changed. */
export function columnIssues(
  em: EntityManager,
  meta: Meta,
  entity: Row,
  only?: ReadonlySet<string>,
): Issue[] {
  const onlyImplicit = (spec: ObjectSpec): ObjectSpec =>
    mapFields(spec, ({ type, rules = [] }) => ({ type, rules: rules.filter(isImplicit) }), false);
  const plan = columnPlans.get(meta) ?? new FieldPlan(em, meta, fieldSpecOf(meta), onlyImplicit);
  columnPlans.set(meta, plan);
  const { issues } = plan.run(entity, { only, writable: new Set() }) as FieldOutcome;
  return issues.map((issue) => ({ ...issue, entity }));
}
