import {
  Collection,
  Entity,
  Index,
  ManyToOne,
  OneToMany,
  Property,
  type Opt,
  type Rel,
} from "@mikro-orm/core";
import { Length, Matches } from "class-validator";
import { randomInt } from "node:crypto";
import { Field, Int, ObjectType } from "type-graphql";
import { Capacity, IsUnique, type EntityRuleScope } from "../../entity/index.js";
import { PlainI, Rule, UpperCase } from "../../input/index.js";
import { Registration } from "../registrations/registration.entity.js";
import { SAY } from "../shared/messages/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Code } from "../shared/text.js";
import { Seats } from "../venues/venue.rules.js";
import { Event } from "./event.entity.js";
import { EventStatus } from "./event.rules.js";

// No 0, O, 1 or I, which people take for each other.
const ALPHABET = "23456789ABCDEFGHJKLMNPQRSTUVWXYZ";

function randomCode(): string {
  return Array.from({ length: 10 }, () => ALPHABET.charAt(randomInt(ALPHABET.length))).join("");
}

@ObjectType()
@Entity()
@Index({ properties: ["event", "createdAt", "id"] })
export class Invite extends RecordEntity {
  @ManyToOne(() => Event, { deleteRule: "cascade" })
  event!: Rel<Event>;

  @Field(() => String)
  @Property({ type: "text" })
  @Code()
  @UpperCase()
  @PlainI()
  @Length(4, 32)
  @Matches(/^[A-Z0-9]+$/)
  @IsUnique({ within: ["event"], generate: randomCode })
  code!: Opt<string>;

  @Field(() => Int)
  @Property({ type: "integer" })
  @Seats()
  maxUses!: number;

  @Field(() => Int)
  @Property({ type: "integer", default: 0 })
  uses: Opt<number> = 0;

  @Field(() => Date, { nullable: true })
  @Property({ type: "datetime", nullable: true })
  expiresAt?: Date | null;

  @OneToMany(() => Registration, "invite")
  @Capacity({ max: "maxUses", counter: "uses", message: SAY.inviteUsed })
  registrations = new Collection<Registration>(this);

  @Rule(["event.status"], { on: ["create"], codes: ["LOCKED"] })
  eventIsNotCancelled({ report }: EntityRuleScope<Invite>): void {
    if (this.event.status === EventStatus.CANCELLED)
      report({ at: "event", code: "LOCKED", message: SAY.cancelled });
  }
}
