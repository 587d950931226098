import { ReferenceKind, type Collection } from "@mikro-orm/core";
import { Membership } from "../constraints/membership.js";
import { isMissing } from "../constraints/missing.js";
import { heldValue } from "../orm/column-values.js";
import { detachedEntity, isStored, neighbourSchema, related, valuesOf } from "../orm/entities.js";
import { groupBy } from "../orm/group-by.js";
import { columnProps, memberMeta, type Meta, type Prop, type Row } from "../orm/metadata.js";
import type { ChangeList } from "./change-list.js";
import type { RowChange } from "./row-change.js";

/** A many-to-many link that a collection has gained or lost, seen from the owning side. */
interface Link {
  readonly owner: Row;
  readonly item: Row;
  readonly isPresent: boolean;
}

function inverseOf({ targetMeta, inversedBy, mappedBy }: Prop): Prop | undefined {
  return (targetMeta as Meta).properties[inversedBy || mappedBy] as Prop | undefined;
}

/** Whether the flush throws the stored members away, as after `set()` on a collection that was never loaded. */
function isReplaced(collection: Collection<Row, Row>): boolean {
  return collection.getSnapshot() === undefined;
}

/** What the changed collections of a flush do to rows that have no change set. */
export class CollectionChanges {
  /** By pivot table. */
  private readonly links = new Map<Meta, { relation: Prop; pairs: Map<Row, Map<Row, boolean>> }>();

  /** Counts each link as a change of the entities at both its ends. */
  constructor(
    private readonly list: ChangeList,
    private readonly collections: readonly Collection<Row, Row>[],
  ) {
    for (const collection of collections) {
      const prop = collection.property as Prop;
      if (prop.kind !== ReferenceKind.MANY_TO_MANY) continue;
      const [before, after] = [new Set(collection.getSnapshot()), new Set(collection.getItems(false))];
      const inverse = inverseOf(prop);
      this.touch(collection.owner, prop);
      for (const item of new Set([...before, ...after])) {
        if (before.has(item) === after.has(item) || isMissing(item)) continue;
        if (inverse && inverse.hydrate !== false) this.touch(item, inverse);
        if (prop.owner) this.note(prop, { owner: collection.owner, item, isPresent: after.has(item) });
        else if (inverse)
          this.note(inverse, { owner: item, item: collection.owner, isPresent: after.has(item) });
      }
    }
  }

  /**
   * Adds the member rows that are inserted, deleted or let go, where a rule watches them. The database is asked which
   * exist, because a collection may be stale or not loaded. Gives the columns of new links that only it will know.
   */
  async addMemberRows(): Promise<[Row, string][]> {
    const { em, model } = this.list;
    const isWatched = (prop: Prop): boolean => model.rulesOf(memberMeta(em, prop)).isWatched;
    const replaced = this.collections.filter(
      (collection) =>
        isReplaced(collection) && isStored(collection.owner) && isWatched(collection.property as Prop),
    );
    const placeOf = ({ owner, property }: Collection<Row, Row>): string => {
      const { schema, meta } = this.list.of(owner);
      return `${schema ?? ""}.${meta.className}.${property.name}`;
    };
    for (const together of groupBy(replaced, placeOf).values()) await this.dropMembers(together);

    const unknown: [Row, string][][] = [];
    for (const { relation, pairs } of this.links.values()) {
      if (!isWatched(relation)) continue;
      const links = [...pairs].flatMap(([owner, items]) =>
        [...items].map(([item, isPresent]) => ({ owner, item, isPresent })),
      );
      const members = new Membership(em, relation);
      const bySchema = groupBy(links, ({ owner }) => neighbourSchema(em, members.meta, this.list.of(owner)));
      for (const [schema, together] of bySchema) unknown.push(await this.addLinks(members, schema, together));
    }
    return unknown.flat();
  }

  private touch(entity: Row, { name }: Prop): void {
    const change = this.list.of(entity);
    if (change.operation !== "update" || !isStored(entity)) return;
    change.changed.add(name);
    this.list.include(change);
  }

  private note(relation: Prop, { owner, item, isPresent }: Link): void {
    const pivot = memberMeta(this.list.em, relation);
    const known = this.links.get(pivot) ?? { relation, pairs: new Map<Row, Map<Row, boolean>>() };
    known.pairs.set(owner, (known.pairs.get(owner) ?? new Map<Row, boolean>()).set(item, isPresent));
    this.links.set(pivot, known);
  }

  private deleteLink(change: RowChange): void {
    Object.assign(this.list.imply(change), { operation: "delete", isEarly: true });
  }

  private async dropMembers(collections: readonly Collection<Row, Row>[]): Promise<void> {
    const { list } = this;
    const [{ owner, property }] = collections as [Collection<Row, Row>];
    const { meta, back, forth } = new Membership(list.em, property as Prop);
    const keys = collections.map((collection) => [list.keyValueOf(collection.owner)]);
    const schema = neighbourSchema(list.em, meta, list.of(owner));
    for (const [position, change] of await list.readBy(meta, schema, [back], keys)) {
      const stays = collections[position]?.contains(change.entity, false) === true;
      if (forth) this.deleteLink(change);
      else if (stays || change.operation === "delete" || change.touches(back.name)) continue;
      else if (property.orphanRemoval) list.imply(change).operation = "delete";
      else list.imply(change).clear(back.name);
    }
  }

  private async addLinks(
    { meta, back, forth }: Membership,
    schema: string | undefined,
    links: readonly Link[],
  ): Promise<[Row, string][]> {
    const { list } = this;
    const ends = [back, forth as Prop];
    const keys = links.map(({ owner, item }) =>
      isStored(owner) && isStored(item) ? [list.keyValueOf(owner), list.keyValueOf(item)] : [],
    );
    const rows = groupBy(await list.readBy(meta, schema, ends, keys), ([position]) => position);
    // MikroORM inserts the two ends, and leaves the other columns to their defaults.
    const others = columnProps(meta).filter((prop) => !ends.includes(prop) && !prop.embedded);
    const empty = Object.fromEntries(others.map((prop) => [prop.name, heldValue(prop, undefined)]));
    const created = groupBy(
      list.in(meta).filter(({ operation }) => operation === "create"),
      ({ entity }) => related(entity, back.name),
    );
    const isCreated = (owner: Row, item: Row): boolean =>
      created.get(owner)?.some(({ entity }) => related(entity, ends[1]?.name ?? "") === item) === true;
    return links.flatMap(({ owner, item, isPresent }, position): [Row, string][] => {
      const stored = (rows.get(position) ?? []).map(([, change]) => change);
      if (!isPresent) for (const change of stored) this.deleteLink(change);
      if (!isPresent || isCreated(owner, item) || stored.some(({ operation }) => operation !== "delete"))
        return [];

      const entity = detachedEntity(meta, schema, {
        ...empty,
        [back.name]: owner,
        [ends[1]?.name ?? ""]: item,
      });
      const payload = valuesOf(list.em, entity);
      const change = list.add({ entity, meta, operation: "create", payload, snapshot: undefined });
      change.isImplied = true;
      change.showDefaults();
      return others.flatMap(({ name }) => (entity[name] === undefined ? [[entity, name]] : []));
    });
  }
}
