import { Arg, Authorized, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from "type-graphql";
import { applyInput, BeforeTransaction, createFromInput, findOrReject } from "../../entity/index.js";
import { CheckedByServer, ValidationError } from "../../input/index.js";
import { batched } from "../shared/batched.js";
import { unauthenticated, type Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { Account } from "./account.entity.js";
import { ChangePasswordInput, SignInInput, SignUpInput, UpdateProfileInput } from "./account.inputs.js";
import { ApiKey } from "./api-key.entity.js";
import { Me } from "./caller.js";
import { handOverRemains } from "./erase.js";
import { hashPassword } from "./secrets.js";
import { Session } from "./session.entity.js";
import { checkCredentials, confirmPassword, startSession, stillChecked } from "./sign-in.js";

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
    checked: Account | undefined,
    @Ctx() { em }: Context,
  ): Promise<Session> {
    const account = await stillChecked(em, checked, "read");
    if (!account) throw unauthenticated(SAY.wrongLogin);
    return startSession(em, account);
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

  @Authorized()
  @Mutation(() => Boolean, {
    nullable: true,
    description:
      "Ends the account's other tokens. Its API keys stay. A wrong password counts as a failed sign-in.",
  })
  async changePassword(
    @Arg("input") _input: ChangePasswordInput,
    @BeforeTransaction<Context>(async ({ args, context }) => {
      const { currentPassword, newPassword } = args.input as ChangePasswordInput;
      const checked = await confirmPassword(currentPassword, ["input", "currentPassword"], context);
      return { checked, passwordHash: await hashPassword(context.caller.address, newPassword) };
    })
    { checked, passwordHash }: { checked: Account; passwordHash: string },
    @Ctx() { em, caller }: Context,
  ): Promise<boolean> {
    const account = await stillChecked(em, checked, "write");
    if (!account) throw new ValidationError([{ path: ["input", "currentPassword"], code: "INCORRECT" }]);
    account.passwordHash = passwordHash;
    await em.nativeDelete(Session, { account, secretHash: { $ne: caller.secretHash } });
    return true;
  }

  @Authorized()
  @Mutation(() => Boolean, {
    nullable: true,
    description:
      "Frees its seats at events that have not ended, and erases its own and its attendees' personal data. " +
      "IN_USE while it is the only organizer of a published event that has not ended.",
  })
  async deleteAccount(
    @Arg("password") @CheckedByServer("INCORRECT", "IN_USE") _password: string,
    @BeforeTransaction<Context>(({ args, context }) =>
      confirmPassword(args.password as string, ["password"], context),
    )
    checked: Account,
    @Ctx() { em }: Context,
  ): Promise<boolean> {
    const account = await stillChecked(em, checked, "write");
    if (!account) throw new ValidationError([{ path: ["password"], code: "INCORRECT" }]);
    await handOverRemains(em, account.id);
    em.remove(account);
    return true;
  }

  @FieldResolver(() => [ApiKey], { complexity: 20 })
  apiKeys(@Root() account: Account, @Ctx() context: Context): Promise<ApiKey[]> {
    return keysOf(context, account.id);
  }
}
