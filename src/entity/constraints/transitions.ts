import type { Batch, Change } from "./batch.js";
import { constraintDecorator, ownRows } from "./constraint.js";

/**
 * `INVALID_TRANSITION` unless the stored state lists the new one. With `initial`, a new row in any other state is
 * `INVALID_CHOICE`.
 */
export function Transitions(
  next: Readonly<Record<string, readonly string[]>>,
  options: { readonly initial?: readonly string[]; readonly message?: string } = {},
): PropertyDecorator {
  const allowed = new Map<unknown, readonly unknown[] | undefined>(Object.entries(next));
  const { initial, message } = options;
  const publication: Parameters<typeof constraintDecorator>[0] = {
    codes: (purpose) => (purpose === "update" ? ["INVALID_TRANSITION"] : []),
    initialRules: initial && [{ name: "choices", value: initial }],
  };
  return constraintDecorator(publication, (name, { place, meta, subject }) => {
    const changesOf = (batch: Batch): Change[] =>
      batch.changesOf(subject, "create", "update").filter((change) => change.touches(name));
    return {
      place,
      phase: "changes",
      watches: [meta],
      reads: [{ meta, name }],
      needs: (batch) => ownRows(changesOf(batch)),
      check: (batch) => {
        for (const { entity, previous } of changesOf(batch)) {
          const to = entity[name] as string | undefined;
          if (to === undefined || batch.cannotRead(entity, name)) continue;
          const from = previous?.[name] as string | undefined;
          if (from != null && !allowed.get(from)?.includes(to)) {
            batch.report(entity, { path: [name], code: "INVALID_TRANSITION", params: { from, to }, message });
          } else if (from == null && initial && !initial.includes(to)) {
            batch.report(entity, { path: [name], code: "INVALID_CHOICE", params: { choices: initial } });
          }
        }
      },
    };
  });
}
