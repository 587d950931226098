import { ArrayMaxSize, ArrayMinSize } from "class-validator";
import { Field, InputType } from "type-graphql";
import { InputOf, RulesOf, StandsFor } from "../../entity/index.js";
import { EmptyToNull, UniqueItems } from "../../input/index.js";
import { Event } from "../events/event.entity.js";
import { Invite } from "../events/invite.entity.js";
import { Attendee } from "./attendee.entity.js";
import { Registration } from "./registration.entity.js";

@InputType({ description: "An attendee of the caller's account, found or created by email." })
export class AttendeeInput extends InputOf(Registration, ["name", "diet", "dietOther"], {
  name: { description: "For this registration only." },
}) {
  @Field(() => String, {
    description: "TAKEN if this attendee already has a seat, so a retry takes no second one.",
  })
  @RulesOf(Attendee, "email")
  @StandsFor(Registration, "attendee")
  email!: string;
}

@InputType()
export class RegisterInput extends InputOf(Registration, ["event"], {
  event: { description: "The event must be published, and must not have ended." },
}) {
  @Field(() => [AttendeeInput])
  @ArrayMinSize(1)
  @ArrayMaxSize(100)
  @UniqueItems({ by: "email" })
  @StandsFor(Event, "attendees")
  attendees!: AttendeeInput[];

  @Field(() => String, { nullable: true, description: "Required if the event is invite-only." })
  @RulesOf(Invite, "code", { normalizersOnly: true })
  @EmptyToNull()
  @StandsFor(Registration, "invite")
  @StandsFor(Invite, "registrations")
  inviteCode?: string | null;
}
