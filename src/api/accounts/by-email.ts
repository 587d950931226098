import type { EntityManager } from "@mikro-orm/postgresql";
import { Account } from "./account.entity.js";
import { emailKeyOf } from "./account.rules.js";

/** The account with this email, in either spelling of its domain. Where each spelling has one, it is the one as typed. */
export async function accountByEmail(em: EntityManager, email: string): Promise<Account | undefined> {
  const emailKey = emailKeyOf(email);
  const accounts = await em.find(Account, emailKey === null ? { email } : { $or: [{ email }, { emailKey }] });
  return accounts.find((account) => account.email === email) ?? accounts[0];
}
