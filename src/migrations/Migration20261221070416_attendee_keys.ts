import { Migration } from '@mikro-orm/migrations';
import { domainToASCII, domainToUnicode } from 'node:url';

const ROWS_PER_STATEMENT = 1000;

const plain = (text: string): string => text.replace(/[\uff01-\uff5e]/g, (form) => form.normalize('NFKC')).replaceAll('i\u0307', 'i');

function keyOf(email: string): string {
  const at = email.lastIndexOf('@') + 1;
  const domain = email.slice(at);
  const ascii = /xn--|[^ -~]/.test(domain) ? domainToASCII(plain(domainToUnicode(domain))) : '';
  return plain(email.slice(0, at)).replaceAll('ς', 'σ') + (ascii || domain);
}

export class Migration20261221070416_attendee_keys extends Migration {

  /** Keys the attendees whose email has another spelling. Where an account has several spellings, all stay, and are numbered. */
  override async up(): Promise<void> {
    const attendees = await this.execute(`select "id", "email" from "attendee" where "email" ~ 'xn--|[^ -~]'`);
    const keys = (attendees as { id: string; email: string }[]).flatMap(({ id, email }) => {
      const key = keyOf(email);
      return key === email ? [] : `('${id}'::uuid, '${Buffer.from(key).toString('hex')}')`;
    });

    this.addSql(`alter table "attendee" add column "email_key" text null, add column "spelling" int not null default 0;`);
    for (let start = 0; start < keys.length; start += ROWS_PER_STATEMENT) {
      this.addSql(`update "attendee" a set "email_key" = convert_from(decode(k.hex, 'hex'), 'UTF8') from (values ${keys.slice(start, start + ROWS_PER_STATEMENT).join(', ')}) k (id, hex) where a."id" = k.id;`);
    }
    this.addSql(`update "attendee" a set "spelling" = n.spelling from (select "id", row_number() over (partition by "account_id", coalesce("email_key", "email") order by "created_at", "id") - 1 as spelling from "attendee") n where a."id" = n."id" and n.spelling > 0;`);
    this.addSql(`create unique index "attendee_email_key_unique" on "attendee" ("account_id", coalesce(email_key, email), "spelling");`);

    this.addSql(`alter table "registration" add column "spelt_email" text null;`);

    // Keys now have σ for ς. An account whose new key is in use goes without, and still signs in as it was typed.
    const accounts = await this.execute(`select "id", "email" from "account" where "email" like '%ς%' order by "email_key" is null, "created_at", "id"`);
    this.addSql(`update "account" set "email_key" = null where "email" like '%ς%';`);
    for (const { id, email } of accounts as { id: string; email: string }[]) {
      const key = `convert_from('\\x${Buffer.from(keyOf(email)).toString('hex')}', 'UTF8')`;
      this.addSql(`update "account" set "email_key" = ${key} where "id" = '${id}' and not exists (select from "account" where "email_key" = ${key});`);
    }
  }

  override async down(): Promise<void> {
    this.addSql(`drop index "attendee_email_key_unique";`);
    this.addSql(`alter table "attendee" drop column "email_key", drop column "spelling";`);

    this.addSql(`alter table "registration" drop column "spelt_email";`);
  }

}
