import { LockMode, type EntityManager } from "@mikro-orm/postgresql";
import { GraphQLError } from "graphql";
import { transaction } from "../../entity/index.js";
import { ValidationError } from "../../input/index.js";
import type { Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { Account } from "./account.entity.js";
import type { SignInInput } from "./account.inputs.js";
import { accountByEmail } from "./by-email.js";
import { emailKeyOf } from "./email-key.js";
import { digest, newSecret, verifyPassword } from "./secrets.js";
import { Session } from "./session.entity.js";

const SESSION_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
const WINDOW = "15 minutes";
// One address is stopped long before the email is, so that a stranger cannot cheaply lock its owner out.
const FAILURES_PER_ADDRESS = 10;
const FAILURES_PER_EMAIL = 100;

export function startSession(em: EntityManager, account: Account): Session {
  const token = newSecret("fcs");
  const expiresAt = new Date(Date.now() + SESSION_MILLISECONDS);
  return Object.assign(em.create(Session, { account, expiresAt, secretHash: digest(token) }), { token });
}

async function assertNotThrottled(
  em: EntityManager,
  [fromAddress, ofEmail]: readonly string[],
): Promise<void> {
  const [throttled] = await em.execute<{ seconds: number }[]>(
    `select ceil(extract(epoch from expires_at - now()))::int as seconds from sign_in_failure
     where expires_at > now() and (subject = ? and count >= ? or subject = ? and count >= ?) order by 1 desc`,
    [fromAddress, FAILURES_PER_ADDRESS, ofEmail, FAILURES_PER_EMAIL],
  );
  if (!throttled) return;
  throw new GraphQLError(SAY.tooManyLogins, {
    extensions: { code: "RATE_LIMITED", retryAfter: throttled.seconds },
  });
}

async function countFailure(em: EntityManager, subjects: readonly string[]): Promise<void> {
  await em.execute(
    `insert into sign_in_failure as f (subject, count, expires_at)
     select subject, 1, now() + ?::interval from unnest(array[?]) as subject order by subject
     on conflict (subject) do update set
       count = case when f.expires_at > now() then f.count + 1 else 1 end,
       expires_at = case when f.expires_at > now() then f.expires_at else excluded.expires_at end`,
    [WINDOW, subjects],
  );
}

/** The account, as it was, that the email and password are for. It runs before the transaction: a failure must count. */
export async function checkCredentials(
  { email, password }: SignInInput,
  context: Context,
): Promise<Account | undefined> {
  const em = context.em.fork();
  const key = emailKeyOf(email);
  const subjects = [digest(`${context.caller.address} ${key}`), digest(` ${key}`)];
  await assertNotThrottled(em, subjects);
  const account = await accountByEmail(em, email);
  const matches = await verifyPassword(context.caller.address, password, account?.passwordHash);
  // Again, because guesses that were sent together have all passed the first look.
  await assertNotThrottled(em, subjects);
  if (account && matches) return account;
  await transaction(em, (fork) => countFailure(fork, subjects));
  return undefined;
}

/** The caller's account, as it was. A wrong password is `INCORRECT` at `path`, and counts as a failed sign-in. */
export async function confirmPassword(password: string, path: string[], context: Context): Promise<Account> {
  const { id, email } = await context.caller.account(context.em.fork());
  const account = await checkCredentials({ email, password }, context);
  if (account?.id !== id) throw new ValidationError([{ path, code: "INCORRECT" }]);
  return account;
}

/** Locks an account whose password has been checked. There is none if that has changed since, or the account has gone. */
export async function stillChecked(
  em: EntityManager,
  checked: Account | undefined,
  lock: "read" | "write",
): Promise<Account | undefined> {
  if (!checked) return undefined;
  const { id, passwordHash } = checked;
  // For reading, that is stronger than the rules' own lock, which would let a new password in.
  const lockMode = lock === "read" ? LockMode.PESSIMISTIC_READ : LockMode.PESSIMISTIC_WRITE;
  return (await em.findOne(Account, { id, passwordHash }, { lockMode })) ?? undefined;
}
