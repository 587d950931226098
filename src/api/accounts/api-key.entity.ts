import { Entity, ManyToOne, Property, type Rel } from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { IsUnique } from "../../entity/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name } from "../shared/text.js";
import { Account } from "./account.entity.js";

@ObjectType()
@Entity()
export class ApiKey extends RecordEntity {
  @ManyToOne(() => Account, { deleteRule: "cascade" })
  account!: Rel<Account>;

  @Field(() => String)
  @Property({ type: "text" })
  @Name()
  @IsUnique({ within: ["account"], ignoreCase: true })
  name!: string;

  @Property({ type: "text", unique: true, hidden: true })
  secretHash!: string;
}
