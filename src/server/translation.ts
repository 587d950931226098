import type { ApolloServerPlugin, GraphQLRequestListener } from "@apollo/server";
import type { Context } from "../api/shared/context.js";
import { renderMessage } from "../input/index.js";

const listener: GraphQLRequestListener<Context> = {
  willSendResponse: ({ response: { body }, contextValue: { acceptLanguage } }) => {
    const errors = body.kind === "single" ? body.singleResult.errors : undefined;
    for (const error of errors ?? [])
      Object.assign(error, { message: renderMessage({ code: "", message: error.message }, acceptLanguage) });
    return Promise.resolve();
  },
};

/** Puts each error's message in the caller's language, if a catalogue has that sentence. */
export const translation: ApolloServerPlugin<Context> = { requestDidStart: () => Promise.resolve(listener) };
