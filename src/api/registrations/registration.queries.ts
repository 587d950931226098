import { Args, ArgsType, Ctx, Field, FieldResolver, ID, Int, Resolver, Root } from "type-graphql";
import { NIL, validate as isUuid } from "uuid";
import { EmptyToNull } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { assertOrganizer } from "../events/event.access.js";
import { Event } from "../events/event.entity.js";
import { batched } from "../shared/batched.js";
import { byId, propertyById } from "../shared/columns.js";
import type { Context } from "../shared/context.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { Attendee } from "./attendee.entity.js";
import { Registration } from "./registration.entity.js";
import { RegistrationStatus } from "./registration.rules.js";

const { CONFIRMED, WAITING } = RegistrationStatus;

@ArgsType()
class RegistrationPageArgs extends PageArgs {
  @Field(() => RegistrationStatus, { defaultValue: CONFIRMED })
  status!: RegistrationStatus;
}

@ArgsType()
class OwnRegistrationPageArgs extends RegistrationPageArgs {
  @Field(() => ID, { nullable: true, description: "Only those for this event." })
  @EmptyToNull()
  eventId?: string | null;
}

const RegistrationConnection = connectionOf("RegistrationConnection", () => Registration);
const eventById = byId(() => Event);
const attendeeEmail = propertyById(() => Attendee, "email");

function pagesWhere(condition: string): Record<RegistrationStatus, ReturnType<typeof pageOf<Registration>>> {
  // The indexes have the status as an expression. Against a plain `false`, the planner would reword it and miss them.
  const source = (isConfirmed: boolean): string =>
    `registration t where ${condition} and (t.group_id is null) = (select ${String(isConfirmed)})`;
  return {
    [CONFIRMED]: pageOf(() => Registration, source(true)),
    [WAITING]: pageOf(() => Registration, source(false)),
  };
}

const ofEvent = pagesWhere("t.event_id = parent.id");
const ofAccount = pagesWhere("t.account_id = parent.id");
const ofBoth = pagesWhere("t.account_id = parent.id and t.event_id = parent.other");

/** The places of registrations' groups. Each list is counted once, and only as far as the last of them. */
const positionOf = batched(async (em, ids: readonly string[]) => {
  const rows = await em.execute<{ id: string; position: number }[]>(
    `with wanted as (select id, event_id, group_id from registration where id in (?) and group_id is not null)
     select wanted.id, places.position::int from wanted join (
       select g.* from (select event_id, max(group_id) as last from wanted group by 1) list, lateral (
         select id, row_number() over (order by id) as position from waiting_group where event_id = list.event_id and id <= list.last
       ) g
     ) places on places.id = wanted.group_id`,
    [[...new Set(ids)]],
  );
  const positions = new Map(rows.map(({ id, position }) => [id, position]));
  return ids.map((id) => positions.get(id) ?? null);
});

const stillWaits = batched(async (em, ids: readonly string[]) => {
  const sql = "select id from registration where id in (?) and group_id is not null";
  const waiting = new Set((await em.execute<{ id: string }[]>(sql, [[...new Set(ids)]])).map(({ id }) => id));
  return ids.map((id) => waiting.has(id));
});

@Resolver(() => Registration)
export class RegistrationFields {
  /** A group that has just been made may have been seated by its own commit. */
  @FieldResolver(() => RegistrationStatus, { complexity: 2 })
  async status(@Root() { id, group }: Registration, @Ctx() context: Context): Promise<RegistrationStatus> {
    return group && (await stillWaits(context, id)) ? WAITING : CONFIRMED;
  }

  @FieldResolver(() => Int, {
    nullable: true,
    complexity: 20,
    description: "Its group's place among the waiting groups, from 1. Null once it has a seat.",
  })
  position(@Root() { id, group }: Registration, @Ctx() context: Context): Promise<number | null> | null {
    return group ? positionOf(context, id) : null;
  }

  @FieldResolver(() => Event, { complexity: 5 })
  event(@Root() { event }: Registration, @Ctx() context: Context): Promise<Event | undefined> {
    return eventById(context, event.id);
  }

  /** An attendee is shared by events, so the name and the email's spelling must be the registration's own. */
  @FieldResolver(() => Attendee, { complexity: 2 })
  async attendee(
    @Root() { attendee, name, speltEmail }: Registration,
    @Ctx() context: Context,
  ): Promise<Partial<Attendee>> {
    return { id: attendee.id, name, email: speltEmail ?? (await attendeeEmail(context, attendee.id)) };
  }

  @FieldResolver(() => Date)
  createdAt(@Root() registration: Registration): Date {
    return registration.createdAt;
  }
}

@Resolver(() => Event)
export class EventRegistrations {
  @FieldResolver(() => RegistrationConnection, { nullable: true, description: "For its organizers only." })
  async registrations(
    @Root() event: Event,
    @Args() page: RegistrationPageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Registration>> {
    await assertOrganizer(context, event);
    return ofEvent[page.status](context, event.id, page);
  }
}

@Resolver(() => Account)
export class AccountRegistrations {
  @FieldResolver(() => RegistrationConnection)
  registrations(
    @Root() account: Account,
    @Args() page: OwnRegistrationPageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Registration>> {
    const { status, eventId } = page;
    if (eventId == null) return ofAccount[status](context, account.id, page);
    return ofBoth[status](context, account.id, page, isUuid(eventId) ? eventId : NIL);
  }
}
