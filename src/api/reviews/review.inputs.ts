import { InputType } from "type-graphql";
import { InputOf } from "../../entity/index.js";
import { Review } from "./review.entity.js";

@InputType()
export class CreateReviewInput extends InputOf(Review, ["event", "score", "text"], {
  event: { description: "An event that has started, and that the caller has not reviewed." },
}) {}
