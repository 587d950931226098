import type { EntityManager } from "@mikro-orm/postgresql";
import { ArrayMaxSize, ArrayMinSize } from "class-validator";
import { Arg, Authorized, Ctx, ID, Mutation, Resolver } from "type-graphql";
import { applyInput, findEach, findOrCreate, findOrReject, reportAt } from "../../entity/index.js";
import { Compose } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import type { Context } from "../shared/context.js";
import { Email } from "../shared/text.js";
import { Venue } from "../venues/venue.entity.js";
import { ownEvent } from "./event.access.js";
import { Event } from "./event.entity.js";
import { CreateEventInput, UpdateEventInput } from "./event.inputs.js";
import { Tag } from "./tag.entity.js";

function ownVenues(em: EntityManager, ids: readonly string[], owner: Account): Promise<Venue[]> {
  return findEach(em, Venue, ids, { within: { owner }, lock: "read" });
}

/** Two statements find the venues and tags of any number of events. */
async function createAll(
  em: EntityManager,
  inputs: readonly CreateEventInput[],
  me: Account,
  keyOf: (index: number) => string,
): Promise<Event[]> {
  const venues = await ownVenues(
    em,
    inputs.flatMap(({ venueId }) => venueId ?? []),
    me,
  );
  const allTags = await findOrCreate(
    em,
    Tag,
    inputs.flatMap(({ tags }) => tags),
    { by: "name" },
  );
  const events = inputs.map(({ venueId, tags, ...fields }, index) => {
    const venue = venueId == null ? null : venues.shift();
    const event = em.create(Event, {
      ...fields,
      venue,
      tags: allTags.splice(0, tags.length),
      organizers: [me],
    });
    return reportAt(event, keyOf(index));
  });
  await events[0]?.validate();
  return events;
}

@Resolver(() => Event)
export class EventResolver {
  @Authorized()
  @Mutation(() => Event, { nullable: true, description: "The caller becomes its first organizer." })
  async createEvent(
    @Arg("input") input: CreateEventInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event | undefined> {
    const [event] = await createAll(em, [input], me, () => "input");
    return event;
  }

  @Authorized()
  @Mutation(() => [Event], {
    nullable: true,
    description: "All or none. They are checked against each other too.",
  })
  createEvents(
    @Arg("inputs", () => [CreateEventInput])
    @Compose(ArrayMinSize(1), ArrayMaxSize(100))
    inputs: CreateEventInput[],
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event[]> {
    return createAll(em, inputs, me, (index) => `inputs.${index}`);
  }

  @Authorized()
  @Mutation(() => Event, {
    nullable: true,
    description: "For its organizers only. LOCKED once it is cancelled.",
  })
  async updateEvent(
    @Arg("id", () => ID) id: string,
    @Arg("input") { venueId, tags, ...fields }: UpdateEventInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const event = applyInput(await ownEvent(em, id, me, "id", "write"), fields);
    if (venueId === null) event.venue = null;
    else if (venueId !== undefined && venueId.toLowerCase() !== event.venue?.id)
      [event.venue] = await ownVenues(em, [venueId], me);
    if (tags) (await event.tags.load()).set(await findOrCreate(em, Tag, tags, { by: "name" }));
    await event.validate();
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
    @Arg("email") @Email() email: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const event = await ownEvent(em, eventId, me, "eventId", "write");
    (await event.organizers.load()).add(await findOrReject(em, Account, email, { by: "email", at: "email" }));
    await reportAt(event, "email").validate();
    return event;
  }

  @Authorized()
  @Mutation(() => Event, {
    nullable: true,
    description: "For its organizers only. TOO_FEW for the last one.",
  })
  async removeOrganizer(
    @Arg("eventId", () => ID) eventId: string,
    @Arg("accountId", () => ID) accountId: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Event> {
    const event = await ownEvent(em, eventId, me, "eventId", "write");
    const organizers = await event.organizers.load();
    const visible = (account: Account): boolean => organizers.contains(account);
    organizers.remove(await findOrReject(em, Account, accountId, { at: "accountId", visible }));
    await reportAt(event, "accountId").validate();
    return event;
  }
}
