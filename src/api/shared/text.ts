import { IsEmail, MaxLength } from "class-validator";
import {
  AsciiDigits,
  Compose,
  EmptyToNull,
  LowerCase,
  Nfc,
  NotBlank,
  PlainI,
  RemoveCharacters,
  Trim,
  type FieldDecorator,
} from "../../input/index.js";

/** Any text but a password. */
export const Text = (maxLength: number): FieldDecorator => Compose(Trim(), Nfc(), MaxLength(maxLength));

export const Name = (maxLength = 100): FieldDecorator => Compose(Text(maxLength), NotBlank());

/** Apps put direction marks around a number, so that it reads from the left in any script. Copying takes them along. */
const DIRECTION_MARKS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069";

/** An optional number or code, as any keyboard types it and as it is pasted. */
export const Code = (): FieldDecorator =>
  Compose(AsciiDigits(), RemoveCharacters(DIRECTION_MARKS), Trim(), EmptyToNull());

/** An email to look for. It keeps the dot of İ, as some stored accounts have, which may be all that tells two apart. */
export const SoughtEmail = (): FieldDecorator => Compose(Text(254), LowerCase());

export const Email = (): FieldDecorator => Compose(SoughtEmail(), PlainI(), IsEmail());
