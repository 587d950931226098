import { Collection, wrap } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import type { Operation } from "../../input/declare/method-decorators.js";
import type { Change, Lock } from "../constraints/batch.js";
import type { Write } from "../orm/change-sets.js";
import { valueAt } from "../orm/column-values.js";
import {
  differingColumns,
  hasKey,
  isLoaded,
  isSameJson,
  isSqlFragment,
  keyOf,
  neighbourSchema,
  schemaOf,
  targetsOf,
  valuesOf,
} from "../orm/entities.js";

import type { Identities } from "../orm/identities.js";
import type { Loans } from "../orm/loans.js";
import {
  isReference,
  isToMany,
  pathOf,
  pointsAtKey,
  propsWithDefault,
  rootName,
  type Meta,
  type Prop,
  type Row,
} from "../orm/metadata.js";
import { StoredRow } from "../orm/rows.js";

/** What an entity needs in order to show other values than its own. */
export interface Stage {
  readonly em: EntityManager;
  readonly loans: Loans;
  readonly identities: Identities;
}

/** One row of a batch. It makes its entity show the row as the flush will leave it. */
export class RowChange implements Change {
  readonly entity: Row;
  readonly changed = new Set<string>();
  /** The properties that rules have set. */
  readonly rewritten = new Set<string>();
  meta: Meta;
  operation: Operation;
  isEarly: boolean;
  isImplied = false;
  isTarget = false;
  isGone = false;
  /** The lock under which the row was looked for, if it was. */
  lock: Lock | undefined;
  row: StoredRow | undefined;
  private readonly payload: Row;
  private readonly snapshot: Row | undefined;
  private readonly wasLoaded: boolean;
  /** The properties in which the entity lacks the stored value. */
  private readonly outdated = new Set<string>();
  private readonly differing = new Set<string>();
  private own: Row | undefined;
  private copy: Row | undefined;
  private knownKey: unknown[] | undefined;

  constructor(
    private readonly stage: Stage,
    write: Write,
  ) {
    ({ entity: this.entity, meta: this.meta, operation: this.operation } = write);
    ({ payload: this.payload, snapshot: this.snapshot, isEarly: this.isEarly = false } = write);
    this.wasLoaded = isLoaded(this.entity);
    if (this.operation !== "update") return;
    for (const column of Object.keys(this.payload)) this.changed.add(rootName(this.meta, column));
  }

  get schema(): string | undefined {
    return this.row?.schema ?? schemaOf(this.stage.em, this.meta, this.entity);
  }

  get key(): readonly unknown[] {
    return (this.knownKey ??= keyOf(this.stage.em, this.meta, this.entity, this.snapshot));
  }

  get stored(): Row | undefined {
    return this.row?.values;
  }

  get previous(): Row | undefined {
    return (this.copy ??= this.row?.toEntity());
  }

  /** The entity's values as they were before anything was lent to it. */
  get ownValues(): Row {
    return (this.own ??= valuesOf(this.stage.em, this.entity));
  }

  touches(...names: readonly string[]): boolean {
    return this.operation === "create" || names.some((name) => this.changed.has(name));
  }

  before(name: string): unknown {
    return (this.stored ?? this.snapshot)?.[name];
  }

  rewrite(name: string): void {
    this.rewritten.add(name);
  }

  whole(): Row {
    const { entity, previous } = this;
    if (!previous || (this.wasLoaded && this.outdated.size === 0)) return entity;
    const [base, other, names] = this.wasLoaded
      ? [entity, previous, [...this.outdated].filter((name) => !this.changed.has(name))]
      : [previous, entity, [...this.changed]];
    const others = names.map((name) => [name, { get: () => other[name], enumerable: true }]);
    return Object.create(base, Object.fromEntries(others) as PropertyDescriptorMap) as Row;
  }

  /** Notes that a collection will set this foreign key to null, with a statement of its own. */
  clear(name: string): void {
    this.own ??= this.ownValues;
    this.payload[name] = null;
    this.changed.add(name);
    this.stage.loans.lend(this.entity, name, () => null);
  }

