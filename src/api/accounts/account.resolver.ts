import { Arg, Authorized, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from "type-graphql";
import { applyInput, BeforeTransaction, createFromInput, findOrReject } from "../../entity/index.js";
import { batched } from "../shared/batched.js";
import type { Context } from "../shared/context.js";
import { Account } from "./account.entity.js";
import { SignInInput, SignUpInput, UpdateProfileInput } from "./account.inputs.js";
import { ApiKey } from "./api-key.entity.js";
import { Me } from "./caller.js";
import { hashPassword } from "./secrets.js";
import { Session } from "./session.entity.js";
import { checkCredentials, startSession } from "./sign-in.js";

const keysOf = batched(async (em, ids: readonly string[]) => {
  const keys = await em.find(ApiKey, { account: [...ids] }, { orderBy: { id: "asc" } });
  return ids.map((id) => keys.filter(({ account }) => account.id === id));
});

@Resolver(() => Account)
export class AccountResolver {
  @Query(() => Account, {
    nullable: true,
    description: "The caller's account, or null without a valid token.",
  })
  async me(@Ctx() { caller, em }: Context): Promise<Account | null> {
    return (await caller.accountId()) === undefined ? null : caller.account(em);
  }

  @Mutation(() => Session, { nullable: true })
  signUp(
    @Arg("input") input: SignUpInput,
    @BeforeTransaction<Context>(({ args, context }) =>
      hashPassword(context.caller.address, (args.input as SignUpInput).password),
    )
    passwordHash: string,
    @Ctx() { em }: Context,
  ): Session {
    return startSession(em, createFromInput(em, Account, input, { passwordHash }));
  }

  @Mutation(() => Session, {
    nullable: true,
    description: "A wrong email and a wrong password are the same UNAUTHENTICATED.",
  })
  async signIn(
    @Arg("input") _input: SignInInput,
    @BeforeTransaction<Context>(({ args, context }) => checkCredentials(args.input as SignInInput, context))
    id: string,
    @Ctx() { em }: Context,
  ): Promise<Session> {
    return startSession(em, await em.findOneOrFail(Account, id));
  }

  @Authorized()
  @Mutation(() => Boolean, {
    nullable: true,
    description: "Ends the token's session. With an API key it is false: revoke that.",
  })
  async signOut(@Ctx() { em, caller }: Context): Promise<boolean> {
    return (await em.nativeDelete(Session, { secretHash: caller.secretHash })) > 0;
  }

  @Authorized()
  @Mutation(() => Account, { nullable: true })
  async updateProfile(
    @Arg("input") input: UpdateProfileInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Account> {
    // An earlier root field of this request may have changed the account since the token was looked up.
    return applyInput(await findOrReject(em, Account, me.id, { at: "input", lock: "write" }), input);
  }

  @FieldResolver(() => [ApiKey], { complexity: 20 })
  apiKeys(@Root() account: Account, @Ctx() context: Context): Promise<ApiKey[]> {
    return keysOf(context, account.id);
  }
}
