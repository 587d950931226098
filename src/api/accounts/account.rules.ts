import { Matches } from "class-validator";
import { registerEnumType } from "type-graphql";
import { Compose, RemoveCharacters, Trim, type FieldDecorator } from "../../input/index.js";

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

/** E.164, once the spaces, dashes and brackets are gone. Pasted numbers bring the typographic ones. */
export const Phone = (): FieldDecorator =>
  Compose(
    RemoveCharacters(" \u00a0\u202f-\u2010\u2011\u2012\u2013\u2014()[]"),
    Trim(),
    Matches(/^\+[1-9]\d{1,14}$/),
  );
