import {
  getNullableType,
  isInputObjectType,
  isLeafType,
  isListType,
  isScalarType,
  isSpecifiedScalarType,
  Kind,
  valueFromAST,
  valueFromASTUntyped,
  type FieldNode,
  type GraphQLArgument,
  type GraphQLInputType,
  type OperationDefinitionNode,
  type ValueNode,
} from "graphql";
import { isDateTime } from "../input/directives/applied.js";
import { Literal } from "../input/sent-values.js";

export type Variables = Readonly<Record<string, unknown>>;

function sentValue(node: ValueNode, type: GraphQLInputType | undefined, variables: Variables): unknown {
  if (node.kind === Kind.VARIABLE)
    return Object.hasOwn(variables, node.name.value) ? variables[node.name.value] : undefined;
  if (node.kind === Kind.NULL) return null;
  const nullable = getNullableType(type);
  if (isListType(nullable)) {
    const items = node.kind === Kind.LIST ? node.values : [node];
    return items.map((item) => sentValue(item, nullable.ofType as GraphQLInputType, variables));
  }
  if (isInputObjectType(nullable) && node.kind === Kind.OBJECT) {
    const fields = nullable.getFields();
    return Object.fromEntries(
      node.fields.map(({ name, value }) => [
        name.value,
        sentValue(value, fields[name.value]?.type, variables),
      ]),
    );
  }
  if (!isLeafType(nullable)) return valueFromASTUntyped(node, variables);
  const isOwnScalar = isScalarType(nullable) && !isSpecifiedScalarType(nullable) && !isDateTime(nullable);
  const isRefused = valueFromAST(node, nullable, variables) === undefined;
  return isOwnScalar || isRefused ? new Literal(node, variables) : valueFromASTUntyped(node, variables);
}

/** The request's variables, with the operation's defaults. None is coerced. */
export function sentVariables(
  { variableDefinitions = [] }: OperationDefinitionNode,
  given: Variables,
): Variables {
  const defaults = variableDefinitions.flatMap(({ variable, defaultValue }) =>
    defaultValue ? [[variable.name.value, valueFromASTUntyped(defaultValue)] as const] : [],
  );
  return { ...Object.fromEntries(defaults), ...given };
}

/** A field's arguments as one plain value, whether they came as literals, variables or both. */
export function sentArguments(
  node: FieldNode,
  definitions: readonly GraphQLArgument[],
  variables: Variables,
): Record<string, unknown> {
  const typeOf = (name: string): GraphQLInputType | undefined =>
    definitions.find((known) => known.name === name)?.type;
  return Object.fromEntries(
    (node.arguments ?? []).map(({ name, value }) => [
      name.value,
      sentValue(value, typeOf(name.value), variables),
    ]),
  );
}
