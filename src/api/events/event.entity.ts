import {
  BeforeUpdate,
  Collection,
  Entity,
  Enum,
  Index,
  ManyToMany,
  ManyToOne,
  Property,
  type EventArgs,
  type Opt,
  type Rel,
} from "@mikro-orm/core";
import { Length, Matches } from "class-validator";
import { Field, Int, ObjectType } from "type-graphql";
import {
  Capacity,
  IsUnique,
  LockedWhen,
  NoOverlap,
  Transitions,
  type EntityRuleScope,
} from "../../entity/index.js";
import { After, CreateOnly, Rule, Trim } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Attendee } from "../registrations/attendee.entity.js";
import { Registration } from "../registrations/registration.entity.js";
import { LoadedOnDemand } from "../shared/columns.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name, Text } from "../shared/text.js";
import { Venue } from "../venues/venue.entity.js";
import { Seats } from "../venues/venue.rules.js";
import { EventStatus } from "./event.rules.js";
import { EventTag, Tag } from "./tag.entity.js";

const { DRAFT, PUBLISHED, CANCELLED } = EventStatus;

@ObjectType()
@Entity()
@Index({ properties: ["venue", "startsAt", "id"] })
@LockedWhen({ status: CANCELLED }, { except: ["organizers"] })
export class Event extends RecordEntity {
  @Field(() => String)
  @Property({ type: "text" })
  @Trim()
  @Length(3, 60)
  @Matches(/^[a-z0-9]+(?:-[a-z0-9]+)*$/)
  @IsUnique()
  @CreateOnly()
  slug!: string;

  @Field(() => String)
  @Property({ type: "text" })
  @Name(120)
  title!: string;

  @Field(() => String, { nullable: true, complexity: 50 })
  @Property({ type: "text", nullable: true })
  @LoadedOnDemand()
  @Text(5000)
  description?: string | null;

  @Field(() => Date)
  @Property({ type: "datetime", length: 3 })
  @NoOverlap({ until: "endsAt", within: ["venue"], where: { status: { $ne: CANCELLED } } })
  startsAt!: Date;

  @Field(() => Date)
  @Property({ type: "datetime", length: 3 })
  @After("startsAt")
  endsAt!: Date;

  @Field(() => Int)
  @Property({ type: "integer" })
  @Seats()
  capacity!: number;

  @Field(() => Int)
  @Property({ type: "integer", default: 0 })
  seatsTaken: Opt<number> = 0;

  @Field(() => Boolean)
  @Property({ type: "boolean", default: false })
  inviteOnly: Opt<boolean> = false;

  @Field(() => EventStatus)
  @Enum({ items: () => EventStatus, default: DRAFT })
  @Transitions({ DRAFT: [PUBLISHED, CANCELLED], PUBLISHED: [CANCELLED] }, { initial: [DRAFT, PUBLISHED] })
  status: EventStatus = DRAFT;

  @Property({ type: "boolean", default: false })
  cancelledAsDraft: Opt<boolean> = false;

  @ManyToOne(() => Venue, { nullable: true, deleteRule: "no action" })
  venue?: Rel<Venue> | null;

  @ManyToMany({ entity: () => Tag, pivotEntity: () => EventTag, fixedOrder: true })
  tags = new Collection<Tag>(this);

  @ManyToMany(() => Account)
  @Capacity({ min: 1, max: 10 })
  organizers = new Collection<Account>(this);

  @ManyToMany({ entity: () => Attendee, pivotEntity: () => Registration })
  @Capacity({ max: "capacity", counter: "seatsTaken" })
  attendees = new Collection<Attendee>(this);

  /** Whether it has ever been published. Until then, only its organizers see it. */
  isPublic(): boolean {
    return this.status !== DRAFT && !this.cancelledAsDraft;
  }

  @BeforeUpdate()
  noteCancelledDraft({ changeSet }: EventArgs<Event>): void {
    if (changeSet?.originalEntity?.status === DRAFT && this.status === CANCELLED)
      this.cancelledAsDraft = true;
  }

  @Rule(["capacity", "venue.capacity"], { codes: { capacity: ["TOO_LARGE"] } })
  fitsItsVenue({ report }: EntityRuleScope<Event>): void {
    if (this.venue && this.capacity > this.venue.capacity) {
      report({ at: "capacity", code: "TOO_LARGE", params: { max: this.venue.capacity } });
    }
  }

  /** A venue may shrink under an event that has ended, which must not then be moved back into the future. */
  @Rule(["endsAt", "capacity", "venue.capacity"], { on: ["update"], codes: { capacity: ["TOO_LARGE"] } })
  stillFitsItsVenue(scope: EntityRuleScope<Event>): void {
    if (this.endsAt > new Date()) this.fitsItsVenue(scope);
  }

  @Rule(["status", "cancelledAsDraft"], { on: ["delete"] })
  publicEventsStay({ report }: EntityRuleScope<Event>): void {
    if (this.isPublic()) report({ code: "LOCKED" });
  }
}
