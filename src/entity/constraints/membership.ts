import { ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import { related, valuesOf } from "../orm/entities.js";
import {
  memberMeta,
  ownProps,
  pointsAtKey,
  propOf,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import type { Batch, Change } from "./batch.js";
import { isMissing } from "./missing.js";

/** A member row's change, with the owners that it has before and after. */
export interface Move {
  readonly change: Change;
  readonly from: Row | undefined;
  readonly to: Row | undefined;
}

/** The rows that put members in a collection: its pivot's, or the children of a one-to-many relation. */
export class Membership {
  readonly meta: Meta;
  /** Their relation to the collection's owner. */
  readonly back: Prop;
  /** A pivot's relation to the member. */
  readonly forth: Prop | undefined;

  constructor(em: EntityManager, collection: Prop) {
    const meta = (this.meta = memberMeta(em, collection));
    const over = (columns: readonly string[]): Prop | undefined =>
      ownProps(meta).find((prop) => pointsAtKey(prop) && prop.fieldNames.join() === columns.join());
    const isPivot = collection.kind === ReferenceKind.MANY_TO_MANY;
    const back = isPivot ? over(collection.joinColumns) : propOf(meta, collection.mappedBy);
    this.forth = isPivot ? over(collection.inverseJoinColumns) : undefined;
    must(
      back && pointsAtKey(back) && (this.forth ?? !isPivot),
      `the relation "${collection.name}" must be made of foreign keys to primary keys`,
    );
    this.back = back;
  }

  /** The changes of member rows, leaving out those that have been refused. */
  changes(batch: Batch): Change[] {
    const { name } = this.back;
    return batch
      .changesIn(this.meta)
      .filter(({ entity }) => !batch.cannotRead(entity, name) && !batch.repeats.has(entity));
  }

  /** Whether the change may take a row to another owner. */
  relinks(change: Change): boolean {
    return change.operation !== "update" || change.touches(this.back.name, this.forth?.name ?? "");
  }

  move(batch: Batch, change: Change): Move {
    return {
      change,
      from: this.endBefore(batch, change, this.back),
      to: this.endAfter(batch, change, this.back),
    };
  }

  /** The entity that the row stood for in the collection. */
  memberBefore(batch: Batch, change: Change): Row | undefined {
    return this.forth ? this.endBefore(batch, change, this.forth) : change.entity;
  }

  memberAfter(batch: Batch, change: Change): Row | undefined {
    return this.forth ? this.endAfter(batch, change, this.forth) : change.entity;
  }

  private endBefore(batch: Batch, change: Change, prop: Prop): Row | undefined {
    const key = change.operation === "create" ? undefined : change.before(prop.name);
    return key == null ? undefined : batch.entityAt(prop.targetMeta as Meta, key, change);
  }

  private endAfter(batch: Batch, change: Change, prop: Prop): Row | undefined {
    const { entity, operation } = change;
    if (operation === "delete" || entity[prop.name] == null) return undefined;
    const target =
      related(entity, prop.name) ??
      batch.entityAt(prop.targetMeta as Meta, valuesOf(batch.em, entity)[prop.name], change);
    return isMissing(target) ? undefined : target;
  }
}
