import { constraintDecorator } from "./constraint.js";

/**
 * `INVALID_TRANSITION` unless the stored state lists the new one. With `initial`, a new row in any other state is
 * `INVALID_CHOICE`.
 */
export function Transitions(
  next: Readonly<Record<string, readonly string[]>>,
  options: { readonly initial?: readonly string[] } = {},
): PropertyDecorator {
  const allowed = new Map<unknown, readonly unknown[] | undefined>(Object.entries(next));
  const { initial } = options;
  return constraintDecorator((meta, name) => ({
    meta,
    phase: "changes",
    check: (pass) => {
      for (const change of pass.changesOf(meta, "create", "update")) {
        const { entity } = change;
        const to = entity[name] as string | undefined;
        if (to === undefined || !change.touches(name) || pass.hasFailed(entity, name)) continue;
        const from = change.previous?.[name] as string | undefined;
        if (from != null && !allowed.get(from)?.includes(to)) {
          pass.report(entity, { path: [name], code: "INVALID_TRANSITION", params: { from, to } });
        } else if (from == null && initial && !initial.includes(to)) {
          pass.report(entity, { path: [name], code: "INVALID_CHOICE", params: { choices: initial } });
        }
      }
    },
  }));
}
