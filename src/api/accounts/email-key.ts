import type { EntityManager } from "@mikro-orm/postgresql";
import { domainToASCII, domainToUnicode } from "node:url";

/** Without full-width forms, and without the dot that lower-casing İ leaves behind. */
const plain = (text: string): string =>
  text.replace(/[\uff01-\uff5e]/g, (form) => form.normalize("NFKC")).replaceAll("i\u0307", "i");

/** What all spellings of an email have in common. An international domain is in its `xn--` form. */
export function emailKeyOf(email: string): string {
  const at = email.lastIndexOf("@") + 1;
  const domain = email.slice(at);
  const ascii = /xn--|[^ -~]/.test(domain) ? domainToASCII(plain(domainToUnicode(domain))) : "";
  // Lower-casing Σ gives either form. In a domain they make different names.
  return plain(email.slice(0, at)).replaceAll("ς", "σ") + (ascii || domain);
}

/** Gives the key of an email that has been let go to the oldest account at another of its spellings, if there is one. */
export async function passOnKey(em: EntityManager, email: string | null | undefined): Promise<void> {
  // An account that was never loaded does not tell its email.
  if (email == null) return;
  const key = emailKeyOf(email);
  const keyless = await em.execute<{ id: string; email: string }[]>(
    "select id, email from account where email_key is null and email ~ 'xn--|[^ -~]' order by created_at, id",
  );
  for (const { id } of keyless.filter((account) => emailKeyOf(account.email) === key)) {
    await em.execute(
      `update account set email_key = ? where id = ? and email_key is null
         and not exists (select from account where email_key = ?)`,
      [key, id, key],
    );
  }
}
