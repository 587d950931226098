import { ArrayMaxSize } from "class-validator";
import { Field, InputType } from "type-graphql";
import { InputOf, RulesOf } from "../../entity/index.js";
import { After, EmptyToNull, PatchOf, UniqueItems } from "../../input/index.js";
import { Called } from "../shared/messages/index.js";
import { Text } from "../shared/text.js";
import { Event } from "./event.entity.js";
import { EventStatus } from "./event.rules.js";
import { Invite } from "./invite.entity.js";
import { Tag } from "./tag.entity.js";

@InputType()
export class CreateEventInput extends InputOf(
  Event,
  [
    "slug",
    "title",
    "description",
    "startsAt",
    "endsAt",
    "capacity",
    "venue",
    "inviteOnly",
    "status",
    "timeZone",
    "registrationOpensAt",
    "registrationClosesAt",
  ],
  {
    slug: { description: "Lower-case letters and digits, with single hyphens between them." },
    startsAt: {
      description: "It may be past. Events at one venue may be back to back, but may not overlap.",
    },
    // So that the order comes in one reply with the venue's issues.
    endsAt: { leftToEntity: true },
    capacity: { description: "At most the venue's." },
    venue: { description: "One of the caller's venues." },
    timeZone: { description: "An IANA name, such as Europe/Berlin. With none it is UTC." },
  },
) {
  @Field(() => [String], { defaultValue: [] })
  @ArrayMaxSize(10)
  @UniqueItems()
  @RulesOf(Tag, "name")
  tags!: string[];
}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateEventInput extends PatchOf(CreateEventInput, {
  slug: { description: "Sending the stored value is fine." },
  endsAt: { description: "It must come after the start, whichever of the two is sent." },
  capacity: { description: "At least the seats taken, and at most the venue's." },
  venueId: { description: "One of the caller's venues, or the one that the event has." },
  tags: { description: "Replaces the tags. Send an empty list for none." },
}) {}

@InputType()
export class EventFilter {
  @Field(() => [String], { nullable: true, description: "Events that have any of these tags." })
  @ArrayMaxSize(100)
  @RulesOf(Tag, "name")
  tags?: string[] | null;

  @Field(() => Date, { nullable: true, description: "Events that start at this time or later." })
  @Called("from")
  from?: Date | null;

  @Field(() => Date, { nullable: true, description: "Events that start before this time." })
  @After("from")
  to?: Date | null;

  @Field(() => Date, {
    nullable: true,
    description: "Events that end after this time. With the present time, those that are running or to come.",
  })
  endsAfter?: Date | null;

  @Field(() => [EventStatus], { nullable: true, description: "Events that have any of these statuses." })
  @ArrayMaxSize(10)
  statuses?: EventStatus[] | null;

  @Field(() => String, {
    nullable: true,
    description: "Events with all of these words in the title, whatever their case or accents.",
  })
  @Text(200)
  @EmptyToNull()
  text?: string | null;
}

@InputType()
export class CreateInviteInput extends InputOf(Invite, ["event", "code", "maxUses", "expiresAt"], {
  code: { description: "A random one is made if there is none." },
  maxUses: { defaultValue: 1, description: "How many seats it is good for." },
}) {}
