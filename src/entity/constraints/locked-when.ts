import { compileCondition, type Condition } from "../condition.js";
import { propOf } from "../metadata.js";
import { wasEdited } from "../unit/apply-input.js";
import { declaredConstraints } from "./constraint.js";

/** `LOCKED`, and no other issue, for any update of a row whose stored values meet the condition. */
export function LockedWhen(
  condition: Condition,
  options: { readonly except?: readonly string[] } = {},
): ClassDecorator {
  return (target) => {
    declaredConstraints.add(target.prototype as object, {
      compile: (meta) => {
        const { holds } = compileCondition(meta, condition);
        const except = (options.except ?? []).map((name) => propOf(meta, name).name);
        return {
          meta,
          phase: "locked",
          check: (pass) => {
            for (const change of pass.changesOf(meta, "update")) {
              const { entity, changed } = change;
              // An edit that sends only the stored values is refused too, or the caller would think it possible.
              const edited =
                changed.size === 0 ? wasEdited(entity) : [...changed].some((name) => !except.includes(name));
              if (edited && change.previous && holds(change.previous))
                pass.report(entity, { path: [], code: "LOCKED" });
            }
          },
        };
      },
    });
  };
}
