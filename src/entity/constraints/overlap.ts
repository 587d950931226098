import { must } from "../../input/declare/mistakes.js";
import { propOf } from "../metadata.js";
import { tableConstraint } from "../schema/database-object.js";
import { columnOf, columnTypeOf } from "../sql.js";
import { ClashFinder, type ClashOptions } from "./clash.js";
import { constraintDecorator } from "./constraint.js";

export interface OverlapOptions extends ClashOptions {
  /** The property at which the span ends. It needs `@After` on this one. The end itself is free, and null is open. */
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

/** `OVERLAP` on this property, the start of a span, when another row's span has a part in common with it. */
export function NoOverlap({ until, ...options }: OverlapOptions): PropertyDecorator {
  return constraintDecorator((meta, name, { spec }) => {
    const type = RANGES[columnTypeOf(propOf(meta, name)).replace(/\(.*/, "")];
    must(type, "a span must be of timestamps, dates or numbers");
    must(spec.fields[propOf(meta, until).name]?.after === name, `"${until}" needs @After("${name}")`);
    const range = (column: (name: string) => string): string => `${type}(${column(name)}, ${column(until)})`;
    const finder = new ClashFinder(meta, {
      ...options,
      compared: [name, until],
      sql: (a, b) => `${range(a)} && ${range(b)}`,
      // Two inserts that meet in an exclusion constraint wait for each other, until one is killed as a deadlock.
      serialize: true,
    });
    const issue = { path: [name], code: "OVERLAP" };
    const scope = (options.within ?? []).map((other) => `${columnOf(meta, other)} with =`);
    const elements = [...scope, `${range((other) => columnOf(meta, other))} with &&`];
    const exclusion = tableConstraint(meta, {
      label: `${name}_overlap`,
      definition: `exclude using gist (${elements.join(", ")})${finder.predicate}`,
      needs: ["btree_gist"],
      explain: (_, ledger) => ({ ...issue, entity: ledger?.suspect(meta) }),
    });
    return {
      meta,
      phase: "clashes",
      objects: [exclusion],
      check: async (pass) => {
        for (const { entity } of await finder.find(pass)) pass.report(entity, issue);
      },
    };
  });
}
