import { InputType } from "type-graphql";
import { InputOf } from "../../entity/index.js";
import { PatchOf } from "../../input/index.js";
import { Venue } from "./venue.entity.js";

const allowSimilarName = { defaultValue: false, description: "Lifts TOO_SIMILAR only." };

@InputType()
export class CreateVenueInput extends InputOf(
  Venue,
  ["name", "allowSimilarName", "capacity", "address", "website", "latitude", "longitude"],
  { allowSimilarName },
) {}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateVenueInput extends PatchOf(CreateVenueInput, {
  allowSimilarName,
  capacity: { description: "It must hold each event here that has neither ended nor been cancelled." },
  address: { description: "Replaces the whole address." },
  latitude: { description: "A venue has both coordinates or neither." },
}) {}
