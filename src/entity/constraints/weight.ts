import { ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { must } from "../../input/declare/mistakes.js";
import type { Condition } from "../../rules/condition.js";
import { toDecimal, type Decimal } from "../../rules/decimal.js";
import { typeOfColumn } from "../orm/column-values.js";
import { hasForeignKey, metaFor, propOf, rootName, type Meta, type Prop } from "../orm/metadata.js";
import { columnOf, columnTypeOf } from "../orm/sql.js";
import { compileCondition, type RowValues } from "./condition.js";
import { memberFilter } from "./member-filter.js";
import type { Membership } from "./membership.js";

export const ZERO: Decimal = { digits: 0n, exponent: 0 };
const ONE: Decimal = { digits: 1n, exponent: 0 };

export interface WeightOptions {
  /** A property of the members. The limit is then on its sum, in which null counts as 0. */
  readonly sum?: string;
  /** Only the members that meet this condition count. */
  readonly where?: Condition;
}

/** A row before or after a flush. */
export interface RowState {
  readonly meta: Meta;
  readonly values: RowValues;
}

/** What one member adds to its owner's counter. In SQL its row is `m`, and the far end of a link is `t`. */
export interface Weight {
  readonly sum: Prop | undefined;
  /** The properties of the member's row that it depends on. */
  readonly reads: readonly string[];
  /** Set if it depends on the entity at the far end of a many-to-many link. */
  readonly far:
    | { readonly meta: Meta; readonly reads: readonly string[]; readonly columns: readonly string[] }
    | undefined;
  /** `undefined` if only the database can tell. */
  readonly of: (row: RowState, far: RowState | undefined) => Decimal | undefined;
  /** The types of its columns that round. A change of one changes stored values, unseen by any trigger. */
  readonly roundingTypes: readonly string[];
  readonly amountSql: string;
  /** Nothing if every member counts. */
  readonly filterSql: string | undefined;
}

/** On a many-to-many relation, a name is the pivot's property if it has one, and else the far end's. */
export function weightOf(
  em: EntityManager,
  collection: Prop,
  members: Membership,
  options: WeightOptions,
): Weight {
  const { forth } = members;
  const target = metaFor(em, (collection.targetMeta as Meta).class);
  const isFar = (name: string): boolean =>
    forth !== undefined && !Object.hasOwn(members.meta.properties, name);
  const metaOf = (name: string): Meta => (isFar(name) ? target : members.meta);
  const aliasOf = (name: string): string => (isFar(name) ? "t." : "m.");
  const filter = memberFilter(em, collection);
  const condition = compileCondition(metaOf, options.where);

  const sum = options.sum === undefined ? undefined : propOf(metaOf(options.sum), options.sum);
  if (sum) {
    const { family, isArray } = typeOfColumn(sum);
    must(
      (family === "integer" || family === "decimal") && !isArray && sum.kind === ReferenceKind.SCALAR,
      `"${sum.name}" must be an integer or a decimal, for a sum that is exact`,
    );
  }
  const names = [...condition.columns, ...(sum ? [sum.name] : [])];
  const own = [...names.filter((name) => !isFar(name)), ...(forth ? [] : filter.columns)];
  const columns = [...new Set([...names.filter(isFar), ...(forth ? filter.columns : [])])];
  must(
    !forth || columns.length === 0 || (hasForeignKey(forth) && !forth.deferMode),
    `to go by ${target.className}'s columns, the pivot needs a foreign key to it that is not deferred`,
  );
  const rootsOf = (meta: Meta, all: string[]): string[] => [
    ...new Set(all.map((name) => rootName(meta, name))),
  ];
  const filters = [filter.sql(forth ? "t." : "m."), condition.columns.length > 0 && condition.sql(aliasOf)];

  return {
    sum,
    reads: rootsOf(members.meta, own),
    far: columns.length > 0 ? { meta: target, reads: rootsOf(target, columns), columns } : undefined,
    of: (row, far) => {
      const values: RowValues = (name) => (isFar(name) ? far : row)?.values(name);
      const member = far ?? row;
      const verdicts = [filter.holds(member.meta, member.values), condition.holds(values)];
      if (verdicts.includes(false)) return ZERO;
      if (verdicts.includes(undefined)) return undefined;
      if (!sum) return ONE;
      const amount = values(sum.name) as string | number | null | undefined;
      return amount === null ? ZERO : toDecimal(amount ?? NaN);
    },
    roundingTypes: [
      ...own.map((name) => propOf(members.meta, name)),
      ...columns.map((name) => propOf(target, name)),
    ]
      .filter((prop) => typeOfColumn(prop).scale && typeOfColumn(prop).family !== "integer")
      .map((prop) => columnTypeOf(prop)),
    amountSql: sum
      ? `coalesce(${aliasOf(sum.name)}${columnOf(metaOf(sum.name), sum.name)}, 0)::numeric`
      : "1",
    filterSql: filters.filter(Boolean).join(" and ") || undefined,
  };
}
