import { Embedded, Entity, Index, ManyToOne, Property, type Rel } from "@mikro-orm/core";
import { Field, Float, Int, ObjectType } from "type-graphql";
import { IsUnique, NotSimilar, type EntityRuleScope } from "../../entity/index.js";
import { EmptyToNull, Format, RequiredIf, Rule, UrlScheme } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Event } from "../events/event.entity.js";
import { EventStatus } from "../events/event.rules.js";
import { LoadedOnDemand } from "../shared/columns.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name, Text } from "../shared/text.js";
import { Address } from "./address.embeddable.js";
import { Degrees, Seats } from "./venue.rules.js";

@ObjectType()
@Entity()
@Index({ properties: ["owner", "createdAt", "id"] })
export class Venue extends RecordEntity {
  @ManyToOne(() => Account)
  owner!: Rel<Account>;

  @Field(() => String)
  @Property({ type: "text" })
  @Name()
  @IsUnique({ within: ["owner"], ignoreCase: true })
  @NotSimilar({ within: ["owner"], unless: (venue: Venue) => venue.allowSimilarName })
  name!: string;

  @Property({ type: "boolean", persist: false })
  allowSimilarName?: boolean;

  @Field(() => Int)
  @Property({ type: "integer" })
  @Seats()
  capacity!: number;

  @Field(() => Address)
  @Embedded(() => Address)
  address!: Address;

  @Field(() => String, { nullable: true, complexity: 20 })
  @Property({ type: "text", nullable: true })
  @LoadedOnDemand()
  @Text(2000)
  @EmptyToNull()
  @UrlScheme("https")
  @Format("url")
  website?: string | null;

  @Field(() => Float, { nullable: true })
  @Property({ type: "double", nullable: true })
  @Degrees(90)
  @RequiredIf("longitude")
  latitude?: number | null;

  @Field(() => Float, { nullable: true })
  @Property({ type: "double", nullable: true })
  @Degrees(180)
  @RequiredIf("latitude")
  longitude?: number | null;

  /** Race-free, because an event that grows holds its venue for reading, and this update has waited for that. */
  @Rule(["capacity"], { on: ["update"], codes: ["TOO_SMALL"] })
  async holdsItsEvents({ em, report }: EntityRuleScope<Venue>): Promise<void> {
    const largest = await em.findOne(
      Event,
      {
        venue: this.id,
        capacity: { $gt: this.capacity },
        status: { $ne: EventStatus.CANCELLED },
        endsAt: { $gt: new Date() },
      },
      { orderBy: { capacity: "desc" } },
    );
    if (largest && largest.capacity > this.capacity) {
      report({ at: "capacity", code: "TOO_SMALL", params: { min: largest.capacity } });
    }
  }
}
