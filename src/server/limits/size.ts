import {
  GraphQLError,
  Kind,
  OperationTypeNode,
  parse,
  visit,
  type DocumentNode,
  type FieldNode,
  type SelectionSetNode,
} from "graphql";
import { fragmentsOf } from "../../apollo/selected-fields.js";
import { LimitError, LIMITS } from "./limits.js";

function measureSelections(document: DocumentNode): void {
  const fragments = fragmentsOf(document);
  const aliases = new Set<FieldNode>();
  const reached = new Set<SelectionSetNode>();
  let selections = 0;
  const walk = (
    set: SelectionSetNode,
    path: readonly string[],
    keys: Map<string, number>,
    open: readonly SelectionSetNode[],
  ): void => {
    if (open.includes(set)) {
      const extensions = { code: "GRAPHQL_VALIDATION_FAILED" };
      throw new GraphQLError("Cannot spread a fragment within itself.", { extensions });
    }
    if (open.length > 5 * LIMITS.depth || path.length >= LIMITS.depth)
      throw new LimitError("depth", "levels of fields");
    reached.add(set);
    for (const node of set.selections) {
      if (++selections > LIMITS.selections)
        throw new LimitError("selections", "selections, with fragments written out");
      const inner =
        node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value]?.selectionSet : node.selectionSet;
      const own = node.kind === Kind.FIELD ? [...path, (node.alias ?? node.name).value] : path;
      const key = node.kind === Kind.FIELD ? own.join(".") : `${path.join(".")}...`;
      const count = keys.set(key, (keys.get(key) ?? 0) + 1).get(key) ?? 0;
      // A key's repeats add up over its parents, and fragments side by side are compared in pairs too.
      if (count > LIMITS.repeats * (node.kind === Kind.FIELD ? 1 : 4))
        throw new LimitError("repeats", "selections of one field");
      if (node.kind === Kind.FIELD && node.alias && aliases.add(node).size > LIMITS.aliases)
        throw new LimitError("aliases", "aliases");
      if (inner) walk(inner, own, keys, [...open, set]);
    }
  };
  const operations = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  if (operations.length > LIMITS.operations) throw new LimitError("operations", "operations in the query");
  for (const node of operations) {
    const keys = new Map<string, number>();
    walk(node.selectionSet, [], keys, []);
    const roots = [...keys.keys()].filter((key) => !key.includes("."));
    if (node.operation === OperationTypeNode.MUTATION && roots.length > LIMITS.mutationFields) {
      throw new LimitError("mutationFields", "root fields in a mutation");
    }
  }
  for (const node of document.definitions) {
    if (node.kind === Kind.FRAGMENT_DEFINITION && !reached.has(node.selectionSet))
      walk(node.selectionSet, [], new Map(), []);
  }
}

function measureText(query: string): void {
  if (query.length > LIMITS.queryLength) throw new LimitError("queryLength", "characters in the query");
  const lineEnd = /\r\n?|\n/g;
  for (let lines = 1; lineEnd.test(query); lines++) {
    if (lines >= LIMITS.lines) throw new LimitError("lines", "lines in the query");
  }
}

/**
 * Throws if the document is past a limit. This must come before GraphQL's validation, which takes quadratic time on
 * such documents, so it cannot be one of the validation rules. A syntax error is left for Apollo to report.
 */
export function parseWithinLimits(query: string): DocumentNode | undefined {
  measureText(query);
  let document: DocumentNode;
  try {
    document = parse(query, {
      maxLexicalTokens: LIMITS.tokens,
      maxComments: LIMITS.tokens,
      noLocation: true,
    });
  } catch (error) {
    if (error instanceof RangeError) throw new LimitError("depth", "levels of nesting");
    if ((error as Error).message.endsWith("Parsing aborted."))
      throw new LimitError("tokens", "tokens in the query");
    return undefined;
  }
  measureTokens(document);
  measureSelections(document);
  return document;
}

function measureTokens(document: DocumentNode): void {
  let depth = 0;
  const nested = {
    enter: () => {
      if (++depth > LIMITS.variableDepth)
        throw new LimitError("variableDepth", "levels of nesting in a value");
    },
    leave: () => {
      depth--;
    },
  };
  visit(document, {
    ListValue: nested,
    ObjectValue: nested,
    ListType: nested,
    // An alias is repeated in the reply for each item of a list, and in the path of each field under it.
    Name: ({ value }) => {
      if (value.length > LIMITS.nameLength) throw new LimitError("nameLength", "characters in a name");
    },
  });
}
