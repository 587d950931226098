import type { EntityManager } from "@mikro-orm/postgresql";
import { createParameterDecorator, Extensions, type ResolverData } from "type-graphql";
import { isDryRun } from "../../input/dry-run.js";
import type { Transactions } from "../../input/enforce.js";
import { SchemaSpecs } from "../../input/schema-specs.js";
import { ValidationError } from "../../rules/validation-error.js";
import { runTransaction, type RetryOptions } from "../transactions/transaction.js";
import { locateIn } from "./input-keys.js";

type Prepare = (data: ResolverData) => unknown;

const EXTENSION = "beforeTransaction:";
const prepared = new WeakMap<object, Map<Prepare, unknown>>();

/**
 * Gives a mutation's parameter the result of slow work, such as hashing a password. The work runs once, on validated
 * arguments, before the transaction takes a connection.
 */
export function BeforeTransaction<Context extends object>(
  work: (data: ResolverData<Context>) => unknown,
): ParameterDecorator {
  const prepare = work as Prepare;
  const inject = createParameterDecorator((data) => {
    const results = prepared.get(data.info);
    return results?.has(prepare) ? results.get(prepare) : prepare(data);
  });
  return (prototype, method = "", index) => {
    Extensions({ [`${EXTENSION}${index}`]: prepare })(prototype, method);
    inject(prototype, method, index);
  };
}

/** A database's error has the SQL in its stack, which a server in development would show with the issues. */
function withoutSql(error: unknown): never {
  const isAdopted = error instanceof ValidationError && (error.name as string) !== "ValidationError";
  throw isAdopted ? new ValidationError(error.issues, { cause: error }) : error;
}

/**
 * For the `transactions` option: each root field of a mutation runs in its own `transaction()`.
 * It forks the context's `em`, and the resolver gets a context whose `em` is that fork.
 */
export function transactionPerMutation(options: RetryOptions = {}): Transactions {
  // A wrapper of yours may hand on only the first two.
  return (resolve, field, spec = new SchemaSpecs().ofBareArguments(field)) => {
    const preparations = Object.entries(field.extensions).flatMap(([name, work]) =>
      name.startsWith(EXTENSION) ? (work as Prepare) : [],
    );
    const locate = locateIn(spec);
    return async (root, args, context, info) => {
      const { em } = (context ?? {}) as { em?: EntityManager };
      if (!em)
        throw new Error("transactionPerMutation() needs an EntityManager in the GraphQL context, as `em`.");
      if (preparations.length > 0) {
        const results = new Map<Prepare, unknown>();
        for (const work of preparations)
          results.set(work, await work({ root, args, context: context as object, info }));
        prepared.set(info, results);
      }
      const dryRun = isDryRun(info);
      const work = (fork: EntityManager): unknown => {
        const own = Object.create(Object.getPrototypeOf(context) as object | null) as object;
        return resolve(root, args, Object.assign(own, context, { em: fork }), info);
      };
      const result = await runTransaction(em, work, { ...options, dryRun, context }, locate).catch(
        withoutSql,
      );
      return dryRun ? null : result;
    };
  };
}
