import { Entity, Index, ManyToOne, Property, type Rel } from "@mikro-orm/core";
import { Max, Min, ValidateBy } from "class-validator";
import { Field, Int, ObjectType } from "type-graphql";
import { IsUnique, type EntityRuleScope } from "../../entity/index.js";
import { Rule } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Event } from "../events/event.entity.js";
import { LoadedOnDemand } from "../shared/columns.js";
import { SAY } from "../shared/messages/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Text } from "../shared/text.js";
import { hasBannedWord } from "./banned-words.js";

@ObjectType()
@Entity()
@Index({ properties: ["event", "createdAt", "id"] })
export class Review extends RecordEntity {
  @ManyToOne(() => Event, { deleteRule: "cascade" })
  @IsUnique({ within: ["author"], message: SAY.reviewed })
  event!: Rel<Event>;

  @ManyToOne(() => Account, { deleteRule: "cascade", index: true })
  author!: Rel<Account>;

  @Field(() => Int)
  @Property({ type: "integer" })
  @Min(1)
  @Max(5)
  score!: number;

  @Field(() => String, { nullable: true, complexity: 20 })
  @Property({ type: "text", nullable: true })
  @LoadedOnDemand()
  @Text(2000)
  @ValidateBy({ name: "bannedWord", validator: { validate: (text: string) => !hasBannedWord(text) } })
  text?: string | null;

  @Rule(["event.startsAt"], { codes: ["CLOSED"] })
  eventHasStarted({ report }: EntityRuleScope<Review>): void {
    if (this.event.startsAt > new Date()) report({ at: "event", code: "CLOSED", message: SAY.notStarted });
  }
}
