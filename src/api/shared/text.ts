import { IsEmail, MaxLength } from "class-validator";
import { Compose, LowerCase, Nfc, NotBlank, PlainI, Trim, type FieldDecorator } from "../../input/index.js";

/** Any text but a password. */
export const Text = (maxLength: number): FieldDecorator => Compose(Trim(), Nfc(), MaxLength(maxLength));

export const Name = (maxLength = 100): FieldDecorator => Compose(Text(maxLength), NotBlank());

/** An email to look for. It keeps the dot of İ, as some stored accounts have, which may be all that tells two apart. */
export const SoughtEmail = (): FieldDecorator => Compose(Text(254), LowerCase());

export const Email = (): FieldDecorator => Compose(SoughtEmail(), PlainI(), IsEmail());
