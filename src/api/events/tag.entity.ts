import { Entity, ManyToOne, PrimaryKey, Property, Unique, type Rel } from "@mikro-orm/core";
import { IsUnique } from "../../entity/index.js";
import { LowerCase } from "../../input/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name } from "../shared/text.js";
import { Event } from "./event.entity.js";

@Entity()
export class Tag extends RecordEntity {
  @Property({ type: "text" })
  @Name(30)
  @LowerCase()
  @IsUnique()
  name!: string;
}

/** The pivot of `Event.tags`. Its id keeps the tags in the order in which they were given. */
@Entity()
@Unique({ properties: ["event", "tag"] })
export class EventTag {
  @PrimaryKey({ type: "bigint" })
  id!: bigint;

  @ManyToOne(() => Event, { deleteRule: "cascade" })
  event!: Rel<Event>;

  @ManyToOne(() => Tag, { deleteRule: "cascade", index: true })
  tag!: Rel<Tag>;
}
