import type { EntityManager } from "@mikro-orm/postgresql";
import { GraphQLError } from "graphql";
import type { ValidationContext } from "../../apollo/index.js";
import type { Caller } from "../accounts/caller.js";
import { SAY } from "./messages/index.js";

export interface Context extends ValidationContext {
  /** In a mutation's resolver, the one of its transaction. */
  readonly em: EntityManager;
  readonly caller: Caller;
  readonly logger: { info(entry: object): void; error(entry: object): void };
}

export function unauthenticated(message = SAY.signIn): GraphQLError {
  return new GraphQLError(message, { extensions: { code: "UNAUTHENTICATED" } });
}

export function forbidden(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: "FORBIDDEN" } });
}
