import type { GraphQLLeafType, ValueNode } from "graphql";

/** A literal among arguments as they were sent. A type may take other literals than variables: `RED`, but not `"RED"`. */
export class Literal {
  constructor(
    readonly node: ValueNode,
    readonly variables: Readonly<Record<string, unknown>>,
  ) {}
}

/** What the type makes of a variable's value or of a literal. It throws what the type throws. */
export function parseSent(type: GraphQLLeafType, sent: unknown): unknown {
  return sent instanceof Literal ? type.parseLiteral(sent.node, sent.variables) : type.parseValue(sent);
}
