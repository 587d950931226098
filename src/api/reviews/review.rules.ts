import { Max, Min, ValidateBy } from "class-validator";
import { Compose, type FieldDecorator } from "../../input/index.js";
import { Text } from "../shared/text.js";
import { hasBannedWord } from "./banned-words.js";

export const Score = (): FieldDecorator => Compose(Min(1), Max(5));

export const ReviewText = (): FieldDecorator =>
  Compose(
    Text(2000),
    ValidateBy({ name: "bannedWord", validator: { validate: (text: string) => !hasBannedWord(text) } }),
  );
