import { Length, Matches } from "class-validator";
import { parsePhoneNumberFromString } from "libphonenumber-js/min";
import { registerEnumType } from "type-graphql";
import { Compose, Normalize, RemoveCharacters, type FieldDecorator } from "../../input/index.js";
import { Code } from "../shared/text.js";

export enum PhoneType {
  MOBILE = "MOBILE",
  HOME = "HOME",
  WORK = "WORK",
}

registerEnumType(PhoneType, {
  name: "PhoneType",
  valuesConfig: {
    MOBILE: { description: "Mobile" },
    HOME: { description: "Home" },
    WORK: { description: "Work" },
  },
});

const E164 = /^\+[1-9]\d{1,14}$/;
const SPACES = " \t\u00a0\u2002\u2003\u2007\u2009\u200a\u200b\u200c\u200d\u202f\u2060\u3000\ufeff";
/** The last four are what Arabic and Japanese keyboards give for a hyphen or a dot. */
const SEPARATORS = "()[]./-\u00ad\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u0640\u30fb\u30fc\uff70";

/** Drops the 0 of "+44 (0)20", which is for calls from inside that country. In Italy a 0 there is part of the number. */
function withoutTrunkZero(phone: string): string {
  const parsed = E164.test(phone) ? parsePhoneNumberFromString(phone) : undefined;
  if (!parsed?.isPossible()) return phone;
  return phone === `+${parsed.countryCallingCode}0${parsed.nationalNumber}` ? parsed.number : phone;
}

export const Phone = (): FieldDecorator =>
  Compose(
    Code(),
    RemoveCharacters(SPACES + SEPARATORS),
    Normalize(withoutTrunkZero, { keepsVerdicts: true }),
    Matches(E164),
  );

export const Password = (): FieldDecorator => Compose(Length(10, 200));
