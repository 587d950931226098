import { Entity, PrimaryKey, Property } from "@mikro-orm/core";

/** Counts failed sign-ins in the database, so that every server process sees them. */
@Entity()
export class SignInFailure {
  /** A hash of the email, or of the email and the caller's address. */
  @PrimaryKey({ type: "text" })
  subject!: string;

  @Property({ type: "integer" })
  count!: number;

  @Property({ type: "datetime", index: true })
  expiresAt!: Date;
}
