import {
  Arg,
  Args,
  Ctx,
  Extensions,
  Field,
  FieldResolver,
  Float,
  ID,
  ObjectType,
  Query,
  Resolver,
  Root,
} from "type-graphql";
import { Account } from "../accounts/account.entity.js";
import { byParent, read } from "../shared/batched.js";
import { byId, columnsOf } from "../shared/columns.js";
import type { Context } from "../shared/context.js";
import { connectionOf, PageArgs, type Page } from "../shared/page.js";
import { Text } from "../shared/text.js";
import { Venue } from "../venues/venue.entity.js";
import { organizersOf, VISIBLE_EVENT } from "./event.access.js";
import { Event } from "./event.entity.js";
import { EventFilter } from "./event.inputs.js";
import { organizedEvents, searchEvents } from "./event.search.js";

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

@Resolver(() => Event)
export class EventQueries {
  @Query(() => Event, {
    nullable: true,
    complexity: 20,
    description: "Null if there is none. One that was never published is for its organizers only.",
  })
  async event(@Arg("slug") @Text(1000) slug: string, @Ctx() context: Context): Promise<Event | null> {
    const accountId = (await context.caller.accountId()) ?? null;
    return read(context, async (em) => {
      const sql = `select ${columnsOf(em, Event)} from event t where t.slug = ? and ${VISIBLE_EVENT}`;
      const [row] = await em.execute(sql, [slug, accountId]);
      return row ? em.map(Event, row) : null;
    });
  }

  @Extensions({ searches: ({ text, endsAfter }: EventFilter) => (text ?? endsAfter) != null })
  @Query(() => EventConnection, {
    description: "By start time. One that was never published is for its organizers only.",
  })
  async events(
    @Arg("filter", () => EventFilter, { nullable: true }) filter: EventFilter | null | undefined,
    @Args() page: PageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Event>> {
    const accountId = await context.caller.accountId();
    return read(context, (em) => searchEvents(em, accountId, filter ?? {}, page));
  }

  @FieldResolver(() => String, {
    description: "An IANA name. It is UTC for an event that has been given none.",
  })
  timeZone(@Root() { timeZone }: Event): string {
    return timeZone ?? "UTC";
  }

  @FieldResolver(() => Float, { nullable: true, description: "Of its reviews. Null while it has none." })
  averageScore(@Root() { scoreSum, reviewCount }: Event): number | null {
    return reviewCount > 0 ? scoreSum / reviewCount : null;
  }

  @FieldResolver(() => Venue, { nullable: true, complexity: 10 })
  venue(@Root() { venue }: Event, @Ctx() context: Context): Promise<Venue | undefined> | null {
    return venue ? venueById(context, venue.id) : null;
  }

  @FieldResolver(() => [String], { complexity: 10 })
  async tags(@Root() event: Event, @Ctx() context: Context): Promise<string[]> {
    return (await tagsOf(context, event.id)).map(({ name }) => name);
  }

  @FieldResolver(() => [Organizer], { complexity: 10 })
  organizers(@Root() event: Event, @Ctx() context: Context): Promise<Organizer[]> {
    return organizersOf(context, event.id);
  }
}

@Resolver(() => Account)
export class AccountEvents {
  @Extensions({ searches: () => true })
  @FieldResolver(() => EventConnection, { description: "Those that it organizes, by start time." })
  events(
    @Root() account: Account,
    @Args() page: PageArgs,
    @Arg("filter", () => EventFilter, { nullable: true }) filter: EventFilter | null | undefined,
    @Ctx() context: Context,
  ): Promise<Page<Event>> {
    return read(context, (em) => organizedEvents(em, account.id, filter ?? {}, page));
  }
}
