import { Entity, ManyToOne, Property, type Rel } from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { IsUnique } from "../../entity/index.js";
import { Account } from "../accounts/account.entity.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Email, Name } from "../shared/text.js";

@ObjectType({ description: "A person whom an account has registered." })
@Entity()
export class Attendee extends RecordEntity {
  @ManyToOne(() => Account, { deleteRule: "cascade" })
  account!: Rel<Account>;

  /** The column has the first name that was given. The field shows each registration's own. */
  @Field(() => String, { description: "The name of the registration that leads here." })
  @Property({ type: "text" })
  @Name()
  name!: string;

  @Field(() => String)
  @Property({ type: "text" })
  @Email()
  @IsUnique({ within: ["account"] })
  email!: string;
}
