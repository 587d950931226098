import { GraphQLError, GraphQLScalarType, Kind } from "graphql";
import { toInstant } from "../rules/date-time.js";
import { directiveNode } from "./directives/write.js";

function parse(value: unknown): Date | null {
  const instant = value === "" ? null : toInstant(value);
  if (instant === undefined) throw new GraphQLError("DateTime takes an RFC 3339 date-time with an offset.");
  return instant;
}

/** The scalar of `Date` properties: RFC 3339 with an offset, where the empty string means null. */
export const DateTime = new GraphQLScalarType<Date | null, string>({
  name: "DateTime",
  description:
    "RFC 3339, with an offset; anything else is INVALID_FORMAT. An empty string, as an empty form field sends, means null.",
  serialize: (value) => new Date(value as Date | string).toISOString(),
  parseValue: parse,
  parseLiteral: (node) => parse(node.kind === Kind.STRING ? node.value : undefined),
  astNode: {
    kind: Kind.SCALAR_TYPE_DEFINITION,
    name: { kind: Kind.NAME, value: "DateTime" },
    directives: [directiveNode("dateTime")],
  },
});
