import { Length, Matches } from "class-validator";
import { parsePhoneNumberFromString } from "libphonenumber-js/min";
import { domainToASCII, domainToUnicode } from "node:url";
import { registerEnumType } from "type-graphql";
import {
  AsciiDigits,
  Compose,
  EmptyToNull,
  Normalize,
  RemoveCharacters,
  Trim,
  type FieldDecorator,
} from "../../input/index.js";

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
const SPACES = " \t\u00a0\u2002\u2003\u2007\u2009\u200a\u200b\u202f\u2060\u3000\ufeff";
/** A Japanese keyboard's hyphen key gives the last two. */
const DASHES = "-\u00ad\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u30fc\uff70";
/** Contacts apps put these around a number, so that it reads from the left in any script. */
const DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069";

/** Drops the 0 of "+44 (0)20", which is for calls from inside that country. In Italy a 0 there is part of the number. */
function withoutTrunkZero(phone: string): string {
  const parsed = E164.test(phone) ? parsePhoneNumberFromString(phone) : undefined;
  if (!parsed?.isPossible()) return phone;
  return phone === `+${parsed.countryCallingCode}0${parsed.nationalNumber}` ? parsed.number : phone;
}

export const Phone = (): FieldDecorator =>
  Compose(
    AsciiDigits(),
    RemoveCharacters(`${SPACES}${DASHES}()[]./${DIRECTION_MARKS}`),
    Trim(),
    EmptyToNull(),
    Normalize(withoutTrunkZero, { keepsVerdicts: true }),
    Matches(E164),
  );

export const Password = (): FieldDecorator => Compose(Length(10, 200));

/** Lower-casing İ leaves a dot behind. */
const withoutDot = (text: string): string => text.replaceAll("i\u0307", "i");

/** What all spellings of an email have in common: it has an international domain in its `xn--` form, and i for İ. */
export function emailKeyOf(email: string): string {
  const at = email.lastIndexOf("@") + 1;
  const domain = email.slice(at);
  const ascii = /xn--|[^ -~]/.test(domain) ? domainToASCII(withoutDot(domainToUnicode(domain))) : "";
  return withoutDot(email.slice(0, at)) + (ascii || domain);
}
