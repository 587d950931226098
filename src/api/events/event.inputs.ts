import { ArrayMaxSize, IsIn } from "class-validator";
import { Field, ID, InputType, Int } from "type-graphql";
import { After, CheckedByServer, CreateOnly, NotNull } from "../../input/index.js";
import { Seats } from "../venues/venue.rules.js";
import {
  Description,
  EventStatus,
  FIRST_STATUSES,
  InviteCode,
  Slug,
  TagName,
  TagNames,
  Title,
} from "./event.rules.js";

@InputType()
export class CreateEventInput {
  @Field(() => String, { description: "Lower-case letters and digits, with single hyphens between them." })
  @Slug()
  @CheckedByServer("TAKEN")
  slug!: string;

  @Field(() => String)
  @Title()
  title!: string;

  @Field(() => String, { nullable: true })
  @Description()
  description?: string | null;

  @Field(() => Date, {
    description: "It may be past. Events at one venue may be back to back, but may not overlap.",
  })
  @CheckedByServer("OVERLAP")
  startsAt!: Date;

  // The entity judges the order, so that it comes in one reply with TAKEN and the like.
  @Field(() => Date, { description: "It must come after `startsAt`." })
  @CheckedByServer("OUT_OF_ORDER")
  endsAt!: Date;

  @Field(() => Int, { description: "At most the venue's." })
  @Seats()
  @CheckedByServer("TOO_LARGE")
  capacity!: number;

  @Field(() => ID, { nullable: true, description: "One of the caller's venues." })
  @CheckedByServer("NOT_FOUND")
  venueId?: string | null;

  @Field(() => [String], { defaultValue: [] })
  @TagNames()
  tags!: string[];

  @Field(() => Boolean, { defaultValue: false })
  inviteOnly!: boolean;

  @Field(() => EventStatus, { defaultValue: EventStatus.DRAFT })
  @IsIn(FIRST_STATUSES)
  status!: EventStatus;
}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateEventInput {
  @Field(() => String, { nullable: true, description: "Sending the stored value is fine." })
  @NotNull()
  @Slug()
  @CreateOnly()
  slug?: string;

  @Field(() => String, { nullable: true })
  @NotNull()
  @Title()
  title?: string;

  @Field(() => String, { nullable: true })
  @Description()
  description?: string | null;

  @Field(() => Date, { nullable: true })
  @NotNull()
  @CheckedByServer("OVERLAP")
  startsAt?: Date;

  @Field(() => Date, {
    nullable: true,
    description: "It must come after the start, whichever of the two is sent.",
  })
  @NotNull()
  @CheckedByServer("OUT_OF_ORDER")
  endsAt?: Date;

  @Field(() => Int, { nullable: true, description: "At least the seats taken, and at most the venue's." })
  @NotNull()
  @Seats()
  @CheckedByServer("TOO_SMALL", "TOO_LARGE")
  capacity?: number;

  @Field(() => ID, {
    nullable: true,
    description: "One of the caller's venues, or the one that the event has.",
  })
  @CheckedByServer("NOT_FOUND")
  venueId?: string | null;

  @Field(() => [String], { nullable: true, description: "Replaces the tags. Send an empty list for none." })
  @NotNull()
  @TagNames()
  tags?: string[];

  @Field(() => Boolean, { nullable: true })
  @NotNull()
  inviteOnly?: boolean;

  @Field(() => EventStatus, { nullable: true })
  @NotNull()
  @CheckedByServer("INVALID_TRANSITION")
  status?: EventStatus;
}

@InputType()
export class EventFilter {
  @Field(() => [String], { nullable: true, description: "Events that have any of these tags." })
  @ArrayMaxSize(100)
  @TagName()
  tags?: string[] | null;

  @Field(() => Date, { nullable: true, description: "Events that start at this time or later." })
  from?: Date | null;

  @Field(() => Date, { nullable: true, description: "Events that start before this time." })
  @After("from")
  to?: Date | null;
}

@InputType()
export class CreateInviteInput {
  @Field(() => ID)
  @CheckedByServer("NOT_FOUND", "LOCKED")
  eventId!: string;

  @Field(() => String, { nullable: true, description: "A random one is made if there is none." })
  @InviteCode()
  @CheckedByServer("TAKEN")
  code?: string | null;

  @Field(() => Int, { defaultValue: 1, description: "How many seats it is good for." })
  @Seats()
  maxUses!: number;

  @Field(() => Date, { nullable: true })
  expiresAt?: Date | null;
}
