import type { EntityManager } from "@mikro-orm/postgresql";
import { add, type Decimal } from "../../rules/decimal.js";
import { heldValue } from "../orm/column-values.js";
import {
  columnProps,
  hasForeignKey,
  onDelete,
  propOf,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import type { Batch, Change, Need } from "./batch.js";
import { entityValues } from "./condition.js";
import { ownRows } from "./constraint.js";
import type { Membership } from "./membership.js";
import { ZERO, type RowState, type Weight } from "./weight.js";

/** By how much each owner's counter changes. It is `undefined` where only the database will know. */
export type Deltas = Map<Row, Decimal | undefined>;

function before(change: Change): RowState {
  const { meta } = change;
  return { meta, values: (name) => heldValue(propOf(meta, name), change.before(name)) };
}

function after(batch: Batch, { meta, entity }: Change, reads: readonly string[]): RowState {
  const isKnown = reads.every((name) => !batch.cannotRead(entity, name));
  return { meta, values: isKnown ? entityValues(meta, entity) : () => undefined };
}

function cascadingKeys(em: EntityManager, table: Meta): Prop[] {
  return columnProps(table).filter((prop) => hasForeignKey(prop) && onDelete(em, prop) === "cascade");
}

/** Works out what a flush does to the counters of one capacity. */
export class CountChanges {
  /** The members' foreign keys by which a deletion takes them along, other than that to their owner. */
  private readonly parents: readonly Prop[];
  /** The tables whose deletions cascade to those parents. */
  private readonly above = new Set<Meta>();

  constructor(
    em: EntityManager,
    private readonly members: Membership,
    private readonly weight: Weight,
  ) {
    this.parents = cascadingKeys(em, members.meta).filter(({ name }) => name !== members.back.name);
    const addAbove = (table: Meta): void => {
      for (const { targetMeta } of cascadingKeys(em, table)) this.above.add(targetMeta as Meta);
    };
    for (const { targetMeta } of this.parents) addAbove(targetMeta as Meta);
    for (const table of this.above) addAbove(table);
  }

  *needs(batch: Batch): Generator<Need> {
    const moved = this.moved(batch);
    yield* ownRows([...moved, ...this.reweighed(batch)]);
    for (const change of this.weight.far ? moved : []) {
      const ends = [this.members.memberBefore(batch, change), this.members.memberAfter(batch, change)];
      for (const entity of ends) if (entity) yield { entity, lock: "write" };
    }
  }

  /** Whether a cascade may take members that the flush knows nothing of. */
  mayLoseOthers(batch: Batch): boolean {
    return [...this.above].some((table) =>
      batch.changesIn(table).some(({ operation }) => operation === "delete"),
    );
  }

  /** The deltas with those of the stored members that the flush reweighs or takes along, which must be asked for. */
  async allDeltas(batch: Batch): Promise<Deltas> {
    const { members, weight } = this;
    const reweighed = this.reweighed(batch);
    const links =
      members.forth && reweighed.length > 0
        ? await batch.referrersOf(reweighed, members.meta, members.forth)
        : [];
    const deltas = this.deltas(batch, links);
    const lost: Change[] = [];
    for (const parent of deltas.size > 0 ? this.parents : []) {
      const deleted = batch
        .changesIn(parent.targetMeta as Meta)
        .filter(({ operation }) => operation === "delete");
      const children = await batch.referrersOf(deleted, members.meta, parent);
      for (const child of children)
        if (deltas.has(members.move(batch, child).from as Row) && !child.touches(parent.name))
          lost.push(child);
    }
    if (lost.length === 0) return deltas;
    const ends = (weight.far ? lost : []).map((link) => members.memberBefore(batch, link) as Row);
    await batch.provide(ends.map((entity) => ({ entity, lock: "write" })));
    return this.deltas(batch, links, new Set(lost));
  }

  deltas(batch: Batch, links: readonly Change[] = [], lost = new Set<Change>()): Deltas {
    const { members, weight } = this;
    const deltas: Deltas = new Map();
    const step = (owner: Row | undefined, amount: Decimal | undefined, sign: bigint): void => {
      if (!owner || amount?.digits === 0n) return;
      const total = deltas.has(owner) ? deltas.get(owner) : ZERO;
      deltas.set(owner, total && amount && add(total, amount, sign));
    };
    const farEnd = (entity: Row | undefined): Change | undefined => entity && batch.changeOf(entity);
    const moved = new Set(this.moved(batch));
    for (const change of new Set([...moved, ...links, ...lost])) {
      const { from, to } = members.move(batch, change);
      const was = weight.far && farEnd(members.memberBefore(batch, change));
      if (from) step(from, weight.of(before(change), was && before(was)), -1n);
      const isMoved = moved.has(change);
      const is = isMoved ? weight.far && farEnd(members.memberAfter(batch, change)) : was;
      const owner = isMoved ? to : from;
      if (
        !owner ||
        lost.has(change) ||
        (weight.far && (!is || is.operation === "delete" || batch.isGone(is.entity)))
      )
        continue;
      const row = isMoved ? after(batch, change, weight.reads) : before(change);
      step(owner, weight.of(row, is && after(batch, is, weight.far?.reads ?? [])), 1n);
    }
    return deltas;
  }

  private moved(batch: Batch): Change[] {
    const { members, weight } = this;
    return members
      .changes(batch)
      .filter((change) => members.relinks(change) || change.touches(...weight.reads));
  }

  private reweighed(batch: Batch): Change[] {
    const { far } = this.weight;
    if (!far) return [];
    return batch
      .changesIn(far.meta)
      .filter((change) => change.operation === "update" && change.touches(...far.reads));
  }
}
