import { Arg, Args, Ctx, Field, FieldResolver, ID, ObjectType, Query, Resolver, Root } from "type-graphql";
import { byId, byParent } from "../shared/batched.js";
import type { Context } from "../shared/context.js";
import { connectionOf, loadPages, PageArgs, type Page } from "../shared/page.js";
import { Text } from "../shared/text.js";
import { Venue } from "../venues/venue.entity.js";
import { organizersOf, VISIBLE_EVENT } from "./event.access.js";
import { Event } from "./event.entity.js";
import { EventFilter } from "./event.inputs.js";

@ObjectType()
class Organizer {
  @Field(() => ID)
  id!: string;

  @Field(() => String)
  name!: string;
}

const EventConnection = connectionOf("EventConnection", () => Event);
const venueById = byId(() => Venue);
const tagsOf = byParent<{ name: string }>(
  "select e.event_id as parent_id, t.name from event_tag e join tag t on t.id = e.tag_id where e.event_id in (?) order by e.id",
);
const HAS_TAG =
  "exists (select from event_tag e join tag on tag.id = e.tag_id where e.event_id = t.id and tag.name in (?))";

@Resolver(() => Event)
export class EventQueries {
  @Query(() => Event, {
    nullable: true,
    description: "Null if there is none. A draft is for its organizers only.",
  })
  async event(@Arg("slug") @Text(1000) slug: string, @Ctx() { em, caller }: Context): Promise<Event | null> {
    const accountId = (await caller.accountId()) ?? null;
    const [row] = await em.execute(`select * from event t where t.slug = ? and ${VISIBLE_EVENT}`, [
      slug,
      accountId,
    ]);
    return row ? em.map(Event, row) : null;
  }

  @Query(() => EventConnection, { description: "By start time. A draft is for its organizers only." })
  async events(
    @Arg("filter", () => EventFilter, { nullable: true }) filter: EventFilter | null | undefined,
    @Args() { first, after }: PageArgs,
    @Ctx() { em, caller }: Context,
  ): Promise<Page<Event> | undefined> {
    const conditions = new Map<string, unknown>([[VISIBLE_EVENT, (await caller.accountId()) ?? null]]);
    if (filter?.tags?.length) conditions.set(HAS_TAG, filter.tags);
    if (filter?.to) conditions.set("t.starts_at < ?", filter.to);
    const query = {
      type: Event,
      source: `event t where ${[...conditions.keys()].join(" and ")}`,
      params: [...conditions.values()],
      from: filter?.from,
      orderBy: { column: "starts_at", of: (event: Event) => event.startsAt },
    };
    const [page] = await loadPages(em, query, [{ parent: null, first, after }]);
    return page;
  }

  @FieldResolver(() => Venue, { nullable: true })
  venue(@Root() { venue }: Event, @Ctx() context: Context): Promise<Venue | undefined> | null {
    return venue ? venueById(context, venue.id) : null;
  }

  @FieldResolver(() => [String])
  async tags(@Root() event: Event, @Ctx() context: Context): Promise<string[]> {
    return (await tagsOf(context, event.id)).map(({ name }) => name);
  }

  @FieldResolver(() => [Organizer])
  organizers(@Root() event: Event, @Ctx() context: Context): Promise<Organizer[]> {
    return organizersOf(context, event.id);
  }
}
