import { ApolloClient, HttpLink, InMemoryCache, type TypedDocumentNode } from "@apollo/client";
import { readErrors, type FormErrors } from "fullclean/client";
import { language } from "./words.js";

/** Set by serve.js. A real page would sign its user in. */
declare const DEMO: { api: string; token: string; slug: string };

export const firstSlug = DEMO.slug;

export const client = new ApolloClient({
  link: new HttpLink({
    uri: DEMO.api,
    headers: { authorization: `Bearer ${DEMO.token}`, "accept-language": language },
  }),
  cache: new InMemoryCache(),
});

/** Sends a mutation. Whatever goes wrong comes back as the errors of a form that shows these fields. */
export async function send<Data, Variables extends object>(
  mutation: TypedDocumentNode<Data, Variables>,
  variables: Variables,
  fields: readonly string[],
  signal?: AbortSignal,
): Promise<{ data?: Data; errors: FormErrors }> {
  const options = {
    mutation,
    variables,
    context: { fetchOptions: { signal } },
  } as ApolloClient.MutateOptions<Data>;
  const result = await client.mutate(options).catch((error: unknown) => ({ error, data: undefined }));
  return { data: result.data, errors: readErrors(result, { fields, foldItems: true, language }) };
}

export const textOf = (errors: readonly { message: string }[] = []): string =>
  errors.map(({ message }) => message).join(" ");
