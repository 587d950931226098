import type { EntityManager } from "@mikro-orm/postgresql";
import type { DeclaredObject } from "../../input/declare/store.js";
import { innerType, type FieldSpec, type ObjectSpec } from "../../rules/spec.js";
import { propOf, type Meta, type Row } from "../orm/metadata.js";
import type { Change, State } from "./batch.js";
import { FieldPlan } from "./field-plan.js";
import { mapFields, ruledProperties } from "./field-spec.js";
import { isSameState, stateOf } from "./state.js";
import { skipsCheck } from "./without-check.js";

function hasNormalizers({ normalize, normalizers = [], type }: FieldSpec): boolean {
  const inner = innerType(type);
  if (inner.kind === "Object" && Object.values(inner.spec().fields).some(hasNormalizers)) return true;
  return normalize !== undefined || normalizers.length > 0;
}

function onlyNormalizers(spec: ObjectSpec): ObjectSpec {
  return mapFields(spec, ({ type, normalize, normalizers }) => ({ type, normalize, normalizers }), false);
}

/** Whether a field is to be normalised and judged: if it changes, or else if the entity's `validate()` was called. */
export function isConcerned(change: Change, name: string): boolean {
  return change.touches(name) || (change.isTarget && !skipsCheck(change.meta.prototype, name));
}

/** Runs a class's normalisers, each once on a value. They go ahead of MikroORM's comparison, apart from the rules. */
export function normalizerOf(
  em: EntityManager,
  meta: Meta,
  spec: DeclaredObject,
): ((change: Change) => void) | undefined {
  const names = ruledProperties(meta).filter((name) => {
    const field = spec.fields[name];
    return field && (hasNormalizers(field) || propOf(meta, name).targetMeta?.polymorphs);
  });
  if (names.length === 0) return undefined;
  const plan = new FieldPlan(em, meta, spec, onlyNormalizers);
  const normalized = new WeakMap<Row, Map<string, State>>();
  return (change) => {
    const { entity } = change;
    if (change.meta.class !== meta.class) return;
    const states = normalized.get(entity) ?? new Map<string, State>();
    const only = new Set(
      names.filter(
        (name) => isConcerned(change, name) && !isSameState(states.get(name), stateOf(em, entity, name)),
      ),
    );
    if (only.size === 0) return;
    void plan.run(entity, { only, writable: only });
    for (const name of only) states.set(name, stateOf(em, entity, name));
    normalized.set(entity, states);
  };
}
