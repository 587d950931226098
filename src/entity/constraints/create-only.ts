import { ReferenceKind } from "@mikro-orm/core";
import type { DeclaredObject } from "../../input/declare/store.js";
import { propOf, rootName, type Meta, type Prop } from "../metadata.js";
import { raiseViolation, triggerFunction } from "../schema/database-object.js";
import { identifier, tableOf } from "../sql.js";
import type { Constraint } from "./constraint.js";

/** `IMMUTABLE` for a change of a `@CreateOnly` field. Setting the stored value again is no change. */
export function createOnlyConstraints(meta: Meta, { fields }: DeclaredObject): Constraint[] {
  const names = Object.keys(fields).filter((name) => fields[name]?.createOnly);
  return names.map((name) => {
    const issue = { path: [name], code: "IMMUTABLE" };
    const isFlattened = propOf(meta, name).kind === ReferenceKind.EMBEDDED && !propOf(meta, name).object;
    const columns = (meta.props as Prop[])
      .filter((prop) =>
        isFlattened ? rootName(meta, prop.name) === name && !prop.embeddable : prop.name === name,
      )
      .flatMap(({ fieldNames }) => fieldNames.map(identifier));
    const changed = columns.map((column) => `old.${column} is distinct from new.${column}`).join(" or ");
    const guard = triggerFunction(meta, {
      label: `${name}_create_only`,
      body: `begin ${raiseViolation(`${meta.className}.${name} cannot be changed`)} end`,
      triggers: [
        { role: "guard", definition: `before update on ${tableOf(meta)} for each row when (${changed})` },
      ],
      explain: (_, ledger) => ({ ...issue, entity: ledger?.suspect(meta) }),
    });
    return {
      meta,
      phase: "changes",
      objects: [guard],
      check: (pass) => {
        for (const change of pass.changesOf(meta, "update")) {
          if (change.touches(name) && !pass.hasFailed(change.entity, name)) pass.report(change.entity, issue);
        }
      },
    };
  });
}
