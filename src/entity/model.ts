import type { MetadataStorage } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { declaredAt } from "../input/declare/mistakes.js";
import type { Class } from "../input/declare/store.js";
import { declaredConstraints, PHASES, type Constraint } from "./constraints/constraint.js";
import { createOnlyConstraints } from "./constraints/create-only.js";
import { fieldConstraint } from "./constraints/fields.js";
import { inUseConstraints } from "./constraints/in-use.js";
import { methodRuleConstraints } from "./constraints/method-rule.js";
import { referenceConstraints } from "./constraints/references.js";
import { fieldSpecOf } from "./field-spec.js";
import type { Meta } from "./metadata.js";
import type { DatabaseObject } from "./schema/database-object.js";

/** Every rule of one ORM's entities, compiled once. */
export interface Model {
  readonly metas: readonly Meta[];
  /** In the order in which they run. */
  readonly constraints: readonly Constraint[];
  readonly objects: readonly DatabaseObject[];
  /** The constraints that changes of these classes can break, in order. */
  readonly concerning: (classes: readonly string[]) => readonly Constraint[];
}

function constraintsOf(meta: Meta, all: readonly Meta[]): Constraint[] {
  const spec = fieldSpecOf(meta);
  const declared = declaredConstraints
    .all(meta.class as Class)
    .map(({ property, compile }) =>
      declaredAt([meta.className, property].filter(Boolean).join("."), () => compile(meta, { spec, all })),
    );
  return declaredAt(meta.className, () => [
    ...referenceConstraints(meta),
    fieldConstraint(meta, spec),
    ...createOnlyConstraints(meta, spec),
    ...methodRuleConstraints(meta),
    ...declared,
    ...inUseConstraints(meta, all),
  ]);
}

const models = new WeakMap<MetadataStorage, Model>();

/** Throws on a mistake in a declaration, and names the entity and property. */
export function modelOf(em: EntityManager): Model {
  const storage = em.getMetadata();
  let model = models.get(storage);
  if (!model) {
    const metas = (Object.values(storage.getAll()) as Meta[])
      .filter((meta) => !meta.embeddable && !meta.virtual && Boolean(meta.tableName))
      .sort((a, b) => (a.className < b.className ? -1 : 1));
    const constraints = metas
      .flatMap((meta) => constraintsOf(meta, metas))
      .sort((a, b) => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase));
    // Classes that share a table bring the objects of their parent again.
    const objects = new Map(
      constraints.flatMap(({ objects = [] }) => objects).map((object) => [object.name, object]),
    );
    const selections = new Map<string, Constraint[]>();
    const concerning: Model["concerning"] = (classes) => {
      const key = classes.toSorted().join();
      const selection =
        selections.get(key) ??
        constraints.filter(({ meta, watches = [] }) =>
          [meta.className, ...watches].some((name) => classes.includes(name)),
        );
      selections.set(key, selection);
      return selection;
    };
    model = { metas, constraints, objects: [...objects.values()], concerning };
    models.set(storage, model);
  }
  return model;
}
