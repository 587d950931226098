import { must } from "../../input/declare/mistakes.js";
import { compareValues } from "../../rules/order.js";
import { propOf } from "../orm/metadata.js";
import { columnOf, columnTypeOf } from "../orm/sql.js";
import { ClashFinder, type ClashOptions, type Columns, type Comparison } from "./clash.js";
import type { RowValues } from "./condition.js";
import { constraintDecorator } from "./constraint.js";
import { tableAt, tableConstraint, type Placement } from "./database-object.js";

export interface OverlapOptions extends ClashOptions {
  /**
   * The property at which the span ends. It needs `@After` on this one. Null is open.
   * The end itself is free, unless that rule has `orEqual`: a first and a last day are both taken.
   */
  readonly until: string;
}

const RANGES: Record<string, string> = {
  timestamptz: "tstzrange",
  timestamp: "tsrange",
  date: "daterange",
  int: "int4range",
  integer: "int4range",
  bigint: "int8range",
  numeric: "numrange",
};

/** A span's ends, each as its rank among all ends, so that they are small numbers whatever their type. */
type Span = readonly [number | null, number | null];

function overlapsEarlier(spans: readonly Span[]): boolean[] {
  // What the earlier spans cover, as pieces that are apart and in order.
  const covered: [number, number][] = [];
  return spans.map((span) => {
    const [start, end] = [span[0] ?? -Infinity, span[1] ?? Infinity];
    let [first, beyond] = [0, covered.length];
    while (first < beyond) {
      const middle = (first + beyond) >> 1;
      if ((covered[middle]?.[1] ?? 0) > start) beyond = middle;
      else first = middle + 1;
    }
    while ((covered[beyond]?.[0] ?? Infinity) < end) beyond++;
    const met = covered.slice(first, beyond);
    covered.splice(first, met.length, [
      Math.min(start, met[0]?.[0] ?? start),
      Math.max(end, met.at(-1)?.[1] ?? end),
    ]);
    return met.length > 0;
  });
}

type Ends = readonly [unknown, unknown];

/** Says for each span whether it has a part in common with any of the others. */
function meetAny(spans: readonly Ends[], others: readonly Ends[], isClosed: boolean): boolean[] {
  const isBefore = (a: unknown, b: unknown): boolean =>
    isClosed ? compareValues(a, b) <= 0 : compareValues(a, b) < 0;
  const waiting = others.toSorted((a, b) => compareValues(b[0], a[0]));
  const met = new Set<Ends>();
  let latestEnd: unknown = -Infinity;
  for (const span of spans.toSorted((a, b) => compareValues(a[1], b[1]))) {
    while (waiting.length > 0 && isBefore(waiting.at(-1)?.[0], span[1])) {
      const end = waiting.pop()?.[1];
      if (compareValues(end, latestEnd) > 0) latestEnd = end;
    }
    if (latestEnd !== -Infinity && isBefore(span[0], latestEnd)) met.add(span);
  }
  return spans.map((span) => met.has(span));
}

/** `OVERLAP` on this property, the start of a span, when another row's span has a part in common with it. */
export function NoOverlap({ until, ...options }: OverlapOptions): PropertyDecorator {
  return constraintDecorator({ codes: () => ["OVERLAP"] }, (name, declared) => {
    const { meta, spec } = declared;
    const type = RANGES[columnTypeOf(propOf(meta, name)).replace(/\(.*/, "")];
    must(type, "a span must be of timestamps, dates or numbers");
    must(spec.fields[propOf(meta, until).name]?.after === name, `"${until}" needs @After("${name}")`);
    const isClosed = spec.fields[until]?.orEqual === true;
    const range = (column: Columns): string =>
      `${type}(${column(name)}, ${column(until)}${isClosed ? ", '[]'" : ""})`;
    // Two inserts that meet in an exclusion constraint wait for each other, until one is killed as a deadlock.
    const finder = new ClashFinder(declared, { ...options, compared: [name, until], serialize: true });
    const comparison: Comparison<Span> = {
      clashes: (a, b) => `${range(a)} && ${range(b)}`,
      trait: (row, any) => {
        const ends = `select unnest(array[${any(name)}, ${any(until)}]) as value from pending`;
        const sorted = `(select array_agg(value order by value) from (${ends}) ends where value is not null)`;
        return `array[width_bucket(${row(name)}, ${sorted}), width_bucket(${row(until)}, ${sorted})]`;
      },
      repeats: (spans) =>
        overlapsEarlier(spans.map(([start, end]) => [start, end === null || !isClosed ? end : end + 0.5])),
    };
    const issue = { path: [name], code: "OVERLAP", message: options.message };
    const endsOf = (values: RowValues): Ends => [values(name) ?? -Infinity, values(until) ?? Infinity];
    const overlapsSql = (placement: Placement): string => {
      const { from, scope, key, keyAs } = finder.storedRows(placement);
      const [start, end, sign] = [
        `t.${columnOf(meta, name)}`,
        `t.${columnOf(meta, until)}`,
        isClosed ? ">=" : ">",
      ];
      const overlaps = `count(*) over earlier > 0 and ${start} is null or bool_or(${end} is null) over earlier or max(${end}) over earlier ${sign} ${start}`;
      const earlier = `${scope.length > 0 ? `partition by ${scope.join(", ")} ` : ""}order by ${start} nulls first, ${key.join(", ")} rows between unbounded preceding and 1 preceding`;
      const judged = `select ${keyAs}, ${overlaps} as clashes from ${from} and (${end} ${sign} ${start}) is not false window earlier as (${earlier})`;
      return `select *, '' as detail from (${judged}) judged where clashes`;
    };
    const scope = finder.equalColumns.map((column) => `${column} with =`);
    const elements = [...scope, `${range((other) => columnOf(meta, other))} with &&`];
    return {
      ...finder.basics,
      phase: "clashes",
      worksWithoutLocks: true,
      check: async (batch) => {
        for (const { entity } of await finder.find(batch, finder.due(batch), comparison))
          batch.report(entity, issue);
      },
      freeing: (writes) =>
        finder.freeing(writes, {
          collide: (freed, taken) => meetAny(freed.map(endsOf), taken.map(endsOf), isClosed),
        }),
      audit: { meta, sql: overlapsSql, issueOf: () => issue },
      objects: (placement) => [
        tableConstraint(tableAt(meta, placement), {
          label: `${name}_overlap`,
          definition: `exclude using gist (${elements.join(", ")})${finder.predicate}`,
          extension: "btree_gist",
          explain: (evidence) => ({ ...issue, entity: evidence.suspect(meta) }),
        }),
      ],
    };
  });
}
