import { Entity, Enum, Index, ManyToOne, Property, type Opt, type Rel } from "@mikro-orm/core";
import { Field, ObjectType } from "type-graphql";
import { IsUnique, type EntityRuleScope } from "../../entity/index.js";
import { RequiredIf, Rule, UniqueItems } from "../../input/index.js";
import { Account } from "../accounts/account.entity.js";
import { Event } from "../events/event.entity.js";
import { EventStatus } from "../events/event.rules.js";
import { Invite } from "../events/invite.entity.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name, Text } from "../shared/text.js";
import { Attendee } from "./attendee.entity.js";
import { Diet } from "./registration.rules.js";

/**
 * One seat: the pivot of `Event.attendees`. A row that is inserted with no `account` or `name`, as by adding to that
 * collection, gets the attendee's from a trigger.
 */
@ObjectType()
@Entity()
@Index({ properties: ["event", "createdAt", "id"] })
@Index({ properties: ["account", "createdAt", "id"] })
export class Registration extends RecordEntity {
  @ManyToOne(() => Event, { deleteRule: "cascade" })
  event!: Rel<Event>;

  @ManyToOne(() => Attendee, { deleteRule: "cascade", index: true })
  @IsUnique({ within: ["event"] })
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

  @Field(() => [Diet])
  @Enum({ items: () => Diet, array: true, default: [] })
  @UniqueItems()
  diet: Opt<Diet[]> = [];

  @Field(() => String, { nullable: true })
  @Property({ type: "text", nullable: true })
  @Text(200)
  @RequiredIf("diet", { is: Diet.OTHER, elseDrop: true })
  dietOther?: string | null;

  @Rule(["event.status", "event.endsAt"], { codes: ["CLOSED"] })
  eventIsOpen({ report }: EntityRuleScope<Registration>): void {
    const { status, endsAt } = this.event;
    if (status !== EventStatus.PUBLISHED || endsAt <= new Date()) report({ at: "event", code: "CLOSED" });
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
