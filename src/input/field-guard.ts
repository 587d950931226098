import { GraphQLError, type GraphQLFieldResolver, type GraphQLResolveInfo } from "graphql";
import { MAX_ISSUES } from "../rules/issue.js";
import type { Outcome, Plan } from "../rules/plan.js";
import { ValidationError } from "../rules/validation-error.js";
import type { DeclaredObject } from "./declare/store.js";
import { isLeftToEntity, takenIssues } from "./entity-issues.js";
import { toGraphQLError } from "./graphql-error.js";

type Args = Record<string, unknown>;

export type Resolver = GraphQLFieldResolver<unknown, unknown, Args>;

export interface Call {
  readonly root: unknown;
  readonly args: Args;
  readonly context: unknown;
  readonly info: GraphQLResolveInfo;
}

/** What a resolver's decorators say about a call. */
export interface CallPolicy {
  /** Whether the caller may use the field. If not, the resolver refuses by itself, and no rule may run. */
  readonly authorize?: ((call: Call) => boolean | Promise<boolean>) | undefined;
  readonly hasMiddleware?: boolean;
  /** Whether it is a mutation in a transaction, whose entities have their say after the input. */
  readonly isTransactional?: boolean;
  readonly groups?: ((call: Call) => readonly string[]) | undefined;
}

function andThen<T>(value: T | Promise<T>, next: (value: T) => unknown): unknown {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** Stands before one field's resolver. It asks about the caller first, and then about the input. */
export class FieldGuard {
  constructor(
    private readonly spec: DeclaredObject,
    private readonly plan: Plan,
    private readonly rawPlan: () => Plan,
    private readonly policy: CallPolicy,
  ) {}

  /** `resolve` gets only valid, normalised arguments. A caller who is not let in goes to `refuse`. */
  protect(resolve: Resolver, refuse: Resolver): Resolver {
    const { plan } = this;
    const { authorize, groups } = this.policy;
    return (root, args, context, info) => {
      const call = { root, args, context, info };
      const rethrow = (error: unknown): never => {
        throw error instanceof ValidationError ? toGraphQLError(error, context) : error;
      };
      const proceed = (outcome: Outcome): unknown => {
        if (!this.stops(outcome)) return resolve(root, outcome.value, context, info);
        return andThen(this.allIssues(outcome, context), (issues) => {
          throw new ValidationError(issues);
        });
      };
      const validate = (allowed: boolean): unknown =>
        allowed
          ? andThen(plan(args, { context, groups: groups?.(call) }), proceed)
          : refuse(root, args, context, info);
      try {
        const result = andThen(authorize?.(call) ?? true, validate);
        return result instanceof Promise ? result.catch(rethrow) : result;
      } catch (error) {
        return rethrow(error);
      }
    };
  }

  /** The issues of arguments as they were sent, which GraphQL may have been unable to coerce. */
  async inspect(call: Call): Promise<Outcome["issues"]> {
    const { authorize, groups } = this.policy;
    if (authorize && !(await authorize(call))) {
      throw new GraphQLError("Access denied.", { extensions: { code: "UNAUTHENTICATED" } });
    }
    const outcome = await this.rawPlan()(call.args, { context: call.context, groups: groups?.(call) });
    return this.stops(outcome) ? this.allIssues(outcome, call.context) : [];
  }

  private stops({ issues }: Outcome): boolean {
    if (issues.length === 0) return false;
    // A plan gives up at that many, and what it has not looked at may be wrong too.
    return (
      !this.policy.isTransactional ||
      issues.length > MAX_ISSUES ||
      !issues.every((issue) => isLeftToEntity(this.spec, issue))
    );
  }

  private allIssues(outcome: Outcome, context: unknown): Outcome["issues"] | Promise<Outcome["issues"]> {
    const { isTransactional, hasMiddleware = false } = this.policy;
    if (!isTransactional) return outcome.issues;
    return takenIssues(this.spec, outcome, context, hasMiddleware).then((taken) => [
      ...outcome.issues,
      ...taken,
    ]);
  }
}

export function guardOf(field: {
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}): FieldGuard | undefined {
  const guard = field.extensions?.fullclean;
  return guard instanceof FieldGuard ? guard : undefined;
}
