import type { EntityManager } from "@mikro-orm/postgresql";
import { ArrayMaxSize, ArrayMinSize, IsEmail } from "class-validator";
import { Arg, Authorized, Ctx, ID, Mutation, Resolver } from "type-graphql";
import {
  applyInput,
  createFromInput,
  findEach,
  findOrCreate,
  findOrReject,
  StandsFor,
} from "../../entity/index.js";
import { Compose, ValidationError } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { accountByEmail } from "../accounts/by-email.js";
import { Me } from "../accounts/caller.js";
import type { Context } from "../shared/context.js";
import { SoughtEmail } from "../shared/text.js";
import { Venue } from "../venues/venue.entity.js";
import { ownEvent } from "./event.access.js";
import { Event } from "./event.entity.js";
import { CreateEventInput, UpdateEventInput } from "./event.inputs.js";
import { Tag } from "./tag.entity.js";

/** Gives each input's venue and tags. Two statements find those of any number of events. */
async function relationsOf(
  em: EntityManager,
  inputs: readonly UpdateEventInput[],
  owner: Account,
): Promise<(input: UpdateEventInput) => { venue?: Venue | null; tags?: Tag[] }> {
  const venueIds = inputs.flatMap(({ venueId }) => venueId ?? []);
  const venues = await findEach(em, Venue, venueIds, { within: { owner }, lock: "read" });
  const names = inputs.flatMap(({ tags }) => tags ?? []);
  const allTags = await findOrCreate(em, Tag, names, { by: "name" });
  return ({ venueId, tags }) => ({
    venue: venueId == null ? venueId : venues.get(venueId),
    tags: tags?.map(allTags.get),
  });
}

@Resolver(() => Event)
export class EventResolver {
  @Authorized()
  @Mutation(() => Event, { nullable: true, description: "The caller becomes its first organizer." })
  async createEvent(
    @Arg("input") input: CreateEventInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const relations = await relationsOf(em, [input], me);
    return createFromInput(em, Event, input, { ...relations(input), organizers: [me] });
  }

  @Authorized()
  @Mutation(() => [Event], {
    nullable: true,
    description: "All or none. They are checked against each other too.",
  })
  async createEvents(
    @Arg("inputs", () => [CreateEventInput])
    @Compose(ArrayMinSize(1), ArrayMaxSize(100))
    inputs: CreateEventInput[],
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event[]> {
    const relations = await relationsOf(em, inputs, me);
    return createFromInput(em, Event, inputs, (input) => ({ ...relations(input), organizers: [me] }));
  }

  @Authorized()
  @Mutation(() => Event, {
    nullable: true,
    description: "For its organizers only. LOCKED once it is cancelled.",
  })
  async updateEvent(
    @Arg("id", () => ID) id: string,
    @Arg("input") input: UpdateEventInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const event = await ownEvent(em, id, me, "id", "write");
    // The venue that it has may be another organizer's.
    const changes = input.venueId?.toLowerCase() === (event.venue?.id ?? "") ? { tags: input.tags } : input;
    const relations = await relationsOf(em, [changes], me);
    await applyInput(event, input, relations(changes)).validate();
    return event;
  }

  @Authorized()
  @Mutation(() => ID, {
    nullable: true,
    description: "For its organizers only. LOCKED once it has been published.",
  })
  async deleteEvent(
    @Arg("id", () => ID) id: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const event = await ownEvent(em, id, me, "id", "write");
    em.remove(event);
    return event.id;
  }

  @Authorized()
  @Mutation(() => Event, {
    nullable: true,
    description: "For its organizers only. FULL at 10. Adding one twice changes nothing.",
  })
  async addOrganizer(
    @Arg("eventId", () => ID) eventId: string,
    @Arg("email") @Compose(SoughtEmail(), IsEmail()) @StandsFor(Event, "organizers") email: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const event = await ownEvent(em, eventId, me, "eventId", "write");
    const account = await accountByEmail(em, email);
    if (!account) throw new ValidationError([{ path: ["email"], code: "NOT_FOUND" }]);
    (await event.organizers.load()).add(account);

    return event;
  }

  @Authorized()
  @Mutation(() => Event, {
    nullable: true,
    description: "For its organizers only. TOO_FEW for the last one.",
  })
  async removeOrganizer(
    @Arg("eventId", () => ID) eventId: string,
    @Arg("accountId", () => ID) @StandsFor(Event, "organizers") accountId: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const event = await ownEvent(em, eventId, me, "eventId", "write");
    const organizers = await event.organizers.load();
    const visible = (account: Account): boolean => organizers.contains(account);
    organizers.remove(await findOrReject(em, Account, accountId, { at: "accountId", visible }));

    return event;
  }
}
