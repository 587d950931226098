import { registerEnumType } from "type-graphql";

export enum Diet {
  VEGETARIAN = "VEGETARIAN",
  VEGAN = "VEGAN",
  HALAL = "HALAL",
  KOSHER = "KOSHER",
  GLUTEN_FREE = "GLUTEN_FREE",
  OTHER = "OTHER",
}

registerEnumType(Diet, {
  name: "Diet",
  valuesConfig: {
    VEGETARIAN: { description: "Vegetarian" },
    VEGAN: { description: "Vegan" },
    HALAL: { description: "Halal" },
    KOSHER: { description: "Kosher" },
    GLUTEN_FREE: { description: "Gluten-free" },
    OTHER: { description: "Other" },
  },
});

export enum RegistrationStatus {
  CONFIRMED = "CONFIRMED",
  WAITING = "WAITING",
}

registerEnumType(RegistrationStatus, {
  name: "RegistrationStatus",
  valuesConfig: { CONFIRMED: { description: "Has a seat" }, WAITING: { description: "On the waiting list" } },
});

/** The trigger that seats waiting groups looks for none that is larger. */
export const MAX_GROUP_SIZE = 100;
