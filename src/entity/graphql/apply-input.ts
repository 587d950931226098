import { ReferenceKind } from "@mikro-orm/core";
import { isRecord } from "../../rules/leaf-types.js";
import { edited } from "../constraints/locked-when.js";
import { ownMeta } from "../orm/entities.js";
import { ownProps, propOf, type Meta, type Row } from "../orm/metadata.js";

/** An embeddable is replaced whole, so what the input leaves out of it is cleared. */
function embeddable(meta: Meta, values: Row): Row {
  const instance = Object.create(meta.prototype) as Row;
  for (const { name } of ownProps(meta)) instance[name] = values[name] ?? null;
  return instance;
}

/** Sets each property that the input has. An omitted one keeps its value, and null clears it. */
export function applyInput<Entity extends object>(
  entity: Entity,
  input: { readonly [Name in keyof Entity]?: Entity[Name] | null | undefined },
): Entity {
  for (const [name, value] of Object.entries(input)) {
    if (value === undefined) continue;
    const { kind, targetMeta } = propOf(ownMeta(entity), name);
    const isEmbedded = kind === ReferenceKind.EMBEDDED && isRecord(value);
    (entity as Row)[name] = isEmbedded ? embeddable(targetMeta as Meta, value) : value;
  }
  edited.add(entity);
  return entity;
}
