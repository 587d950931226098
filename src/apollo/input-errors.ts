import {
  GraphQLError,
  Kind,
  locatedError,
  ProvidedRequiredArgumentsRule,
  validate,
  ValuesOfCorrectTypeRule,
  type ASTNode,
  type DocumentNode,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
} from "graphql";
import { guardOf } from "../input/field-guard.js";
import { toGraphQLError } from "../input/graphql-error.js";
import { ValidationError } from "../rules/validation-error.js";
import { selectedFields, type Request, type SelectedField } from "./selected-fields.js";
import { sentArguments } from "./sent-arguments.js";

/** The validation errors that are about a literal's value or a missing argument. Their messages repeat values. */
export function literalErrors(
  schema: GraphQLSchema,
  document: DocumentNode,
  errors: readonly GraphQLError[],
): GraphQLError[] {
  const rules = [ValuesOfCorrectTypeRule, ProvidedRequiredArgumentsRule];
  const messages = new Set(validate(schema, document, rules).map(({ message }) => message));
  return errors.filter(({ message }) => messages.has(message));
}

export function isVariableError({ nodes, path }: GraphQLError): boolean {
  return path === undefined && nodes?.[0]?.kind === Kind.VARIABLE_DEFINITION;
}

/** Whether graphql-js refused an argument while it ran, as when a variable brings null to a non-null place. */
export function isArgumentError({ message, originalError, extensions }: GraphQLError): boolean {
  return (
    originalError instanceof GraphQLError && extensions.code === undefined && message.startsWith('Argument "')
  );
}

async function fieldError(
  selected: SelectedField,
  request: Request,
  context: unknown,
): Promise<GraphQLError[]> {
  const { node, field, path } = selected;
  const info: GraphQLResolveInfo = {
    ...request,
    fieldName: field.name,
    fieldNodes: [node],
    returnType: field.type,
    parentType: selected.parent as GraphQLObjectType,
    path: { prev: undefined, key: path.at(-1) ?? field.name, typename: selected.parent.name },
    rootValue: undefined,
  };
  try {
    const args = sentArguments(node, field.args, request.variableValues);
    const issues = (await guardOf(field)?.inspect({ root: undefined, args, context, info })) ?? [];
    return issues.length > 0
      ? [toGraphQLError(new ValidationError(issues), context, { path, nodes: node })]
      : [];
  } catch (error) {
    return [locatedError(error, node, path)];
  }
}

/** Says which value GraphQL refused without repeating it, for the rare one that no field's rules account for. */
export function withoutValue({ nodes, path }: GraphQLError): GraphQLError {
  const node: ASTNode | undefined = nodes?.[0];
  const subject =
    node?.kind === Kind.VARIABLE_DEFINITION ? `Variable "$${node.variable.name.value}"` : "An argument";
  const extensions = { code: "BAD_USER_INPUT" };
  return new GraphQLError(`${subject} is missing or has a value of the wrong type.`, {
    nodes,
    path,
    extensions,
  });
}

/** One keyed error for each selected field whose arguments, as they were sent, fail its types or its rules. */
export async function inputErrors(
  request: Request,
  context: unknown,
  wanted: (field: SelectedField) => boolean = () => true,
): Promise<GraphQLError[]> {
  const fields = selectedFields(request).filter(wanted);
  return (await Promise.all(fields.map((field) => fieldError(field, request, context)))).flat();
}
