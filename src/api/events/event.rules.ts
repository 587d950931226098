import { registerEnumType } from "type-graphql";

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
