import { MapperKind, mapSchema } from "@graphql-tools/utils";
import { GraphQLEnumType, GraphQLInputObjectType, type ASTNode, type GraphQLSchema } from "graphql";

function byPosition<Member extends { astNode?: ASTNode | null }>(
  members: Record<string, Member>,
): Record<string, Member> {
  const position = ([, { astNode }]: [string, Member]): number => astNode?.loc?.start ?? 0;
  return Object.fromEntries(Object.entries(members).sort((a, b) => position(a) - position(b)));
}

/** GraphQL Code Generator sorts a schema by name. Choices and issues should come in the server's order. */
export function inSourceOrder(schema: GraphQLSchema): GraphQLSchema {
  return mapSchema(schema, {
    [MapperKind.ENUM_TYPE]: (type) =>
      new GraphQLEnumType({ ...type.toConfig(), values: byPosition(type.toConfig().values) }),
    [MapperKind.INPUT_OBJECT_TYPE]: (type) =>
      new GraphQLInputObjectType({ ...type.toConfig(), fields: byPosition(type.toConfig().fields) }),
  });
}
