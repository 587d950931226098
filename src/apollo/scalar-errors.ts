import {
  getNamedType,
  GraphQLError,
  isInputObjectType,
  isScalarType,
  type GraphQLArgument,
  type GraphQLInputField,
} from "graphql";
import { parseSent } from "../input/sent-values.js";
import type { Issue } from "../rules/issue.js";

/** The error behind an `INVALID_TYPE`, if a custom scalar has thrown it with a code, and so for the caller. */
export function scalarRefusal(
  { code, path }: Issue,
  definitions: readonly GraphQLArgument[],
  args: unknown,
): GraphQLError | undefined {
  if (code !== "INVALID_TYPE") return undefined;
  let inputs: readonly (GraphQLArgument | GraphQLInputField)[] = definitions;
  let type: unknown;
  let value = args;
  for (const key of path) {
    // A lone value stands for a list of one.
    if (typeof key === "number") value = Array.isArray(value) ? value[key] : value;
    else {
      value = (value as Record<string, unknown> | undefined)?.[key];
      type = getNamedType(inputs.find(({ name }) => name === key)?.type);
      inputs = isInputObjectType(type) ? Object.values(type.getFields()) : [];
    }
  }
  try {
    if (isScalarType(type)) parseSent(type, value);
  } catch (error) {
    if (error instanceof GraphQLError && typeof error.extensions.code === "string") return error;
  }
  return undefined;
}

export function inScalarsWords(issue: Issue, refusal: GraphQLError | undefined): Issue {
  if (!refusal) return issue;
  const code = refusal.extensions.code as string;
  return { ...issue, code: code === "BAD_USER_INPUT" ? issue.code : code, message: refusal.message };
}
