import type { EntityManager } from "@mikro-orm/postgresql";
import { Arg, Args, Authorized, Ctx, ID, Mutation, Query, Resolver } from "type-graphql";
import { applyInput, createFromInput, findOrReject } from "../../entity/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import { VISIBLE_EVENT } from "../events/event.access.js";
import { forbidden, type Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { Venue } from "./venue.entity.js";
import { CreateVenueInput, UpdateVenueInput } from "./venue.inputs.js";

const VenueConnection = connectionOf("VenueConnection", () => Venue);
const venuesOf = pageOf(() => Venue, "venue t where t.owner_id = parent.id");

/** Others can see a venue only through an event that is held there. */
async function ownVenue(em: EntityManager, id: string, me: Account): Promise<Venue> {
  const visible = async (venue: Venue): Promise<boolean> =>
    venue.owner === me ||
    (
      await em.execute(`select 1 from event t where t.venue_id = ? and ${VISIBLE_EVENT} limit 1`, [
        venue.id,
        me.id,
      ])
    ).length > 0;
  const venue = await findOrReject(em, Venue, id, { at: "id", visible });
  if (venue.owner !== me) throw forbidden(SAY.ownerOnly);
  return venue;
}

@Resolver(() => Venue)
export class VenueResolver {
  @Authorized()
  @Query(() => VenueConnection, { description: "The caller's own venues, oldest first." })
  venues(@Args() page: PageArgs, @Me() me: Account, @Ctx() context: Context): Promise<Page<Venue>> {
    return venuesOf(context, me.id, page);
  }

  @Authorized()
  @Mutation(() => Venue, { nullable: true })
  createVenue(@Arg("input") input: CreateVenueInput, @Me() owner: Account, @Ctx() { em }: Context): Venue {
    return createFromInput(em, Venue, input, { owner });
  }

  @Authorized()
  @Mutation(() => Venue, { nullable: true, description: "For its owner only." })
  async updateVenue(
    @Arg("id", () => ID) id: string,
    @Arg("input") input: UpdateVenueInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Venue> {
    return applyInput(await ownVenue(em, id, me), input);
  }

  @Authorized()
  @Mutation(() => ID, {
    nullable: true,
    description: "For its owner only. IN_USE while it has bookings.",
  })
  async deleteVenue(
    @Arg("id", () => ID) id: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const venue = await ownVenue(em, id, me);
    em.remove(venue);
    return venue.id;
  }
}
