import {
  GraphQLError,
  isValueNode,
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
import { inScalarsWords, scalarRefusal } from "./scalar-errors.js";
import { selectedFields, type Request, type SelectedField } from "./selected-fields.js";
import { sentArguments } from "./sent-arguments.js";

/**
 * The validation errors that are about a literal's value or a missing argument. Their messages repeat values.
 * They are known by their nodes: one on which more has been found than these two rules find has some other fault.
 */
export function literalErrors(
  schema: GraphQLSchema,
  document: DocumentNode,
  errors: readonly GraphQLError[],
): GraphQLError[] {
  const rules = [ValuesOfCorrectTypeRule, ProvidedRequiredArgumentsRule];
  const found = validate(schema, document, rules, { maxErrors: errors.length });
  const surplus = new Map<ASTNode | undefined, number>();
  const count = ({ nodes }: GraphQLError, step: number): unknown =>
    surplus.set(nodes?.[0], (surplus.get(nodes?.[0]) ?? 0) + step);
  // graphql-js ends a long list with an error that has no node.
  const listed = found.length >= errors.length && !errors.at(-1)?.nodes ? errors.slice(0, -1) : errors;
  for (const error of listed) count(error, 1);
  for (const error of found) count(error, -1);
  return errors.filter(({ nodes }) => (surplus.get(nodes?.[0]) ?? 0) <= 0);
}

export function isVariableError({ nodes, path }: GraphQLError): boolean {
  return path === undefined && nodes?.[0]?.kind === Kind.VARIABLE_DEFINITION;
}

/** Whether graphql-js refused an argument while it ran, as when a variable brings null to a non-null place. */
export function isArgumentError({ nodes: [node] = [], originalError, extensions }: GraphQLError): boolean {
  return (
    originalError instanceof GraphQLError &&
    extensions.code === undefined &&
    node !== undefined &&
    isValueNode(node)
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
    if (issues.length === 0) return [];
    const refusals = issues.map((issue) => scalarRefusal(issue, field.args, args));
    const worded = issues.map((issue, index) => inScalarsWords(issue, refusals[index]));
    const error = toGraphQLError(new ValidationError(worded), context, { path, nodes: node });
    const own = refusals.find(Boolean);
    if (own)
      Object.assign(error.extensions, { ...own.extensions, ...error.extensions, code: own.extensions.code });
    return [Object.assign(error, { message: own?.message ?? error.message })];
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
