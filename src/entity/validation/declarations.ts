import type { EntityManager } from "@mikro-orm/postgresql";
import { methodRules } from "../../input/declare/method-decorators.js";
import { declaredAt, must } from "../../input/declare/mistakes.js";
import { ownDeclarations } from "../../input/declare/records.js";
import { lineage, type Class, type DeclaredObject } from "../../input/declare/store.js";
import { declaredConstraints, type Constraint, type Declared } from "../constraints/constraint.js";
import { createOnlyConstraint } from "../constraints/create-only.js";
import { fieldSpecOf, ruledProperties } from "../constraints/field-spec.js";
import { fieldConstraint } from "../constraints/fields.js";
import { MethodConstraint } from "../constraints/method-rule.js";
import { groupBy } from "../orm/group-by.js";
import { addHiddenCounter, ownsTable, sharesTable, spansTables, type Meta } from "../orm/metadata.js";

/** Gives an entity that is being discovered the counters that its capacities do not name. */
export function addCounters(meta: Meta): void {
  const type = meta.class as Class | undefined;
  for (const { property = "", addsCounter } of type ? declaredConstraints.all(type) : []) {
    if (addsCounter && property in meta.properties && !(addsCounter.name in meta.properties))
      addHiddenCounter(meta, addsCounter.name, property, addsCounter.isSum);
  }
}

/** A decorator that a class has, of its own or by inheritance. */
interface Use {
  readonly meta: Meta;
  /** The same for the classes that have it from one place. */
  readonly source: unknown;
  readonly member: string | undefined;
  readonly compile: (declared: Declared) => Constraint;
}

function usesOf(meta: Meta): Use[] {
  const type = meta.class as Class;
  const createOnly = lineage(type)
    .flatMap(ownDeclarations)
    .filter(({ declaration }) => "createOnly" in declaration);
  return [
    ...[...new Set(createOnly.map(({ property }) => property))].map((name): Use => ({
      meta,
      source: name,
      member: name,
      compile: (declared) => createOnlyConstraint(name, declared),
    })),
    ...methodRules(type).map((rule): Use => ({
      meta,
      source: rule,
      member: `${rule.method}()`,
      compile: (declared) => new MethodConstraint(rule, declared),
    })),
    ...declaredConstraints
      .all(type)
      .map((source) => ({ meta, source, member: source.property, compile: source.compile })),
  ];
}

function placeOf({ meta, member }: Use): string {
  return member ? `${meta.className}.${member}` : meta.className;
}

function assertNoEntityRules(embeddable: Meta): void {
  const methods: unknown[] = methodRules(embeddable.class as Class);
  for (const use of usesOf(embeddable)) {
    declaredAt(placeOf(use), () => {
      must(methods.includes(use.source), "this rule belongs on an entity, not on an embeddable");
    });
  }
}

/** The rules of the entities in `metas`, and which of those have their fields judged by every flush. */
export function compileDeclarations(
  em: EntityManager,
  metas: readonly Meta[],
  all: readonly Meta[],
): { constraints: Constraint[]; withFieldRules: Meta[] } {
  all.filter(({ embeddable, polymorphs }) => embeddable && !polymorphs).forEach(assertNoEntityRules);
  const specs = new Map<Meta, DeclaredObject>();
  const specOf = (meta: Meta): DeclaredObject => {
    declaredAt(meta.className, () => {
      must(
        !spansTables(meta),
        "an entity with table-per-type inheritance cannot have rules, or be read by one",
      );
    });
    return specs.get(meta) ?? (specs.set(meta, fieldSpecOf(meta)).get(meta) as DeclaredObject);
  };

  const uses = metas.flatMap(usesOf);
  const byTable = [...groupBy(uses, ({ meta }) => meta.root.class).values()];
  const declared = byTable
    .flatMap((together) => [...groupBy(together, ({ source }) => source).values()])
    .map((same) => {
      const first = same.reduce((chosen, use) => (ownsTable(use.meta) ? use : chosen));
      const { meta } = first;
      const surroundings = {
        em,
        place: placeOf(first),
        meta,
        subject: same.map((use) => use.meta),
        spec: specOf(meta),
      };
      return declaredAt(surroundings.place, () => first.compile(surroundings));
    });

  const reads = declared.flatMap((constraint) => constraint.reads ?? []);
  const readOf = (meta: Meta): Set<string> =>
    new Set(reads.filter((read) => sharesTable(read.meta, meta)).map(({ name }) => name));
  const withUses = new Set(uses.map(({ meta }) => meta));
  for (const { meta } of reads) specOf(meta);
  const withFieldRules = metas.filter((meta) => withUses.has(meta) || ruledProperties(meta).length > 0);
  const fields = withFieldRules.map((meta) =>
    declaredAt(meta.className, () => fieldConstraint(em, meta, specOf(meta), readOf(meta))),
  );
  return { constraints: [...fields, ...declared], withFieldRules };
}
