import {
  getNamedType,
  getNullableType,
  GraphQLError,
  isListType,
  isObjectType,
  Kind,
  OperationTypeNode,
  parse,
  valueFromASTUntyped,
  visit,
  type DocumentNode,
  type FieldNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from "graphql";

export const LIMITS = {
  bodyBytes: 4 * 1024 * 1024,
  tokens: 15_000,
  depth: 20,
  aliases: 100,
  mutationFields: 20,
  /** With every fragment written out. */
  selections: 5000,
  /** Selections of one response key. GraphQL's validation compares each pair of them. */
  repeats: 50,
  cost: 100_000,
  variableDepth: 32,
} as const;

/** A request that is past a limit. Nothing of it has run. */
export class LimitError extends GraphQLError {
  constructor(limit: keyof typeof LIMITS, what: string) {
    super(`The request is too large: at most ${LIMITS[limit]} ${what}.`, {
      extensions: { code: "LIMIT_EXCEEDED", limit, max: LIMITS[limit], http: { status: 400 } },
    });
  }
}

function fragmentsOf({ definitions }: DocumentNode): Map<string, SelectionSetNode> {
  return new Map(
    definitions.flatMap((node) =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node.selectionSet]] : [],
    ),
  );
}

function measure(document: DocumentNode): void {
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
    // A cycle of fragments is left for validation to name.
    if (open.includes(set)) return;
    if (open.length > 5 * LIMITS.depth || path.length >= LIMITS.depth)
      throw new LimitError("depth", "levels of fields");
    reached.add(set);
    for (const node of set.selections) {
      if (++selections > LIMITS.selections)
        throw new LimitError("selections", "selections, with fragments written out");
      const inner = node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet;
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
  for (const node of document.definitions) {
    if (node.kind !== Kind.OPERATION_DEFINITION) continue;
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

/**
 * Throws if the document is past a limit. This must come before GraphQL's validation, which takes quadratic time on
 * such documents, so it cannot be one of the validation rules. A syntax error is left for Apollo to report.
 */
export function assertDocumentLimits(query: string): void {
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
    return;
  }
  measure(document);
  assertLiteralDepth(document);
}

function assertLiteralDepth(document: DocumentNode): void {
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
  visit(document, { ListValue: nested, ObjectValue: nested, ListType: nested });
}

export function assertVariableDepth(value: unknown, depth = 0): void {
  if (typeof value !== "object" || value === null) return;
  if (depth > LIMITS.variableDepth) throw new LimitError("variableDepth", "levels of nesting in a value");
  for (const item of Array.isArray(value) ? value : Object.values(value))
    assertVariableDepth(item, depth + 1);
}

/** Throws if the reply could have too many fields: a page counts `first` times, and another list 10 or 100 times. */
export function assertCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Record<string, unknown> = {},
): void {
  const fragments = fragmentsOf(document);
  const defaults = (operation.variableDefinitions ?? []).map(({ variable, defaultValue }) => [
    variable.name.value,
    defaultValue && valueFromASTUntyped(defaultValue),
  ]);
  const variables = { ...(Object.fromEntries(defaults) as object), ...given };
  const costOf = (
    set: SelectionSetNode | undefined,
    type: GraphQLNamedType | null | undefined,
    pageSize: number,
  ): number =>
    (set?.selections ?? []).reduce((sum, node) => {
      if (node.kind !== Kind.FIELD) {
        return (
          sum +
          costOf(
            node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node.selectionSet,
            type,
            pageSize,
          )
        );
      }
      const field = isObjectType(type) ? type.getFields()[node.name.value] : undefined;
      const argument = node.arguments?.find(({ name }) => name.value === "first");
      const first = argument && valueFromASTUntyped(argument.value, variables);
      const listSize = node.name.value === "nodes" ? pageSize : type === schema.getMutationType() ? 100 : 10;
      const inner = costOf(
        node.selectionSet,
        getNamedType(field?.type),
        typeof first === "number" ? Math.max(1, Math.min(100, first)) : 20,
      );
      return sum + 1 + inner * (isListType(getNullableType(field?.type)) ? listSize : 1);
    }, 0);
  if (costOf(operation.selectionSet, schema.getRootType(operation.operation), 0) > LIMITS.cost) {
    throw new LimitError("cost", "fields in the reply, if every page is full");
  }
}
