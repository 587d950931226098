import { ArrayMaxSize, ArrayMinSize } from "class-validator";
import { Field, ID, InputType } from "type-graphql";
import { CheckedByServer, EmptyToNull, Trim, UniqueItems, UpperCase } from "../../input/index.js";
import { Email, Name } from "../shared/text.js";
import { Diet, DietOther } from "./registration.rules.js";

@InputType({ description: "An attendee of the caller's account, found or created by email." })
export class AttendeeInput {
  @Field(() => String, { description: "For this registration only." })
  @Name()
  name!: string;

  @Field(() => String, {
    description: "TAKEN if this attendee already has a seat, so a retry takes no second one.",
  })
  @Email()
  @CheckedByServer("TAKEN")
  email!: string;

  @Field(() => [Diet], { defaultValue: [] })
  @UniqueItems()
  diet!: Diet[];

  @Field(() => String, { nullable: true })
  @DietOther()
  dietOther?: string | null;
}

@InputType()
export class RegisterInput {
  @Field(() => ID, { description: "The event must be published, and must not have ended." })
  @CheckedByServer("NOT_FOUND", "CLOSED")
  eventId!: string;

  @Field(() => [AttendeeInput])
  @ArrayMinSize(1)
  @ArrayMaxSize(100)
  @UniqueItems({ by: "email" })
  @CheckedByServer("FULL")
  attendees!: AttendeeInput[];

  @Field(() => String, { nullable: true, description: "Required if the event is invite-only." })
  @Trim()
  @UpperCase()
  @EmptyToNull()
  @CheckedByServer("REQUIRED", "NOT_FOUND", "EXPIRED", "FULL")
  inviteCode?: string | null;
}
