import { Field, Float, InputType, Int } from "type-graphql";
import { CheckedByServer, NotNull, RequiredIf } from "../../input/index.js";
import { Name } from "../shared/text.js";
import { Address } from "./address.embeddable.js";
import { Latitude, Longitude, Seats, Website } from "./venue.rules.js";

const ALLOW_SIMILAR_NAME = { defaultValue: false, description: "Lifts TOO_SIMILAR only." };

@InputType()
export class CreateVenueInput {
  @Field(() => String)
  @Name()
  @CheckedByServer("TAKEN", "TOO_SIMILAR")
  name!: string;

  @Field(() => Boolean, ALLOW_SIMILAR_NAME)
  allowSimilarName!: boolean;

  @Field(() => Int)
  @Seats()
  capacity!: number;

  @Field(() => Address)
  address!: Address;

  @Field(() => String, { nullable: true })
  @Website()
  website?: string | null;

  @Field(() => Float, { nullable: true })
  @Latitude()
  @RequiredIf("longitude")
  latitude?: number | null;

  @Field(() => Float, { nullable: true })
  @Longitude()
  @RequiredIf("latitude")
  longitude?: number | null;
}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateVenueInput {
  @Field(() => String, { nullable: true })
  @NotNull()
  @Name()
  @CheckedByServer("TAKEN", "TOO_SIMILAR")
  name?: string;

  @Field(() => Boolean, ALLOW_SIMILAR_NAME)
  allowSimilarName!: boolean;

  @Field(() => Int, {
    nullable: true,
    description: "It must hold each event here that has neither ended nor been cancelled.",
  })
  @NotNull()
  @Seats()
  @CheckedByServer("TOO_SMALL")
  capacity?: number;

  @Field(() => Address, { nullable: true, description: "Replaces the whole address." })
  @NotNull()
  address?: Address;

  @Field(() => String, { nullable: true })
  @Website()
  website?: string | null;

  @Field(() => Float, { nullable: true, description: "A venue has both coordinates or neither." })
  @Latitude()
  @CheckedByServer("REQUIRED")
  latitude?: number | null;

  @Field(() => Float, { nullable: true })
  @Longitude()
  @CheckedByServer("REQUIRED")
  longitude?: number | null;
}
