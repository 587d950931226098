import {
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  Kind,
  valueFromASTUntyped,
  type DocumentNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from "graphql";
import { fragmentsOf } from "../../apollo/selected-fields.js";
import { sentVariables } from "../../apollo/sent-arguments.js";
import { LimitError, LIMITS } from "./limits.js";

/** Throws if the reply could have too many fields: a page counts `first` times, and another list 10 or 100 times. */
export function assertCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Record<string, unknown> = {},
): void {
  const fragments = fragmentsOf(document);
  const variables = sentVariables(operation, given);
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
            node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value]?.selectionSet : node.selectionSet,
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
      return (
        sum +
        Number(field?.extensions.complexity ?? 1) +
        inner * (isListType(getNullableType(field?.type)) ? listSize : 1)
      );
    }, 0);
  if (costOf(operation.selectionSet, schema.getRootType(operation.operation), 0) > LIMITS.cost) {
    throw new LimitError("cost", "fields in the reply, if every page is full");
  }
}
