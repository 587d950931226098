import { Entity, Index, ManyToOne, Property, type Rel } from "@mikro-orm/core";
import { Field, Int, ObjectType } from "type-graphql";
import { IsUnique, type EntityRuleScope } from "../../entity/index.js";
import { Rule } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Event } from "../events/event.entity.js";
import { LoadedOnDemand } from "../shared/columns.js";
import { RecordEntity } from "../shared/record.entity.js";
import { ReviewText, Score } from "./review.rules.js";

@ObjectType()
@Entity()
@Index({ properties: ["event", "createdAt", "id"] })
export class Review extends RecordEntity {
  @ManyToOne(() => Event, { deleteRule: "cascade" })
  @IsUnique({ within: ["author"] })
  event!: Rel<Event>;

  @ManyToOne(() => Account, { deleteRule: "cascade" })
  author!: Rel<Account>;

  @Field(() => Int)
  @Property({ type: "integer" })
  @Score()
  score!: number;

  @Field(() => String, { nullable: true, complexity: 20 })
  @Property({ type: "text", nullable: true })
  @LoadedOnDemand()
  @ReviewText()
  text?: string | null;

  @Rule(["event.startsAt"])
  eventHasStarted({ report }: EntityRuleScope<Review>): void {
    if (this.event.startsAt > new Date()) report({ at: "event", code: "CLOSED" });
  }
}
