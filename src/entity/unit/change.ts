import { ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { Operation } from "../../input/declare/method-decorators.js";
import {
  bookkeeping,
  collectionOf,
  isReference,
  isStored,
  metaOf,
  related,
  rootName,
  type Meta,
  type Prop,
  type Row,
} from "../metadata.js";
import { isMissing } from "./missing.js";
import { serialize } from "./state.js";

/** The properties of a stored entity that differ from the row. An embeddable counts as one. */
export function changedProps(em: EntityManager, entity: Row): Set<string> {
  const books = bookkeeping(entity);
  const meta = books.__meta;
  const changed = new Set<string>();
  if (!books.isInitialized() && !books.isTouched()) return changed;
  const comparator = em.getComparator();
  const current = comparator.prepareEntity(entity);
  const difference = comparator.diffEntities(meta.className, books.__originalEntityData ?? {}, current);
  // A reference has no stored values to differ from, so whatever has been set on it counts.
  const names = books.isInitialized()
    ? Object.keys(difference)
    : Object.keys(current).filter((name) => !meta.primaryKeys.includes(name));
  for (const name of names) changed.add(rootName(meta, name));
  for (const prop of meta.relations as Prop[]) {
    // MikroORM's comparison goes by keys, and neither a new entity nor a collection has one.
    const target = isReference(prop) ? related(entity, prop.name) : undefined;
    if (target && (isMissing(target) || !isStored(target))) changed.add(prop.name);
    if (prop.kind === ReferenceKind.MANY_TO_MANY && collectionOf(entity, prop.name)?.isDirty())
      changed.add(prop.name);
  }
  return changed;
}

/** What the next flush would do to one entity. */
export class Change {
  readonly meta: Meta;
  /** Of an update, the properties that change. */
  changed = new Set<string>();
  private copy: Row | undefined;

  constructor(
    private readonly em: EntityManager,
    readonly entity: Row,
    readonly operation: Operation,
  ) {
    this.meta = metaOf(entity);
    this.compare();
  }

  /** Looks again, after the entity has been refreshed or normalised. */
  compare(): void {
    this.copy = undefined;
    if (this.operation === "update") this.changed = changedProps(this.em, this.entity);
  }

  /** Whether any of the properties gets a new value, as all of a new row's do. */
  touches(...names: readonly string[]): boolean {
    return this.operation === "create" || names.some((name) => this.changed.has(name));
  }

  /** The entity's values in the database's form. */
  data(): Row {
    return this.em.getComparator().prepareEntity(this.entity);
  }

  /** The stored values of these properties, as one text. */
  storedState(names: readonly string[]): string {
    const stored = Object.entries(bookkeeping(this.entity).__originalEntityData ?? {});
    return serialize(
      stored
        .filter(([name]) => names.includes(rootName(this.meta, name)))
        .sort(([a], [b]) => (a < b ? -1 : 1)),
    );
  }

  /** A detached entity with the stored values. */
  get previous(): Row | undefined {
    const stored = bookkeeping(this.entity).__originalEntityData;
    if (this.operation === "create" || !stored) return undefined;
    // In a fork of its own, so that it joins neither the identity map nor its relations' collections.
    this.copy ??= this.em
      .fork()
      .getEntityFactory()
      .create<Row>(this.meta.className, { ...stored }, { convertCustomTypes: true });
    return this.copy;
  }
}
