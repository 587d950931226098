import { GraphQLError, type GraphQLErrorOptions } from "graphql";
import { addMessages, renderMessage } from "../rules/messages/render.js";
import { de, es, fr, ja, ptBR, ru, zh } from "../rules/messages/translations.js";
import { adoptError, type ValidationError } from "../rules/validation-error.js";

// A server has every language. A browser bundle has those that it imports.
for (const [tag, catalogue] of Object.entries({ de, es, fr, ja, "pt-BR": ptBR, ru, zh }))
  addMessages(tag, catalogue);

/** The one GraphQL error of a field that failed, in the language of `context.acceptLanguage`. */
export function toGraphQLError(
  error: ValidationError,
  context: unknown,
  where?: Pick<GraphQLErrorOptions, "path" | "nodes">,
): GraphQLError {
  const { acceptLanguage } = (context ?? {}) as { acceptLanguage?: string };
  const fields = error.fieldsIn(acceptLanguage);
  const message = renderMessage(
    { code: "SUMMARY", params: { count: Object.keys(fields).length } },
    acceptLanguage,
  );
  const extensions = { code: "BAD_USER_INPUT", fields, ...(error.truncated && { truncated: true }) };
  // GraphQL Yoga hides an error that has any other kind among its causes.
  const originalError = Object.assign(adoptError(new GraphQLError(error.message), error), {
    stack: error.stack,
  });
  return new GraphQLError(message, { ...where, originalError, extensions });
}
