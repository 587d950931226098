import { Embeddable, Property } from "@mikro-orm/core";
import { IsISO31661Alpha2, isPostalCode } from "class-validator";
import { Field, InputType, ObjectType } from "type-graphql";
import postalCodes from "validator/lib/isPostalCode.js";
import { AsciiDigits, PlainI, Rule, Trim, UpperCase, type RuleScope } from "../../input/index.js";
import { Code, Name, Text } from "../shared/text.js";

/** The patterns know one way to write a code, and people leave its separator or its country's prefix out, or put one in. */
function spellingsOf(typed: string, country: string): string[] {
  const compact = typed.normalize("NFKC").replace(/[\s\p{Pd}−ー〒]/gu, "");
  const split = Array.from(compact, (_, at) =>
    [" ", "-"].map((mark) => compact.slice(0, at) + mark + compact.slice(at)),
  );
  return [
    typed,
    compact,
    `${country}-${compact}`,
    typed.replace(/^[a-z]{1,2}-/i, ""),
    ...split.slice(1).flat(),
  ];
}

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
  @AsciiDigits()
  @Trim()
  @UpperCase()
  @PlainI()
  @IsISO31661Alpha2()
  country!: string;

  @Field(() => String, {
    nullable: true,
    description: "It must fit the country, where that country's format is known.",
  })
  @Property({ type: "text", nullable: true })
  @Code()
  @Text(20)
  postalCode?: string | null;

  @Rule(["country", "postalCode"])
  postalCodeFitsCountry({ report }: RuleScope): void {
    const country = postalCodes.locales.find((known) => known === this.country);
    if (
      country &&
      this.postalCode != null &&
      !spellingsOf(this.postalCode, country).some((code) => isPostalCode(code, country))
    ) {
      report({ at: "postalCode", code: "INVALID_FORMAT", params: { format: "postal-code" } });
    }
  }
}
