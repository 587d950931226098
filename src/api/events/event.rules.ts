import { MaxLength } from "class-validator";
import { registerEnumType } from "type-graphql";
import { Compose, EmptyToNull, Format, Normalize, Trim, type FieldDecorator } from "../../input/index.js";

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

const ZONES = new Map(
  ["UTC", ...Intl.supportedValuesOf("timeZone")].map((zone) => [zone.toLowerCase(), zone]),
);

/** An IANA name, in its usual case. The engine lists some zones only by an older name, such as Asia/Calcutta. */
export const TimeZone = (): FieldDecorator =>
  Compose(
    Trim(),
    EmptyToNull(),
    Normalize(
      (zone: string) =>
        ZONES.get(zone.toLowerCase()) ?? zone.replace(/(?<=^|[/_])[a-z]/g, (first) => first.toUpperCase()),
      { keepsVerdicts: true },
    ),
    MaxLength(64),
    Format("time-zone"),
  );
