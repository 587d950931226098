import { Entity, Enum, Index, ManyToOne, Property, type Opt, type Rel } from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { IsUnique, type EntityRuleScope } from "../../entity/index.js";
import { Assert, RequiredIf, Rule, UniqueItems } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Event } from "../events/event.entity.js";
import { EventStatus } from "../events/event.rules.js";
import { Invite } from "../events/invite.entity.js";
import { SAY } from "../shared/messages/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name, Text } from "../shared/text.js";
import { Attendee } from "./attendee.entity.js";
import { Diet } from "./registration.rules.js";
import { WaitingGroup } from "./waiting-group.entity.js";

/** An index for pages of one status. */
function PageIndex(label: string, columns: string): ClassDecorator {
  const name = `registration_${label}_page_index`;
  const expression = `create index "${name}" on "registration" (${columns}, ("group_id" is null), "created_at", "id")`;
  return Index({ name, expression }) as ClassDecorator;
}

/**
 * One seat, or one place on the waiting list: the pivot of `Event.attendees`. A row that is inserted with no `account` or `name`, as by adding to that
 * collection, gets the attendee's from a trigger.
 */
@ObjectType()
@Entity()
@PageIndex("event", '"event_id"')
@PageIndex("account", '"account_id"')
@PageIndex("account_event", '"account_id", "event_id"')
@Assert({ $or: [{ checkedInAt: null }, { group: null }] }, { code: "NOT_ALLOWED", message: SAY.waiting })
export class Registration extends RecordEntity {
  @ManyToOne(() => Event, { deleteRule: "cascade" })
  event!: Rel<Event>;

  @ManyToOne(() => Attendee, { deleteRule: "cascade", index: true })
  @IsUnique({ within: ["event"], message: SAY.registered })
  attendee!: Rel<Attendee>;

  @ManyToOne(() => Invite, { nullable: true, index: true })
  invite?: Rel<Invite> | null;

  /** The attendee's. It is repeated here so that one index gives a page of an account's registrations. */
  @ManyToOne(() => Account, { deleteRule: "cascade" })
  account!: Rel<Account>;

  @Field(() => String, { description: "As given for this registration." })
  @Property({ type: "text" })
  @Name()
  name!: string;

  /** The attendee's email as it was given for this registration, if that is another spelling. */
  @Property({ type: "text", nullable: true, hidden: true })
  speltEmail?: string | null;

  @Field(() => [Diet])
  @Enum({ items: () => Diet, array: true, default: [] })
  @UniqueItems()
  diet: Opt<Diet[]> = [];

  @Field(() => String, { nullable: true })
  @Property({ type: "text", nullable: true })
  @Text(200)
  @RequiredIf("diet", { is: Diet.OTHER, elseDrop: true })
  dietOther?: string | null;

  /** Null once it has a seat. */
  @ManyToOne(() => WaitingGroup, { nullable: true, deleteRule: "cascade" })
  @Index({
    name: "registration_group_index",
    expression:
      'create index "registration_group_index" on "registration" ("group_id") where "group_id" is not null',
  })
  group?: Rel<WaitingGroup> | null;

  @Field(() => Date, { nullable: true })
  @Property({ type: "datetime", length: 3, nullable: true })
  checkedInAt?: Date | null;

  checkIn(): void {
    // Never the stored time, so that a second scan is a change for the rule to refuse.
    this.checkedInAt = new Date(Math.max(Date.now(), (this.checkedInAt?.getTime() ?? 0) + 1));
  }

  @Rule(["checkedInAt"], { on: ["update"] })
  checksInOnce({ previous, report }: EntityRuleScope<Registration>): void {
    if (previous?.checkedInAt) report({ code: "IMMUTABLE", message: SAY.checkedIn });
  }

  @Rule(["event.status", "event.endsAt", "event.registrationOpensAt", "event.registrationClosesAt"], {
    codes: ["CLOSED"],
  })
  eventIsOpen({ report }: EntityRuleScope<Registration>): void {
    const { status, endsAt, registrationOpensAt: opensAt, registrationClosesAt: closesAt } = this.event;
    const now = new Date();
    const refuse = (message: string): void => {
      report({ at: "event", code: "CLOSED", message });
    };
    if (status === EventStatus.CANCELLED) refuse(SAY.cancelled);
    else if (now >= endsAt || (closesAt && now >= closesAt)) refuse(SAY.closed);
    else if (status === EventStatus.DRAFT || (opensAt && now < opensAt)) refuse(SAY.notOpen);
  }

  @Rule(["event.inviteOnly", "invite.event", "invite.expiresAt"], {
    codes: { invite: ["REQUIRED", "NOT_FOUND", "EXPIRED"] },
  })
  inviteIsGood({ report }: EntityRuleScope<Registration>): void {
    const { event, invite } = this;
    if (!invite) {
      if (event.inviteOnly) report({ at: "invite", code: "REQUIRED" });
    } else if (invite.event !== event) report({ at: "invite", code: "NOT_FOUND" });
    else if (invite.expiresAt && invite.expiresAt <= new Date()) report({ at: "invite", code: "EXPIRED" });
  }
}
