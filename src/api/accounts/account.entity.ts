import {
  AfterDelete,
  AfterUpdate,
  BeforeCreate,
  BeforeUpdate,
  Collection,
  Entity,
  Enum,
  OneToMany,
  Property,
  type EventArgs,
} from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { Field, ObjectType } from "type-graphql";
import {
  AfterCommit,
  Capacity,
  IsUnique,
  type CommitScope,
  type EntityRuleScope,
} from "../../entity/index.js";
import { RequiredIf, Rule } from "../../input/index.js";
import type { Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Email, Name, Text } from "../shared/text.js";
import { Phone, PhoneType } from "./account.rules.js";
import { ApiKey } from "./api-key.entity.js";
import { emailKeyOf, passOnKey } from "./email-key.js";

@ObjectType()
@Entity()
export class Account extends RecordEntity {
  @Field(() => String)
  @Property({ type: "text" })
  @Email()
  @IsUnique({ message: SAY.emailTaken })
  email!: string;

  /** It keeps the email's other spellings from having an account. Where one already had, the second is without a key. */
  @Property({ type: "text", nullable: true, hidden: true, unique: true })
  emailKey?: string | null;

  @Field(() => String)
  @Property({ type: "text" })
  @Name()
  name!: string;

  @Field(() => String, { nullable: true })
  @Property({ type: "text", nullable: true })
  @Text(100)
  middleName?: string | null;

  @Field(() => String, { nullable: true })
  @Property({ type: "text", nullable: true })
  @Phone()
  phone?: string | null;

  @Field(() => PhoneType, { nullable: true })
  @Enum({ items: () => PhoneType, nullable: true })
  @RequiredIf("phone", { elseDrop: true })
  phoneType?: PhoneType | null;

  @Property({ type: "text", hidden: true })
  passwordHash!: string;

  @OneToMany(() => ApiKey, "account")
  @Capacity({ max: 20, message: SAY.manyKeys })
  apiKeys = new Collection<ApiKey>(this);

  @BeforeCreate()
  @BeforeUpdate()
  keyEmail({ changeSet }: EventArgs<Account>): void {
    if (changeSet?.payload.email !== undefined) this.emailKey = emailKeyOf(this.email);
  }

  @AfterUpdate()
  async freeOldEmail({ em, changeSet }: EventArgs<Account>): Promise<void> {
    if (changeSet?.payload.email !== undefined)
      await passOnKey(em as EntityManager, changeSet.originalEntity?.email);
  }

  @AfterDelete()
  async freeEmail({ em }: EventArgs<Account>): Promise<void> {
    await passOnKey(em as EntityManager, this.email);
  }

  @Rule([], { on: ["delete"] })
  async leavesNoEventAlone({ em, report }: EntityRuleScope<Account>): Promise<void> {
    const alone = await em.execute(
      `select from event_organizers o join event e on e.id = o.event_id
       where o.account_id = ? and e.organizers_count = 1 and e.status = 'PUBLISHED' and e.ends_at > now() limit 1`,
      [this.id],
    );
    if (alone.length > 0) report({ code: "IN_USE", message: SAY.onlyOrganizer });
  }

  @AfterCommit(["email"], { on: ["update"] })
  logEmailChange({ previous, context }: CommitScope<Account, Context>): void {
    context?.logger.info({
      msg: "email changed",
      requestId: context.requestId,
      accountId: this.id,
      from: previous?.email,
      to: this.email,
    });
  }
}
