import { GraphQLError } from "graphql";

export const LIMITS = {
  bodyBytes: 4 * 1024 * 1024,
  values: 100_000,
  keys: 2000,
  queryLength: 1_000_000,
  tokens: 15_000,
  /** A block string is one token, and each of its lines is work. */
  lines: 50_000,
  /** GraphQL's validation goes through the fragments again for each. */
  operations: 200,
  nameLength: 100,
  depth: 20,
  aliases: 100,
  mutationFields: 20,
  /** With every fragment written out. */
  selections: 5000,
  /** Selections of one response key. GraphQL's validation compares each pair of them. */
  repeats: 50,
  cost: 100_000,
  variableDepth: 32,
  errors: 100,
  replyBytes: 16 * 1024 * 1024,
} as const;

/** A request that is past a limit. Nothing of it has run. */
export class LimitError extends GraphQLError {
  constructor(limit: keyof typeof LIMITS, what: string) {
    super(`The request is too large: at most ${LIMITS[limit]} ${what}.`, {
      extensions: { code: "LIMIT_EXCEEDED", limit, max: LIMITS[limit] },
    });
  }
}
