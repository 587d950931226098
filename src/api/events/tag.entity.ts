import { Entity, Index, ManyToOne, PrimaryKey, Property, Unique, type Rel } from "@mikro-orm/core";
import { IsUnique } from "../../entity/index.js";
import { LowerCase, PlainI } from "../../input/index.js";
import { RecordEntity } from "../shared/record.entity.js";
import { Name } from "../shared/text.js";
import { Event } from "./event.entity.js";

/** SQL: a tag's name as a filter compares it. I has two lower cases, and a stored name may have the dot that lower-casing İ leaves. */
export const tagKey = (name: string): string => `translate(${name}, chr(305) || chr(775), 'i')`;

@Entity()
@Index({ name: "tag_key_index", expression: `create index "tag_key_index" on "tag" (${tagKey('"name"')})` })
export class Tag extends RecordEntity {
  @Property({ type: "text" })
  @Name(30)
  @PlainI()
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
