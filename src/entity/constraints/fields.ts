import type { DeclaredObject } from "../../input/declare/store.js";
import { isRecord } from "../../rules/leaf-types.js";
import { planCompiler } from "../../rules/plan.js";
import type { ObjectSpec, TypeSpec } from "../../rules/spec.js";
import { ownsTable, type Meta, type Row } from "../metadata.js";
import { checksOf } from "../schema/checks.js";
import { stateOf } from "../unit/state.js";
import type { Constraint } from "./constraint.js";

/** The fields as plain data, with nothing of MikroORM's in them. */
function valuesOf(object: Row, { fields }: ObjectSpec): Row {
  const plain = (value: unknown, type: TypeSpec): unknown => {
    if (type.kind === "List" && Array.isArray(value)) return value.map((item) => plain(item, type.of));
    return type.kind === "Object" && isRecord(value) ? valuesOf(value, type.spec()) : value;
  };
  const values: Row = {};
  for (const [name, { type }] of Object.entries(fields)) values[name] = plain(object[name], type);
  return values;
}

/** Puts what the normalisers changed into the entity, and keeps its embeddables' instances. */
function writeBack(target: Row, before: Row, after: Row): void {
  for (const [key, value] of Object.entries(after)) {
    const old = before[key];
    if (Object.is(value, old)) continue;
    const isCopy =
      typeof old === "object" && old !== target[key] && typeof value === "object" && value !== null;
    if (isCopy) writeBack(target[key] as Row, old as Row, value as Row);
    else target[key] = value;
  }
}

/** Normalisers and field rules, run by the same plans as an input's. */
export function fieldConstraint(meta: Meta, spec: DeclaredObject): Constraint {
  const plan = planCompiler({ raw: true })(spec);
  const names = Object.keys(spec.fields);
  return {
    meta,
    phase: "fields",
    // A subclass shares its table with rows that its rules are not for.
    objects: ownsTable(meta) ? checksOf(meta, spec, meta.properties) : [],
    check: async (pass) => {
      for (const change of pass.changesOf(meta, "create", "update")) {
        const { entity } = change;
        const only = new Set(
          names.filter(
            (name) =>
              (entity === pass.target || change.touches(name)) &&
              !pass.hasFailed(entity, name) &&
              pass.isDue(entity, name, stateOf(entity, name)),
          ),
        );
        if (only.size === 0) continue;
        const before = valuesOf(entity, spec);
        const outcome = plan(before, { only, context: pass.context });
        const { value, issues } = outcome instanceof Promise ? await outcome : outcome;
        for (const issue of issues) pass.report(entity, issue);
        if (value !== before) {
          writeBack(entity, before, value);
          change.compare();
        }
        for (const name of only) pass.remember(entity, name, stateOf(entity, name));
      }
    },
  };
}
