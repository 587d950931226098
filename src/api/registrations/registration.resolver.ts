import { Arg, Args, Authorized, Ctx, FieldResolver, ID, Mutation, Resolver, Root } from "type-graphql";
import { createFromInput, findEach, findOrCreate, findOrReject } from "../../entity/index.js";
import { ValidationError } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import { assertOrganizer, organizes, visibleEvent } from "../events/event.access.js";
import { Event } from "../events/event.entity.js";
import { Invite } from "../events/invite.entity.js";
import { byId, propertyById } from "../shared/columns.js";
import type { Context } from "../shared/context.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { Attendee } from "./attendee.entity.js";
import { Registration } from "./registration.entity.js";
import { RegisterInput } from "./registration.inputs.js";

const RegistrationConnection = connectionOf("RegistrationConnection", () => Registration);
const eventById = byId(() => Event);
const attendeeEmail = propertyById(() => Attendee, "email");
const ofEvent = pageOf(() => Registration, "registration t where t.event_id = parent.id");
const ofAccount = pageOf(() => Registration, "registration t where t.account_id = parent.id");

@Resolver(() => Registration)
export class RegistrationResolver {
  @Authorized()
  @Mutation(() => [Registration], { nullable: true, description: "Seats for all of the group, or for none." })
  async register(
    @Arg("input") input: RegisterInput,
    @Me() account: Account,
    @Ctx() { em }: Context,
  ): Promise<Registration[]> {
    const event = await visibleEvent(em, input.eventId, account, "input.eventId");
    const codes = input.inviteCode ? [input.inviteCode] : [];
    const [invite] = await findEach(em, Invite, codes, { by: "code", within: { event }, lock: "read" });
    const emails = input.attendees.map(({ email }) => email);
    const attendees = await findOrCreate(em, Attendee, emails, { by: "email", within: { account } });
    return createFromInput(em, Registration, input.attendees, ({ email, name }) => {
      const attendee = attendees.get(email);
      attendee.name ||= name;
      return { event, invite, account, attendee };
    });
  }

  @Authorized()
  @Mutation(() => ID, {
    nullable: true,
    description:
      "For an organizer, or its account until the event has ended. It frees the seat and the invite's use.",
  })
  async cancelRegistration(
    @Arg("id", () => ID) id: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const visible = ({ account, event }: Registration): boolean | Promise<boolean> =>
      account.id === me.id || organizes(em, me.id, event.id);
    const registration = await findOrReject(em, Registration, id, { at: "id", visible });
    // With the event held, neither its organizers nor its end can change.
    const event = await findOrReject(em, Event, registration.event.id, { at: "id", lock: "read" });
    const isOwn = registration.account.id === me.id;
    if (!(isOwn && event.endsAt > new Date()) && !(await organizes(em, me.id, event.id)))
      throw new ValidationError([{ path: ["id"], code: isOwn ? "CLOSED" : "NOT_FOUND" }]);
    em.remove(registration);
    return registration.id;
  }

  @FieldResolver(() => Event, { complexity: 5 })
  event(@Root() { event }: Registration, @Ctx() context: Context): Promise<Event | undefined> {
    return eventById(context, event.id);
  }

  /** An attendee is shared by events, so the name must be the registration's own. */
  @FieldResolver(() => Attendee, { complexity: 2 })
  async attendee(
    @Root() { attendee, name }: Registration,
    @Ctx() context: Context,
  ): Promise<Partial<Attendee>> {
    return { id: attendee.id, name, email: await attendeeEmail(context, attendee.id) };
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
    @Args() page: PageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Registration>> {
    await assertOrganizer(context, event);
    return ofEvent(context, event.id, page);
  }
}

@Resolver(() => Account)
export class AccountRegistrations {
  @FieldResolver(() => RegistrationConnection)
  registrations(
    @Root() account: Account,
    @Args() page: PageArgs,
    @Ctx() context: Context,
  ): Promise<Page<Registration>> {
    return ofAccount(context, account.id, page);
  }
}
