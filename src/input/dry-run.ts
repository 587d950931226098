import {
  DirectiveLocation,
  getDirectiveValues,
  GraphQLBoolean,
  GraphQLDirective,
  GraphQLError,
  GraphQLNonNull,
  isNonNullType,
  Kind,
  OperationTypeNode,
  type FieldNode,
  type GraphQLResolveInfo,
  type SelectionSetNode,
} from "graphql";

export const dryRunDirective = new GraphQLDirective({
  name: "dryRun",
  description: "On a mutation's root field: runs every rule, rolls back, and gives the errors or null.",
  locations: [DirectiveLocation.FIELD],
  args: { if: { type: new GraphQLNonNull(GraphQLBoolean), defaultValue: true } },
});

/** Whether any of the field's merged selections asks for a dry run. */
export function isDryRun({ fieldNodes, variableValues }: GraphQLResolveInfo): boolean {
  return fieldNodes.some((node) => getDirectiveValues(dryRunDirective, node, variableValues)?.if === true);
}

type Request = Pick<GraphQLResolveInfo, "schema" | "operation" | "fragments">;

function findMisplaced({ schema, operation, fragments }: Request): FieldNode | undefined {
  const canRollBack = ({ name }: FieldNode): boolean => {
    const field = schema.getMutationType()?.getFields()[name.value];
    return field?.extensions.transactional === true && !isNonNullType(field.type);
  };
  const roots = new Set([operation.selectionSet]);
  const nested = new Set<SelectionSetNode>();
  for (const level of [roots, nested]) {
    const allowed = level === roots && operation.operation === OperationTypeNode.MUTATION;
    for (const { selections } of level) {
      for (const node of selections) {
        const inner =
          node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value]?.selectionSet : node.selectionSet;
        if (inner) (node.kind === Kind.FIELD ? nested : level).add(inner);
        if (node.kind !== Kind.FIELD || !node.directives?.some(({ name }) => name.value === "dryRun"))
          continue;
        if (!allowed || !canRollBack(node)) return node;
      }
    }
  }
  return undefined;
}

const approved = new WeakSet<object>();

/** Throws if the operation has `@dryRun` where nothing would roll back. Parsed operations are checked once. */
export function assertDryRunPlacement(request: Request): void {
  if (approved.has(request.operation)) return;
  const misplaced = findMisplaced(request);
  if (misplaced) {
    throw new GraphQLError("@dryRun belongs on a nullable root field of a mutation. Nothing was run.", {
      nodes: misplaced,
      extensions: { code: "GRAPHQL_VALIDATION_FAILED", http: { status: 400 } },
    });
  }
  approved.add(request.operation);
}
