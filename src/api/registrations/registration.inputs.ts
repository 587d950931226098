import { ArrayMaxSize, ArrayMinSize } from "class-validator";
import { Field, InputType } from "type-graphql";
import { InputOf, RulesOf, StandsFor } from "../../entity/index.js";
import { PatchOf, UniqueItems } from "../../input/index.js";
import { Event } from "../events/event.entity.js";
import { Invite } from "../events/invite.entity.js";
import { Attendee } from "./attendee.entity.js";
import { Registration } from "./registration.entity.js";
import { MAX_GROUP_SIZE } from "./registration.rules.js";

@InputType({ description: "An attendee of the caller's account, found or created by email." })
export class AttendeeInput extends InputOf(Registration, ["name", "diet", "dietOther"], {
  name: { description: "For this registration only." },
}) {
  @Field(() => String, {
    description: "TAKEN if this attendee already has a seat or is waiting, so a retry takes no second place.",
  })
  @RulesOf(Attendee, "email")
  @StandsFor(Registration, "attendee")
  email!: string;
}

@InputType()
export class RegisterInput extends InputOf(Registration, ["event"], {
  event: { description: "The event must be published and open for registration, and must not have ended." },
}) {
  @Field(() => [AttendeeInput])
  @ArrayMinSize(1)
  @ArrayMaxSize(MAX_GROUP_SIZE)
  @UniqueItems({ by: "email" })
  @StandsFor(Event, "attendees")
  attendees!: AttendeeInput[];

  @Field(() => String, { nullable: true, description: "Required if the event is invite-only." })
  @RulesOf(Invite, "code", { normalizersOnly: true })
  @StandsFor(Registration, "invite")
  @StandsFor(Invite, "registrations")
  inviteCode?: string | null;

  @Field(() => Boolean, {
    defaultValue: false,
    description: "A group that does not fit waits, whole, in place of FULL.",
  })
  waitIfFull!: boolean;
}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateRegistrationInput extends PatchOf(InputOf(Registration, ["name", "diet", "dietOther"])) {}
