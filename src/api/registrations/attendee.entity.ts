import {
  BeforeCreate,
  BeforeUpdate,
  Entity,
  Index,
  ManyToOne,
  Property,
  type EventArgs,
  type Opt,
  type Rel,
} from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { IsUnique } from "../../entity/index.js";
import { Account } from "../accounts/account.entity.js";
import { emailKeyOf } from "../accounts/email-key.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Email, Name } from "../shared/text.js";

/** SQL: what all spellings of an attendee's email have in common. */
export const EMAIL_KEY = "coalesce(email_key, email)";

@ObjectType({ description: "A person whom an account has registered." })
@Entity()
// A violation is TAKEN at the last column, which must be a plain one, so a lost race runs again.
@Index({
  name: "attendee_email_key_unique",
  expression: `create unique index "attendee_email_key_unique" on "attendee" ("account_id", ${EMAIL_KEY}, "spelling")`,
})
export class Attendee extends RecordEntity {
  @ManyToOne(() => Account, { deleteRule: "cascade" })
  account!: Rel<Account>;

  /** The column has the first name that was given. The field shows each registration's own. */
  @Field(() => String, { description: "The name of the registration that leads here." })
  @Property({ type: "text" })
  @Name()
  name!: string;

  /** The first spelling that was given, as for the name. */
  @Field(() => String)
  @Property({ type: "text" })
  @Email()
  @IsUnique({ within: ["account"] })
  email!: string;

  /** Null where the email is its own key. */
  @Property({ type: "text", nullable: true, hidden: true })
  emailKey?: string | null;

  /** Zero, but for the further attendees that an older format kept for other spellings of one email. */
  @Property({ type: "integer", default: 0, hidden: true })
  spelling: Opt<number> = 0;

  @BeforeCreate()
  @BeforeUpdate()
  keyEmail({ changeSet }: EventArgs<Attendee>): void {
    if (changeSet?.payload.email === undefined) return;
    const key = emailKeyOf(this.email);
    this.emailKey = key === this.email ? null : key;
    this.spelling = 0;
  }
}
