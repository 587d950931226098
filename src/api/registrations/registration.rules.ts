import { registerEnumType } from "type-graphql";
import { Compose, RequiredIf, type FieldDecorator } from "../../input/index.js";
import { Text } from "../shared/text.js";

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

export const DietOther = (): FieldDecorator =>
  Compose(Text(200), RequiredIf("diet", { is: Diet.OTHER, elseDrop: true }));
