import { Embeddable, Property } from "@mikro-orm/core";
import { IsISO31661Alpha2, isPostalCode } from "class-validator";
import { Field, InputType, ObjectType } from "type-graphql";
import postalCodes from "validator/lib/isPostalCode.js";
import { EmptyToNull, Rule, Trim, UpperCase, type RuleScope } from "../../input/index.js";
import { Name, Text } from "../shared/text.js";

@InputType("AddressInput")
@ObjectType()
@Embeddable()
export class Address {
  @Field(() => String)
  @Property({ type: "text" })
  @Name(200)
  street!: string;

  @Field(() => String)
  @Property({ type: "text" })
  @Name()
  city!: string;

  @Field(() => String, { description: "ISO 3166-1 alpha-2." })
  @Property({ type: "text" })
  @Trim()
  @UpperCase()
  @IsISO31661Alpha2()
  country!: string;

  @Field(() => String, {
    nullable: true,
    description: "It must fit the country, where that country's format is known.",
  })
  @Property({ type: "text", nullable: true })
  @Text(20)
  @EmptyToNull()
  postalCode?: string | null;

  @Rule(["country", "postalCode"])
  postalCodeFitsCountry({ report }: RuleScope): void {
    const country = postalCodes.locales.find((known) => known === this.country);
    if (country && this.postalCode != null && !isPostalCode(this.postalCode, country)) {
      report({ at: "postalCode", code: "INVALID_FORMAT", params: { format: "postal-code" } });
    }
  }
}
