import { Field, ID, InputType, Int } from "type-graphql";
import { CheckedByServer } from "../../input/index.js";
import { ReviewText, Score } from "./review.rules.js";

@InputType()
export class CreateReviewInput {
  @Field(() => ID, { description: "An event that has started, and that the caller has not reviewed." })
  @CheckedByServer("NOT_FOUND", "CLOSED", "TAKEN")
  eventId!: string;

  @Field(() => Int)
  @Score()
  score!: number;

  @Field(() => String, { nullable: true })
  @ReviewText()
  text?: string | null;
}
