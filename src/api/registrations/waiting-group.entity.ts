import {
  Collection,
  Entity,
  Index,
  ManyToOne,
  OneToMany,
  PrimaryKey,
  Property,
  type Opt,
  type Rel,
} from "@mikro-orm/core";
import { Capacity } from "../../entity/index.js";
import { Event } from "../events/event.entity.js";
import { Registration } from "./registration.entity.js";
import { MAX_GROUP_SIZE } from "./registration.rules.js";

/**
 * Registrations that wait for seats together. A group is seated by letting its registrations go and deleting it.
 *
 * The trigger `event_seat_waiting` does that, as each transaction that has changed an event's counts, capacity or times
 * commits. So it happens whoever made the change, raw SQL and cascades included.
 */
@Entity()
@Index({ properties: ["event", "id"] })
@Index({ properties: ["event", "size", "id"] })
export class WaitingGroup {
  /** The order of the list. */
  @PrimaryKey({ type: "bigint" })
  id!: bigint;

  @ManyToOne(() => Event, { deleteRule: "cascade" })
  event!: Rel<Event>;

  @Property({ type: "integer", default: 0 })
  size: Opt<number> = 0;

  @OneToMany(() => Registration, "group")
  @Capacity({ max: MAX_GROUP_SIZE, counter: "size" })
  registrations = new Collection<Registration>(this);
}
