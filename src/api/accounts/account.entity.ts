import { Collection, Entity, Enum, OneToMany, Property } from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { AfterCommit, Capacity, IsUnique, type CommitScope } from "../../entity/index.js";
import { RequiredIf } from "../../input/index.js";
import type { Context } from "../shared/context.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Email, Name, Text } from "../shared/text.js";
import { Phone, PhoneType } from "./account.rules.js";
import { ApiKey } from "./api-key.entity.js";

@ObjectType()
@Entity()
export class Account extends RecordEntity {
  @Field(() => String)
  @Property({ type: "text" })
  @Email()
  @IsUnique()
  email!: string;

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
  @Capacity({ max: 20 })
  apiKeys = new Collection<ApiKey>(this);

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
