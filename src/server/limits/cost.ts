import {
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  Kind,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { fragmentsOf } from "../../apollo/selected-fields.js";
import { sentVariables, type Variables } from "../../apollo/sent-arguments.js";
import { LimitError, LIMITS } from "./limits.js";

/** So many characters of arguments cost as much as one field. Each value counts as a few more. */
const CHARACTERS_PER_FIELD = 200;
const CHARACTERS_PER_VALUE = 8;

function sizeOf(value: unknown): number {
  let size = CHARACTERS_PER_VALUE;
  if (typeof value === "string") size += value.length;
  else if (typeof value === "object" && value !== null)
    for (const item of Object.values(value)) size += sizeOf(item);
  return size;
}

/** Weighs a field's arguments. One large variable can be given to many fields, and each would work on all of it. */
function argumentScale(variables: Variables): (field: FieldNode) => number {
  const known = new Map<unknown, number>();
  const sizeOfNode = (node: ValueNode): number => {
    const key = node.kind === Kind.VARIABLE ? node.name.value : node;
    const size = known.get(key) ?? measure(node);
    known.set(key, size);
    return size;
  };
  const total = (nodes: readonly ValueNode[]): number =>
    nodes.reduce((sum, node) => sum + sizeOfNode(node), 0);
  const measure = (node: ValueNode): number => {
    if (node.kind === Kind.LIST) return total(node.values);
    if (node.kind === Kind.OBJECT) return total(node.fields.map(({ value }) => value));
    return sizeOf(valueFromASTUntyped(node, variables));
  };
  return (field) =>
    Math.floor(total((field.arguments ?? []).map(({ value }) => value)) / CHARACTERS_PER_FIELD);
}

/** Throws if the request could take too much work: a page counts `first` times, and another list 10 or 100 times. */
export function assertCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Variables = {},
): void {
  const fragments = fragmentsOf(document);
  const variables = sentVariables(operation, given);
  const weigh = argumentScale(variables);
  type Parent = GraphQLNamedType | null | undefined;

  const fieldCost = (node: FieldNode, parent: Parent, pageSize: number): number => {
    const field = isObjectType(parent) ? parent.getFields()[node.name.value] : undefined;
    const argument = node.arguments?.find(({ name }) => name.value === "first");
    const first = argument && valueFromASTUntyped(argument.value, variables);
    const ownPageSize = typeof first === "number" ? Math.max(1, Math.min(100, first)) : 20;
    const listSize = node.name.value === "nodes" ? pageSize : parent === schema.getMutationType() ? 100 : 10;
    const items = isListType(getNullableType(field?.type)) ? listSize : 1;
    const own = Number(field?.extensions.complexity ?? 1) + weigh(node);
    return own + items * costOf(node.selectionSet, getNamedType(field?.type), ownPageSize);
  };
  const costOf = (set: SelectionSetNode | undefined, parent: Parent, pageSize: number): number =>
    (set?.selections ?? []).reduce((sum, node) => {
      if (node.kind === Kind.FIELD) return sum + fieldCost(node, parent, pageSize);
      const fragment = node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node;
      return sum + costOf(fragment?.selectionSet, parent, pageSize);
    }, 0);

  if (costOf(operation.selectionSet, schema.getRootType(operation.operation), 0) > LIMITS.cost) {
    throw new LimitError("cost", "fields' worth of work, if every page is full");
  }
}
