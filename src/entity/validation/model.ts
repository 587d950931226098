import type { EntityManager } from "@mikro-orm/postgresql";
import { PHASES, type Constraint } from "../constraints/constraint.js";
import { stemOf, type DatabaseObject, type Placement } from "../constraints/database-object.js";
import { fieldSpecOf } from "../constraints/field-spec.js";
import { fieldConstraint } from "../constraints/fields.js";
import { forgetReferrers, referrersOf, type Referrer } from "../constraints/in-use.js";
import {
  allMetas,
  columnProps,
  completePivot,
  givePivotsClasses,
  rootName,
  schemaFor,
  sharesTable,
  type Meta,
  type Prop,
} from "../orm/metadata.js";
import { compileDeclarations } from "./declarations.js";

export function inPhases(constraints: readonly Constraint[]): Constraint[] {
  return constraints.toSorted((a, b) => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase));
}

/** What all rules together ask of one table. */
export interface TableRules {
  readonly table: Meta;
  /** The rules that its changes can break. */
  readonly constraints: ReadonlySet<Constraint>;
  readonly preparers: readonly NonNullable<Constraint["prepare"]>[];
  /** Whether a flush that writes to it must be judged. */
  readonly isWatched: boolean;
  /** The cascades from it that lead to a rule or hook for deleted rows. The database is left to do the others. */
  readonly cascades: readonly Referrer[];
  /** Whether a trigger keeps a count in its rows. */
  readonly hasCounter: boolean;
  /** Whether some rule's runs take turns on its rows. */
  readonly takesTurns: boolean;
  /** The properties that other entities' rules read. */
  readonly readByOthers: readonly string[];
  /** The lazy properties and formulas that rules read. */
  readonly lazyReads: readonly string[];
}

/** Every rule of one ORM's entities, compiled once. */
export class Model {
  /** The entities that have tables. */
  readonly metas: readonly Meta[];
  /** The declared rules, in the order in which they run. */
  readonly constraints: readonly Constraint[];
  readonly prepares: boolean;
  private readonly known: ReadonlySet<unknown>;
  private readonly columnRules: Map<unknown, Constraint | undefined>;
  private readonly tables = new Map<unknown, TableRules>();
  private readonly objectsBySchema = new Map<string | undefined, DatabaseObject[]>();

  constructor(private readonly em: EntityManager) {
    givePivotsClasses(em);
    const all = allMetas(em);
    this.known = new Set(all);
    all.forEach(forgetReferrers);
    this.metas = all
      .filter((meta) => !meta.embeddable && !meta.virtual && Boolean(meta.tableName))
      .sort((a, b) => (a.className < b.className ? -1 : 1));
    const { constraints, withFieldRules } = compileDeclarations(em, this.metas, all);
    this.constraints = inPhases(constraints);
    constraints.flatMap(({ watches }) => watches).forEach(completePivot);
    this.prepares = constraints.some(({ prepare }) => prepare);
    this.columnRules = new Map(withFieldRules.map((meta) => [meta.class, undefined]));
  }

  knows(meta: Meta): boolean {
    return this.known.has(meta);
  }

  rulesOf(meta: Meta): TableRules {
    let rules = this.tables.get(meta.root.class);
    if (!rules) this.tables.set(meta.root.class, (rules = this.gather(meta)));
    return rules;
  }

  /** What the columns of a class say, if it has no declared rule to bring that along. */
  undeclaredFieldRules(meta: Meta): Constraint | undefined {
    if (!this.columnRules.has(meta.class))
      this.columnRules.set(meta.class, fieldConstraint(this.em, meta, fieldSpecOf(meta), new Set()));
    return this.columnRules.get(meta.class);
  }

  /** The cascades from a table that lead, in any number of steps, to one that passes the test. */
  cascadesTo(from: Meta, test: (table: Meta) => boolean): Referrer[] {
    const cascadesOf = (table: Meta): Referrer[] =>
      referrersOf(this.em, table).filter(({ onDelete }) => onDelete === "cascade");
    return cascadesOf(from).filter(({ meta }) => {
      const reached = new Set([meta]);
      for (const table of reached) for (const next of cascadesOf(table)) reached.add(next.meta);
      return [...reached].some(test);
    });
  }

  watchesDeletesIn(table: Meta): boolean {
    return this.constraints.some(({ watchesDeletes = [] }) =>
      watchesDeletes.some((one) => sharesTable(one, table)),
    );
  }

  /** The rules' database objects. `schema` is for the entities that do not name their own. */
  objectsIn(schema: string | undefined): readonly DatabaseObject[] {
    let objects = this.objectsBySchema.get(schema);
    if (!objects) {
      const placement: Placement = (meta) => schemaFor(this.em, meta, schema);
      const all = this.constraints.flatMap((constraint) => constraint.objects?.(placement) ?? []);
      objects = [...new Map(all.map((object) => [`${object.schema}.${object.name}`, object])).values()];
      this.objectsBySchema.set(schema, objects);
    }
    return objects;
  }

  /** The object with this name, or else the one that has replaced it and is still to be migrated. */
  objectNamed(name: string, schema: string | undefined): DatabaseObject | undefined {
    const objects = this.objectsIn(schema);
    const exact = objects.find((object) => object.name === name);
    return exact ?? objects.find((object) => name !== stemOf(name) && stemOf(object.name) === stemOf(name));
  }

  private gather(table: Meta): TableRules {
    const isHere = (meta: Meta | undefined): boolean => meta !== undefined && sharesTable(meta, table);
    const constraints = this.constraints.filter(({ watches }) => watches.some(isHere));
    const reads = this.constraints.flatMap(({ reads = [] }) => reads).filter(({ meta }) => isHere(meta));
    const isRead = ({ name }: Prop): boolean =>
      reads.some((read) => read.name === rootName(table.root, name));
    const formulas = (table.root.props as Prop[]).filter(({ formula, targetMeta }) => formula && !targetMeta);
    const lazy = [...columnProps(table.root).filter((prop) => prop.lazy), ...formulas];
    const cascades =
      this.constraints.length > 0 ? this.cascadesTo(table, (to) => this.watchesDeletesIn(to)) : [];
    const all = this.constraints;
    return {
      table: table.root,
      constraints: new Set(constraints),
      preparers: constraints.flatMap(({ prepare }) => prepare ?? []),
      isWatched: constraints.length > 0 || cascades.length > 0,
      cascades,
      hasCounter: constraints.some(({ countsIn }) => isHere(countsIn)),
      get takesTurns() {
        return all.some(({ takesTurnsIn = [] }) => takesTurnsIn.some(isHere));
      },
      readByOthers: reads.flatMap(({ name, isRemote }) => (isRemote ? name : [])),
      lazyReads: lazy.filter(isRead).map(({ name }) => name),
    };
  }
}

const models = new WeakMap<object, Model>();

/**
 * Throws on a mistake in a declaration, and names the entity and property.
 * With `metas`, it compiles again if one of them has been discovered since.
 */
export function modelOf(em: EntityManager, metas: Iterable<Meta> = []): Model {
  const storage = em.getMetadata();
  let model = models.get(storage);
  for (const meta of metas) if (!model?.knows(meta)) model = undefined;
  if (!model) models.set(storage, (model = new Model(em)));
  return model;
}
