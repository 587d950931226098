import {
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLResolveInfo,
  type SelectionNode,
  type SelectionSetNode,
} from "graphql";

export type Request = Pick<GraphQLResolveInfo, "schema" | "operation" | "fragments" | "variableValues">;

export interface SelectedField {
  readonly node: FieldNode;
  readonly field: GraphQLField<unknown, unknown>;
  readonly parent: GraphQLNamedType;
  /** The response keys that lead to it. */
  readonly path: readonly string[];
}

export function fragmentsOf({ definitions }: DocumentNode): Record<string, FragmentDefinitionNode> {
  return Object.fromEntries(
    definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
}

/** The fields that an operation would run, in order. One that a fragment brings to many places is listed once. */
export function selectedFields({ schema, operation, fragments, variableValues }: Request): SelectedField[] {
  const found = new Map<string, SelectedField>();
  const visited = new Set<SelectionSetNode>();
  const isLeftOut = ({ directives = [] }: SelectionNode): boolean =>
    directives.some(({ name, arguments: [condition] = [] }) => {
      const value = condition && valueFromASTUntyped(condition.value, variableValues);
      return (name.value === "skip" && value === true) || (name.value === "include" && value === false);
    });

  const visit = (
    set: SelectionSetNode | undefined,
    parent: GraphQLNamedType | null | undefined,
    path: string[],
  ): void => {
    if (!set || !parent || visited.has(set)) return;
    visited.add(set);
    for (const node of set.selections.filter((selection) => !isLeftOut(selection))) {
      if (node.kind !== Kind.FIELD) {
        const fragment = node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node;
        const condition = fragment?.typeCondition;
        visit(fragment?.selectionSet, condition ? schema.getType(condition.name.value) : parent, path);
        continue;
      }
      const field =
        isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined;
      if (!field) continue;
      const fieldPath = [...path, (node.alias ?? node.name).value];
      found.set(fieldPath.join("."), { node, field, parent, path: fieldPath });
      visit(node.selectionSet, getNamedType(field.type), fieldPath);
    }
  };
  visit(operation.selectionSet, schema.getRootType(operation.operation), []);
  return [...found.values()];
}
