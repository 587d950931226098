import { ArrayMaxSize, Length, Matches } from "class-validator";
import { registerEnumType } from "type-graphql";
import { Compose, LowerCase, Trim, UniqueItems, UpperCase, type FieldDecorator } from "../../input/index.js";
import { Name, Text } from "../shared/text.js";

export enum EventStatus {
  DRAFT = "DRAFT",
  PUBLISHED = "PUBLISHED",
  CANCELLED = "CANCELLED",
}

registerEnumType(EventStatus, {
  name: "EventStatus",
  description: "A draft can be published or cancelled, and a published event can be cancelled.",
  valuesConfig: {
    DRAFT: { description: "Draft" },
    PUBLISHED: { description: "Published" },
    CANCELLED: { description: "Cancelled" },
  },
});

export const FIRST_STATUSES = [EventStatus.DRAFT, EventStatus.PUBLISHED];

export const Slug = (): FieldDecorator =>
  Compose(Trim(), Length(3, 60), Matches(/^[a-z0-9]+(?:-[a-z0-9]+)*$/));

export const Title = (): FieldDecorator => Name(120);

export const Description = (): FieldDecorator => Text(5000);

export const TagName = (): FieldDecorator => Compose(Name(30), LowerCase());

export const TagNames = (): FieldDecorator => Compose(ArrayMaxSize(10), UniqueItems(), TagName());

export const InviteCode = (): FieldDecorator =>
  Compose(Trim(), UpperCase(), Length(4, 32), Matches(/^[A-Z0-9]+$/));
