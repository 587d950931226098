import { Entity, ManyToOne, PrimaryKey, type Rel } from "@mikro-orm/core";
import { Event } from "./event.entity.js";

/**
 * The index behind `events`, which spans three tables and so must be a table itself. An event has a row for each pair
 * of a viewer and a tag that finds it, so a page reads no row that it would have to skip. Only triggers write it.
 */
@Entity()
export class EventListing {
  /** The nil UUID for a public event. A private one is listed for each of its organizers. */
  @PrimaryKey({ type: "uuid" })
  viewerId!: string;

  /** The nil UUID, for a search with no tags, and then each of the event's tags. */
  @PrimaryKey({ type: "uuid" })
  tagId!: string;

  @PrimaryKey({ type: "text" })
  status!: string;

  @PrimaryKey({ type: "datetime", length: 3 })
  startsAt!: Date;

  @ManyToOne(() => Event, { primary: true, deleteRule: "cascade", index: true })
  event!: Rel<Event>;
}
