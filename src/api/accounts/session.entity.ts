import { Entity, ManyToOne, Property, type Rel } from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { ValidatedEntity } from "../../entity/index.js";
import { Account } from "./account.entity.js";

@ObjectType()
@Entity()
export class Session extends ValidatedEntity {
  @Property({ type: "text", primary: true, hidden: true })
  secretHash!: string;

  /** Only the session that has just been made has this. It is never stored. */
  @Field(() => String, { description: "Send it as `Authorization: Bearer <token>`. It is not shown again." })
  token?: string;

  @Field(() => Date)
  @Property({ type: "datetime" })
  expiresAt!: Date;

  @Field(() => Account)
  @ManyToOne(() => Account, { deleteRule: "cascade", index: true })
  account!: Rel<Account>;
}
