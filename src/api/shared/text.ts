import { IsEmail, MaxLength } from "class-validator";
import { Compose, LowerCase, Nfc, NotBlank, Trim, type FieldDecorator } from "../../input/index.js";

/** Any text but a password. */
export const Text = (maxLength: number): FieldDecorator => Compose(Trim(), Nfc(), MaxLength(maxLength));

export const Name = (maxLength = 100): FieldDecorator => Compose(Text(maxLength), NotBlank());

export const Email = (): FieldDecorator => Compose(Text(254), LowerCase(), IsEmail());