  /** Shows what will be written where the entity has something else, as when a subscriber has edited the change set. */
  showPayload(): void {
    const { meta, payload, operation } = this;
    const { em } = this.stage;
    const columns = differingColumns(em, meta, this.ownValues, payload).filter(
      (column) =>
        (operation === "create" || column in payload) &&
        !isSqlFragment(payload[column]) &&
        !this.refersToNew(column),
    );
    if (columns.length === 0) return;
    const values = Object.fromEntries(columns.map((column) => [column, payload[column]]));
    const row = StoredRow.fromValues(em, meta, this.schema, values);
    for (const column of columns) this.lend(column, values[column], () => row.toEntity());
  }

  /** Shows the fixed defaults of a new row's columns that have no value. MikroORM 6 leaves them to the database. */
  showDefaults(): void {
    const { meta, payload, ownValues } = this;
    for (const { name, default: value } of propsWithDefault(meta)) {
      // An embeddable that is not there has no defaults to show.
      const isAbsent = meta.properties[name]?.embedded && valueAt(meta, this.entity, name) === null;
      if (isAbsent || payload[name] !== undefined || ownValues[name] !== undefined) continue;
      this.lend(name, value, () =>
        StoredRow.fromValues(this.stage.em, meta, this.schema, { [name]: value }).toEntity(),
      );
    }
  }

  /** Takes the row that has been read, and shows its values wherever the flush leaves a column as it is. */
  receive(row: StoredRow): void {
    const { entity, payload, ownValues } = this;
    const { em, loans } = this.stage;
    const meta = (this.meta = entity instanceof row.meta.class ? this.meta : row.meta);
    const { values } = row;
    this.knownKey ??= [...this.key];
    this.row = row;
    this.copy = undefined;
    loans.lendIdentity(entity, meta);
    const formulas = Object.keys(values).filter((name) => meta.properties[name]?.formula);
    // A row may be read again under a stronger lock, by when a column that differed may have changed back.
    for (const column of [...differingColumns(em, meta, ownValues, values), ...formulas])
      this.differing.add(column);
    for (const column of this.differing) {
      if (!(column in values) || column in payload || meta.primaryKeys.includes(column)) continue;
      if ((values[column] ?? ownValues[column]) != null) this.outdated.add(rootName(meta, column));
      this.lend(column, values[column], () => this.previous as Row);
    }
    for (const prop of this.wasLoaded ? [] : (meta.hydrateProps as Prop[])) {
      if (isToMany(prop) && !entity[prop.name])
        loans.lend(entity, prop.name, () => new Collection(entity, undefined, false));
    }
    if (this.operation === "update") this.dropNonChanges(values);
  }

  /** A column that is set to the value that it turns out to have does not change. */
  private dropNonChanges(stored: Row): void {
    const { meta, payload } = this;
    const differing = new Set(differingColumns(this.stage.em, meta, stored, payload));
    const isChange = (column: string): boolean =>
      (differing.has(column) && !isSameJson(meta.properties[column], stored[column], payload[column])) ||
      !(column in stored) ||
      this.refersToNew(column);
    const columns = Object.keys(payload);
    for (const column of columns) this.changed.delete(rootName(meta, column));
    for (const column of columns.filter(isChange)) this.changed.add(rootName(meta, column));
  }

  /** Whether the column is for an entity whose key is not known yet, or is otherwise beyond comparing. */
  private refersToNew(column: string): boolean {
    const prop = this.meta.properties[column] as Prop | undefined;
    if (!prop || !isReference(prop)) return false;
    return !pointsAtKey(prop) || targetsOf(this.meta, this.entity, prop).some((target) => !hasKey(target));
  }

  private lend(column: string, value: unknown, source: () => Row): void {
    const { entity, meta } = this;
    const { em, loans, identities } = this.stage;
    const prop = meta.properties[column] as Prop | undefined;
    if (!prop || !pointsAtKey(prop) || prop.mapToPk || prop.embedded || value == null) {
      loans.lendAt(entity, pathOf(meta, column), source);
      return;
    }
    loans.lend(entity, column, () => {
      const type = prop.targetMeta as Meta;
      const target = identities.get(type, neighbourSchema(em, type, this), value);
      return prop.ref ? wrap(target).toReference() : target;
    });
  }
}
