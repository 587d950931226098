import { LockMode } from "@mikro-orm/core";
import { Arg, Args, Authorized, Ctx, FieldResolver, Mutation, Resolver, Root } from "type-graphql";
import { createFromInput } from "../../entity/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import { visibleEvent } from "../events/event.access.js";
import { Event } from "../events/event.entity.js";
import { Registration } from "../registrations/registration.entity.js";
import { propertyById } from "../shared/columns.js";
import { forbidden, type Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { Review } from "./review.entity.js";
import { CreateReviewInput } from "./review.inputs.js";

const ReviewConnection = connectionOf("ReviewConnection", () => Review);
const accountName = propertyById(() => Account, "name");
const reviewsOf = pageOf(() => Review, "review t where t.event_id = parent.id");

@Resolver(() => Review)
export class ReviewResolver {
  @Authorized()
  @Mutation(() => Review, {
    nullable: true,
    description: "For an account that has a confirmed registration for the event.",
  })
  async createReview(
    @Arg("input") input: CreateReviewInput,
    @Me() author: Account,
    @Ctx() { em }: Context,
  ): Promise<Review> {
    const event = await visibleEvent(em, input.eventId, author, "input.eventId", "read");
    // Locked, so that it is not cancelled before the review is stored.
    const seat = await em.findOne(
      Registration,
      { event, account: author, group: null },
      { lockMode: LockMode.PESSIMISTIC_READ },
    );
    if (!seat) throw forbidden(SAY.guestsOnly);
    return createFromInput(em, Review, input, { event, author });
  }

  @FieldResolver(() => String, { complexity: 2 })
  authorName(@Root() { author }: Review, @Ctx() context: Context): Promise<string | undefined> {
    return accountName(context, author.id);
  }

  @FieldResolver(() => Date)
  createdAt(@Root() review: Review): Date {
    return review.createdAt;
  }
}

@Resolver(() => Event)
export class EventReviews {
  @FieldResolver(() => ReviewConnection)
  reviews(@Root() event: Event, @Args() page: PageArgs, @Ctx() context: Context): Promise<Page<Review>> {
    return reviewsOf(context, event.id, page);
  }
}
