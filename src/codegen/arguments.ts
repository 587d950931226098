import {
  getNamedType,
  GraphQLInputObjectType,
  isInputObjectType,
  Kind,
  type GraphQLObjectType,
  type InputValueDefinitionNode,
} from "graphql";
import { appliedDirectives } from "../input/directives/applied.js";

/**
 * The arguments of each field that has a plain one, as an input type. It is named as GraphQL Code Generator names
 * their type, such as `MutationAddOrganizerArgs`.
 */
export function argumentInputs(parent: GraphQLObjectType): GraphQLInputObjectType[] {
  const plain = Object.values(parent.getFields()).filter(({ args }) =>
    args.some(({ type }) => !isInputObjectType(getNamedType(type))),
  );
  return plain.map((field) => {
    const name = `${parent.name}${field.name.charAt(0).toUpperCase()}${field.name.slice(1)}Args`;
    const inherited = parent.getInterfaces().flatMap((type) => type.getFields()[field.name]?.args ?? []);
    const fields = field.args
      .toSorted((a, b) => (a.astNode?.loc?.start ?? 0) - (b.astNode?.loc?.start ?? 0))
      .map((argument) => {
        const same = [argument, ...inherited.filter((other) => other.name === argument.name)];
        const directives = same.map((one) => appliedDirectives(one)).find(({ length }) => length > 0);
        return [
          argument.name,
          { ...argument, astNode: { ...argument.astNode, directives } as InputValueDefinitionNode },
        ] as const;
      });
    return new GraphQLInputObjectType({
      name,
      fields: Object.fromEntries(fields),
      astNode: {
        kind: Kind.INPUT_OBJECT_TYPE_DEFINITION,
        name: { kind: Kind.NAME, value: name },
        directives: appliedDirectives(field),
      },
    });
  });
}
