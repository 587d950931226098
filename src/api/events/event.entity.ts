import {
  BeforeUpdate,
  Collection,
  Entity,
  Enum,
  Index,
  ManyToMany,
  ManyToOne,
  OneToMany,
  Property,
  type EventArgs,
  type Opt,
  type Rel,
} from "@mikro-orm/core";
import { Length, Matches } from "class-validator";
import { OperationTypeNode } from "graphql";
import { Field, Int, ObjectType, UseMiddleware, type MiddlewareFn } from "type-graphql";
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
import { Review } from "../reviews/review.entity.js";
import { LoadedOnDemand, propertyById } from "../shared/columns.js";
import type { Context } from "../shared/context.js";
import { Called, SAY } from "../shared/messages/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name, Text } from "../shared/text.js";
import { Venue } from "../venues/venue.entity.js";
import { MAX_SEATS, Seats } from "../venues/venue.rules.js";
import { EventOrganizer } from "./event-organizer.entity.js";
import { EventStatus, TimeZone } from "./event.rules.js";
import { EventTag, Tag } from "./tag.entity.js";

const { DRAFT, PUBLISHED, CANCELLED } = EventStatus;

/** Waiting groups are seated as a mutation commits, which is after it has read the event that it gives back. */
function afterSeating(counter: "seatsTaken" | "waiting"): MiddlewareFn<Context> {
  const load = propertyById(() => Event, counter);
  return ({ root, context, info }, next) => {
    const isResult = info.operation.operation === OperationTypeNode.MUTATION && !info.path.prev?.prev;
    return isResult && (root as Event).waiting > 0 ? load(context, (root as Event).id) : next();
  };
}

@ObjectType()
@Entity()
@Index({
  name: "event_title_words_index",
  expression: 'create index "event_title_words_index" on "event" using gin (title_words("title"))',
})
@Index({
  name: "event_span_index",
  expression: 'create index "event_span_index" on "event" using gist (tstzrange("starts_at", "ends_at"))',
})
@Index({ properties: ["venue", "startsAt", "id"] })
@LockedWhen({ status: CANCELLED }, { except: ["organizers"], message: SAY.cancelled })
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
  @NoOverlap({
    until: "endsAt",
    within: ["venue"],
    where: { status: { $ne: CANCELLED } },
    message: SAY.venueBooked,
  })
  @Called("start")
  startsAt!: Date;

  @Field(() => Date)
  @Property({ type: "datetime", length: 3 })
  @After("startsAt")
  endsAt!: Date;

  @Field(() => Int)
  @Property({ type: "integer" })
  @Seats()
  capacity!: number;

  @Field(() => Int, { description: "By confirmed registrations." })
  @Property({ type: "integer", default: 0 })
  @UseMiddleware(afterSeating("seatsTaken"))
  seatsTaken: Opt<number> = 0;

  @Field(() => Int, { description: "The people on the waiting list, not the groups." })
  @Property({ type: "integer", default: 0 })
  @UseMiddleware(afterSeating("waiting"))
  waiting: Opt<number> = 0;

  @Property({ type: "integer", default: 0 })
  reviewCount: Opt<number> = 0;

  @Property({ type: "integer", default: 0 })
  scoreSum: Opt<number> = 0;

  @Property({ type: "text", nullable: true })
  @TimeZone()
  timeZone?: string | null;

  @Field(() => Date, { nullable: true, description: "Registration is closed before this time." })
  @Property({ type: "datetime", length: 3, nullable: true })
  @Called("opening")
  registrationOpensAt?: Date | null;

  @Field(() => Date, {
    nullable: true,
    description: "From this time on, registration is closed and nobody who waits is seated.",
  })
  @Property({ type: "datetime", length: 3, nullable: true })
  @After("registrationOpensAt")
  registrationClosesAt?: Date | null;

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

  @ManyToMany({ entity: () => Account, pivotEntity: () => EventOrganizer })
  @Capacity({ min: 1, max: 10, message: { TOO_FEW: SAY.lastOrganizer, FULL: SAY.manyOrganizers } })
  organizers = new Collection<Account>(this);

  @ManyToMany({ entity: () => Attendee, pivotEntity: () => Registration })
  @Capacity({
    max: "capacity",
    counter: "seatsTaken",
    where: { group: null },
    message: { FULL: SAY.noSeats, TOO_SMALL: SAY.seatsTaken },
  })
  @Capacity({ max: MAX_SEATS, counter: "waiting", where: { group: { $ne: null } } })
  attendees = new Collection<Attendee>(this);

  @OneToMany(() => Review, "event")
  @Capacity({ counter: "reviewCount" })
  @Capacity({ counter: "scoreSum", sum: "score" })
  reviews = new Collection<Review>(this);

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
      report({
        at: "capacity",
        code: "TOO_LARGE",
        params: { max: this.venue.capacity },
        message: SAY.venueSmall,
      });
    }
  }

  /** A venue may shrink under an event that has ended, which must not then be moved back into the future. */
  @Rule(["endsAt", "capacity", "venue.capacity"], { on: ["update"], codes: { capacity: ["TOO_LARGE"] } })
  stillFitsItsVenue(scope: EntityRuleScope<Event>): void {
    if (this.endsAt > new Date()) this.fitsItsVenue(scope);
  }

  @Rule(["status", "cancelledAsDraft"], { on: ["delete"] })
  publicEventsStay({ report }: EntityRuleScope<Event>): void {
    if (this.isPublic()) report({ code: "LOCKED", message: SAY.published });
  }
}
