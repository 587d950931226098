import { ReferenceKind } from "@mikro-orm/core";
import { must } from "../../input/declare/mistakes.js";
import {
  bookkeeping,
  collectionOf,
  isReference,
  isStored,
  isToMany,
  keyOf,
  ownProps,
  propOf,
  related,
  type Meta,
  type Prop,
  type Row,
} from "../metadata.js";
import { columnOf, identifier, literal, query, tableOf } from "../sql.js";
import { isMissing } from "../unit/missing.js";
import type { Pass } from "../unit/pass.js";

interface Link {
  readonly owner: Row;
  readonly item: Row;
  readonly present: boolean;
}

/** The rows that put members in a collection: its pivot's, or the children of a one-to-many relation. */
export class Membership {
  readonly table: string;
  /** The column of `table` that points at the collection's owner. */
  readonly column: string;
  private readonly prop: Prop;
  private readonly members: Meta;
  private readonly back: string;

  constructor(
    private readonly meta: Meta,
    name: string,
    all: readonly Meta[],
  ) {
    const prop = (this.prop = propOf(meta, name));
    must(isToMany(prop), "@Capacity belongs on a many-to-many or one-to-many relation");
    const isPivot = prop.kind === ReferenceKind.MANY_TO_MANY;
    const members = all.find(
      ({ className }) => className === (isPivot ? prop.pivotEntity : prop.targetMeta?.className),
    );
    must(members, "its pivot entity was not discovered");
    const pointsHere = (other: Prop): boolean =>
      isReference(other) && other.fieldNames.join() === prop.joinColumns.join();
    this.members = members;
    this.back = isPivot ? (ownProps(members).find(pointsHere)?.name ?? "") : prop.mappedBy;
    this.table = tableOf(members);
    this.column = columnOf(members, this.back);
  }

  /** The classes whose changes can move members. */
  get classes(): string[] {
    return [this.members.className, (this.prop.targetMeta as Meta).className];
  }

  /** The owners that pending rows join (1) or leave (-1), leaving out the rows that have been refused. */
  *moves(pass: Pass): Generator<[Row, number]> {
    const { back } = this;
    const ownerFor = (key: unknown): Row | undefined =>
      key == null
        ? undefined
        : (pass.em.getReference(this.meta.class, key as never, { convertCustomTypes: false }) as Row);
    for (const change of pass.changesOf(this.members, "create", "update", "delete")) {
      const { entity, operation } = change;
      if (operation === "update" && !change.touches(back)) continue;
      if (pass.hasFailed(entity, back) || pass.repeats.has(entity)) continue;
      const from = ownerFor(bookkeeping(entity).__originalEntityData?.[back]);
      const to = operation === "delete" ? undefined : (related(entity, back) ?? ownerFor(entity[back]));
      if (from) yield [from, -1];
      if (to && !isMissing(to)) yield [to, 1];
    }
  }

  /** The links that the collections of either side have gained or lost. */
  links(pass: Pass): Link[] {
    const { prop } = this;
    if (prop.kind !== ReferenceKind.MANY_TO_MANY) return [];
    const links = new Map<Row, Map<Row, boolean>>();
    const read = (meta: Meta, name: string, pair: (holder: Row, item: Row) => [Row, Row]): void => {
      for (const { entity } of pass.changesOf(meta, "create", "update")) {
        const collection = collectionOf(entity, name);
        if (!collection?.isDirty() || pass.hasFailed(entity, name)) continue;
        const [before, after] = [new Set(collection.getSnapshot()), new Set(collection.getItems(false))];
        for (const item of new Set([...before, ...after])) {
          if (before.has(item) === after.has(item)) continue;
          const [owner, member] = pair(entity, item);
          links.set(owner, (links.get(owner) ?? new Map<Row, boolean>()).set(member, after.has(item)));
        }
      }
    };
    read(this.meta, prop.name, (owner, item) => [owner, item]);
    const inverse = prop.inversedBy || prop.mappedBy;
    if (inverse) read(prop.targetMeta as Meta, inverse, (item, owner) => [owner, item]);
    return [...links].flatMap(([owner, items]) =>
      [...items].map(([item, present]) => ({ owner, item, present })),
    );
  }

  /** Whether the flush will throw away the owner's stored links, as after `set()` on a collection never loaded. */
  isReplaced(owner: Row): boolean {
    const collection = collectionOf(owner, this.prop.name);
    return (
      this.prop.kind === ReferenceKind.MANY_TO_MANY &&
      collection?.isDirty() === true &&
      !collection.getSnapshot()
    );
  }

  /** As `moves`, for links. The database is asked which exist, because a collection may be stale or not loaded. */
  async linkMoves(pass: Pass): Promise<[Row, number][]> {
    const links = this.links(pass);
    if (links.length === 0) return [];
    const columns = [this.column, ...this.prop.inverseJoinColumns.map(identifier)].join(", ");
    const probes = links.flatMap(({ owner, item }, index) => {
      if (!isStored(owner) || !isStored(item) || this.isReplaced(owner)) return [];
      const key = [...keyOf(owner), ...keyOf(item)].map(literal).join(", ");
      return `case when exists (select from ${this.table} where (${columns}) = (${key})) then ${index} end`;
    });
    const [row] =
      probes.length > 0
        ? await query<{ found: unknown[] }>(pass.em, `select array[${probes.join(", ")}] as found`)
        : [];
    const stored = new Set(row?.found);
    return links.map(({ owner, present }, index) => [owner, Number(present) - Number(stored.has(index))]);
  }
}
