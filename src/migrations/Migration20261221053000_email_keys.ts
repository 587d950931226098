import { Migration } from '@mikro-orm/migrations';
import { domainToASCII, domainToUnicode } from 'node:url';

/** The emails that may differ from their keys. */
const RESPELT = `"email" ~ 'xn--|[^ -~]'`;

const plain = (text: string): string => text.replace(/[\uff01-\uff5e]/g, (form) => form.normalize('NFKC')).replaceAll('i\u0307', 'i');

function keyOf(email: string): string {
  const at = email.lastIndexOf('@') + 1;
  const domain = email.slice(at);
  const ascii = /xn--|[^ -~]/.test(domain) ? domainToASCII(plain(domainToUnicode(domain))) : '';
  return plain(email.slice(0, at)) + (ascii || domain);
}

export class Migration20261221053000_email_keys extends Migration {

  /** Gives every account a key. Where several spellings have an account, one gets it, and each still signs in as it was typed. */
  override async up(): Promise<void> {
    const accounts = await this.execute(`select "id", "email" from "account" where ${RESPELT} order by "email_key" is null, "created_at", "id"`);
    this.addSql(`update "account" set "email_key" = null where "email_key" is not null;`);
    this.addSql(`update "account" set "email_key" = "email" where not ${RESPELT};`);
    for (const { id, email } of accounts as { id: string; email: string }[]) {
      const key = `convert_from('\\x${Buffer.from(keyOf(email)).toString('hex')}', 'UTF8')`;
      this.addSql(`update "account" set "email_key" = ${key} where "id" = '${id}' and not exists (select from "account" where "email_key" = ${key});`);
    }
  }

  override async down(): Promise<void> {
    // The older format keys only the emails at an international domain.
    this.addSql(`update "account" set "email_key" = null where "email" !~ '@[^@]*(xn--|[^ -~])[^@]*$';`);
  }

}
