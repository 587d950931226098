import type { EntityManager } from "@mikro-orm/postgresql";
import { Account } from "./account.entity.js";
import { emailKeyOf } from "./email-key.js";

/** The account with this email, in any of its spellings. Where several of those have one, it is the one as typed. */
export async function accountByEmail(em: EntityManager, email: string): Promise<Account | undefined> {
  const accounts = await em.find(Account, { $or: [{ email }, { emailKey: emailKeyOf(email) }] });
  return accounts.find((account) => account.email === email) ?? accounts[0];
}
