import { Entity, ManyToOne, type Rel } from "@mikro-orm/core";
import { Account } from "../accounts/account.entity.js";
import { Event } from "./event.entity.js";

/** The pivot of `Event.organizers`. It is declared for its index, which finds an account's events. */
@Entity({ tableName: "event_organizers" })
export class EventOrganizer {
  @ManyToOne(() => Event, { primary: true, deleteRule: "cascade", updateRule: "cascade" })
  event!: Rel<Event>;

  @ManyToOne(() => Account, { primary: true, deleteRule: "cascade", updateRule: "cascade", index: true })
  account!: Rel<Account>;
}
