import { Arg, Args, Authorized, Ctx, FieldResolver, Mutation, Resolver, Root } from "type-graphql";
import { createFromInput } from "../../entity/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import type { Context } from "../shared/context.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { assertOrganizer, ownEvent } from "./event.access.js";
import { Event } from "./event.entity.js";
import { CreateInviteInput } from "./event.inputs.js";
import { Invite } from "./invite.entity.js";

const InviteConnection = connectionOf("InviteConnection", () => Invite);
const invitesOf = pageOf(() => Invite, "invite t where t.event_id = parent.id");

@Resolver(() => Event)
export class InviteResolver {
  @Authorized()
  @Mutation(() => Invite, { nullable: true, description: "For the event's organizers only." })
  async createInvite(
    @Arg("input") input: CreateInviteInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Invite> {
    const event = await ownEvent(em, input.eventId, me, "input.eventId", "read");
    return createFromInput(em, Invite, input, { event });
  }

  @FieldResolver(() => InviteConnection, { nullable: true, description: "For its organizers only." })
  async invites(
    @Root() event: Event,
    @Args() page: PageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Invite>> {
    await assertOrganizer(context, event);
    return invitesOf(context, event.id, page);
  }
}
