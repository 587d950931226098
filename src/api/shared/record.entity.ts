import { Entity, PrimaryKey, Property, type Opt } from "@mikro-orm/core";
import { Field, ID, ObjectType } from "type-graphql";
import { v7 as uuid } from "uuid";
import { ValidatedEntity } from "../../entity/index.js";

/** What every row of the API has. The database's defaults are for rows that raw SQL inserts. */
@ObjectType()
@Entity({ abstract: true })
export abstract class RecordEntity extends ValidatedEntity {
  /** Version 7 grows with time, which keeps a group in its order and inserts at the end of the index. */
  @Field(() => ID)
  @PrimaryKey({ type: "uuid", defaultRaw: "gen_random_uuid()" })
  id: Opt<string> = uuid();

  /** To the millisecond, as a cursor holds it. */
  @Property({ type: "datetime", length: 3, defaultRaw: "now()" })
  createdAt: Opt<Date> = new Date();
}
