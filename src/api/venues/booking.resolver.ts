import {
  Arg,
  Args,
  Authorized,
  Ctx,
  Field,
  FieldResolver,
  ID,
  Mutation,
  ObjectType,
  Resolver,
  Root,
} from "type-graphql";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import { callerOrganizes } from "../events/event.access.js";
import { Event } from "../events/event.entity.js";
import { BY_START } from "../events/event.search.js";
import { forbidden, unauthenticated, type Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { lockPermitted } from "../shared/permission.js";
import { Venue } from "./venue.entity.js";

/** Its resolvers' root is the event. */
@ObjectType({ description: "An event's hold on a venue, as the venue's owner sees it." })
class Booking {
  @Field(() => ID, { description: "The event's." })
  id!: string;

  @Field(() => Date)
  startsAt!: Date;

  @Field(() => Date)
  endsAt!: Date;
}

const BookingConnection = connectionOf("BookingConnection", () => Booking);
const eventsAt = pageOf(() => Event, "event t where t.venue_id = parent.id", BY_START);

@Resolver(() => Booking)
export class BookingResolver {
  @Authorized()
  @Mutation(() => ID, {
    nullable: true,
    description: "For the venue's owner only. The event stays as it is, with no venue.",
  })
  async removeBooking(
    @Arg("id", () => ID) id: string,
    @Me() owner: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const visible = async ({ venue }: Event): Promise<boolean> =>
      venue != null && (await em.count(Venue, { id: venue.id, owner })) > 0;
    const event = await lockPermitted(em, Event, id, { at: "id", lock: "write", visible });
    // Past the entity's rules: a cancelled event is locked, and it too keeps its venue from being deleted.
    await em.nativeUpdate(Event, { id: event.id }, { venue: null });
    return event.id;
  }

  @FieldResolver(() => Event, { nullable: true, description: "Null if the caller may not see it." })
  async event(@Root() event: Event, @Ctx() context: Context): Promise<Event | null> {
    return event.isPublic() || (await callerOrganizes(context, event)) ? event : null;
  }
}

@Resolver(() => Venue)
export class VenueBookings {
  @FieldResolver(() => BookingConnection, {
    nullable: true,
    description: "For its owner only. Every event that refers to it, whoever organizes it, by start time.",
  })
  async bookings(
    @Root() venue: Venue,
    @Args() page: PageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Event>> {
    const accountId = await context.caller.accountId();
    if (accountId === undefined) throw unauthenticated();
    if (accountId !== venue.owner.id) throw forbidden(SAY.ownerOnly);
    return eventsAt(context, venue.id, page);
  }
}
