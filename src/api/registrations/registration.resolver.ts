import type { EntityManager } from "@mikro-orm/postgresql";
import { Arg, Authorized, Ctx, ID, Mutation, Resolver } from "type-graphql";
import { applyInput, createFromInput, findEach, findOrReject } from "../../entity/index.js";
import { ValidationError } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Me } from "../accounts/caller.js";
import { organizes, visibleEvent } from "../events/event.access.js";
import { Event } from "../events/event.entity.js";
import { Invite } from "../events/invite.entity.js";
import { forbidden, type Context } from "../shared/context.js";
import { SAY } from "../shared/messages/index.js";
import { attendeesByEmail } from "./by-email.js";
import { Registration } from "./registration.entity.js";
import { RegisterInput, UpdateRegistrationInput } from "./registration.inputs.js";
import { WaitingGroup } from "./waiting-group.entity.js";

/**
 * A registration of the caller's, or at an event of theirs. Its event is locked first, as by whoever seats a group, so
 * that neither the organizers nor the end can change.
 */
async function heldRegistration(
  em: EntityManager,
  id: string,
  me: Account,
  lock: "read" | "write",
): Promise<{ registration: Registration; isOrganizer: boolean }> {
  const visible = ({ account, event }: Registration): boolean | Promise<boolean> =>
    account.id === me.id || organizes(em, me.id, event.id);
  const { event } = await findOrReject(em, Registration, id, { at: "id", visible });
  await findOrReject(em, Event, event.id, { at: "id", lock });
  const isOrganizer = await organizes(em, me.id, event.id);
  const isStillVisible = ({ account }: Registration): boolean => isOrganizer || account.id === me.id;
  const registration = await findOrReject(em, Registration, id, {
    at: "id",
    lock: "write",
    visible: isStillVisible,
  });
  return { registration, isOrganizer };
}

/** The same for a change that its account may make until the event has ended. */
async function changeableRegistration(...args: Parameters<typeof heldRegistration>): Promise<Registration> {
  const { registration, isOrganizer } = await heldRegistration(...args);
  if (isOrganizer || registration.event.endsAt > new Date()) return registration;
  throw new ValidationError([{ path: ["id"], code: "CLOSED" }]);
}

@Resolver(() => Registration)
export class RegistrationResolver {
  @Authorized()
  @Mutation(() => [Registration], { nullable: true, description: "Seats for all of the group, or for none." })
  async register(
    @Arg("input") input: RegisterInput,
    @Me() account: Account,
    @Ctx() { em }: Context,
  ): Promise<Registration[]> {
    // Those who may wait take turns, so that nobody who commits later gets an earlier place. An invite is locked after
    // its event. Otherwise the rules' own lock will do, and saves a statement.
    const lock = input.waitIfFull ? "write" : input.inviteCode ? "read" : undefined;
    const event = await visibleEvent(em, input.eventId, account, "input.eventId", lock);
    const codes = input.inviteCode ? [input.inviteCode] : [];
    const [invite] = await findEach(em, Invite, codes, { by: "code", within: { event }, lock: "read" });
    const emails = input.attendees.map(({ email }) => email);
    const attendeeOf = await attendeesByEmail(em, emails, account, event);
    // A group that may wait joins the list, and is seated by this very commit if it fits.
    const group = input.waitIfFull ? em.create(WaitingGroup, { event }) : null;
    return createFromInput(em, Registration, input.attendees, ({ email, name }) => {
      const attendee = attendeeOf(email);
      attendee.name ||= name;
      return { event, invite, account, attendee, group, speltEmail: email === attendee.email ? null : email };
    });
  }

  @Authorized()
  @Mutation(() => Registration, {
    nullable: true,
    description:
      "For an organizer, or its account until the event has ended. It keeps its seat or its place.",
  })
  async updateRegistration(
    @Arg("id", () => ID) id: string,
    @Arg("input") input: UpdateRegistrationInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Registration> {
    return applyInput(await changeableRegistration(em, id, me, "read"), input);
  }

  @Authorized()
  @Mutation(() => Registration, {
    nullable: true,
    description:
      "For the event's organizers only. IMMUTABLE the second time, and NOT_ALLOWED for somebody who is waiting.",
  })
  async checkIn(
    @Arg("id", () => ID) id: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<Registration> {
    const { registration, isOrganizer } = await heldRegistration(em, id, me, "read");
    if (!isOrganizer) throw forbidden(SAY.organizersOnly);
    registration.checkIn();
    return registration;
  }

  @Authorized()
  @Mutation(() => ID, {
    nullable: true,
    description:
      "For an organizer, or its account until the event has ended. It frees the seat or leaves the waiting list, and frees the invite's use.",
  })
  async cancelRegistration(
    @Arg("id", () => ID) id: string,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const registration = await changeableRegistration(em, id, me, "write");
    em.remove(registration);
    return registration.id;
  }
}
