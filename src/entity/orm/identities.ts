import { ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { hasKey, isLoaded, keyOf, schemaOf, targetsOf } from "./entities.js";
import { entityName, keyProps, metaFor, type Meta, type Prop, type Row } from "./metadata.js";
import { scratchManager } from "./rows.js";
import { keyParts } from "./sql.js";

function rowId(schema: string | undefined, key: unknown): string {
  const textOf = (part: unknown): string => {
    if (part instanceof Date) return part.toISOString();
    return part instanceof Uint8Array ? Buffer.from(part).toString("hex") : String(part);
  };
  return JSON.stringify([schema, ...keyParts(key).map(textOf)]);
}

/** Finds the entity that stands for a row in an EntityManager, so that rules can compare entities with `===`. */
export class Identities {
  private readonly tables = new Map<unknown, Map<string, Row>>();
  private readonly added = new Set<Row>();

  constructor(private readonly em: EntityManager) {}

  /** The known entity with this key, which is in the database's form. */
  find(meta: Meta, schema: string | undefined, key: unknown): Row | undefined {
    return this.knownIn(meta).get(rowId(schema, key));
  }

  /** The same, or else a reference. */
  get(meta: Meta, schema: string | undefined, key: unknown): Row {
    let entity = this.find(meta, schema, key);
    if (!entity) {
      entity = this.newReference(meta, schema, key);
      this.knownIn(meta).set(rowId(schema, key), entity);
      this.added.add(entity);
    }
    return entity;
  }

  /** Takes the references that `get` made out of the EntityManager, but for those that a query has put to use. */
  release(): void {
    const { em, added } = this;
    if (added.size === 0) return;
    const entities = em.getUnitOfWork().getIdentityMap();
    for (const entity of entities as Iterable<Row>) {
      if (added.has(entity) && !isLoaded(entity)) continue;
      added.delete(entity);
      const meta = metaFor(em, entity.constructor);
      for (const prop of meta.relations as Prop[]) {
        for (const target of targetsOf(meta, entity, prop)) added.delete(target);
      }
    }
    for (const entity of added) entities.delete(entity);
  }

  private knownIn(meta: Meta): Map<string, Row> {
    const { em } = this;
    let known = this.tables.get(meta.root.class);
    if (!known) {
      known = new Map();
      for (const entity of em.getUnitOfWork().getIdentityMap().getStore(meta).values()) {
        if (hasKey(entity)) known.set(rowId(schemaOf(em, meta, entity), keyOf(em, meta, entity)), entity);
      }
      this.tables.set(meta.root.class, known);
    }
    return known;
  }

  private newReference(meta: Meta, schema: string | undefined, key: unknown): Row {
    // Setting a key that is a relation would add the reference to the collection at its other end.
    const isPlain = keyProps(meta).every(({ kind }) => kind === ReferenceKind.SCALAR);
    const em = isPlain ? this.em : scratchManager(this.em);
    const parts = keyParts(key);
    const values = keyProps(meta).map(({ name, fieldNames: { length } }) => {
      const own = parts.splice(0, length);
      return [name, length > 1 ? own : own[0]];
    });
    const id: unknown = meta.compositePK ? Object.fromEntries(values) : values[0]?.[1];
    return em.getReference<Row>(entityName(meta), id as never, { convertCustomTypes: true, schema }) as Row;
  }
}
