import { Arg, Args, Authorized, Ctx, FieldResolver, ID, Mutation, Resolver, Root } from "type-graphql";
import { findEach, findOrCreate, findOrReject, reportAt } from "../../entity/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import { assertOrganizer, organizes, visibleEvent } from "../events/event.access.js";
import { Event } from "../events/event.entity.js";
import { Invite } from "../events/invite.entity.js";
import { byId } from "../shared/batched.js";
import type { Context } from "../shared/context.js";
import { connectionOf, PageArgs, pageOf, type Page } from "../shared/page.js";
import { Attendee } from "./attendee.entity.js";
import { Registration } from "./registration.entity.js";
import { RegisterInput } from "./registration.inputs.js";

const RegistrationConnection = connectionOf("RegistrationConnection", () => Registration);
const eventById = byId(() => Event);
const attendeeById = byId(() => Attendee);
const ofEvent = pageOf(() => Registration, "registration t where t.event_id = parent.id");
const ofAccount = pageOf(
  () => Registration,
  "registration t join attendee a on a.id = t.attendee_id where a.account_id = parent.id",
);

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
    if (invite) reportAt(invite, "input.inviteCode");
    const emails = input.attendees.map(({ email }) => email);
    const attendees = await findOrCreate(em, Attendee, emails, { by: "email", within: { account } });
    const registrations = input.attendees.map(({ name, diet, dietOther }, index) => {
      const at = `input.attendees.${index}`;
      const attendee = reportAt(Object.assign(attendees[index] as Attendee, { name }), at);
      const registration = em.create(Registration, { event, attendee, invite, diet, dietOther });
      return reportAt(registration, at, {
        event: "input.eventId",
        invite: "input.inviteCode",
        attendee: `${at}.email`,
      });
    });
    await registrations[0]?.validate();
    return registrations;
  }

  @Authorized()
  @Mutation(() => ID, {
    nullable: true,
    description: "For its account or an organizer. It frees the seat and the invite's use.",
  })
  async cancelRegistration(
    @Arg("id", () => ID) id: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const visible = async ({ attendee, event }: Registration): Promise<boolean> =>
      (await em.count(Attendee, { id: attendee.id, account: me })) > 0 || organizes(em, me.id, event.id);
    const registration = await findOrReject(em, Registration, id, { at: "id", visible });
    em.remove(registration);
    return registration.id;
  }

  @FieldResolver(() => Event)
  event(@Root() { event }: Registration, @Ctx() context: Context): Promise<Event | undefined> {
    return eventById(context, event.id);
  }

  @FieldResolver(() => Attendee)
  attendee(@Root() { attendee }: Registration, @Ctx() context: Context): Promise<Attendee | undefined> {
    return attendeeById(context, attendee.id);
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
