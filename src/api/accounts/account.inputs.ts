import { Length } from "class-validator";
import { Field, InputType } from "type-graphql";
import { CheckedByServer, LowerCase, NotNull } from "../../input/index.js";
import { Email, Name, Text } from "../shared/text.js";
import { MiddleName, Phone, PhoneType } from "./account.rules.js";

@InputType()
export class SignUpInput {
  @Field(() => String)
  @Email()
  @CheckedByServer("TAKEN")
  email!: string;

  @Field(() => String)
  @Name()
  name!: string;

  @Field(() => String)
  @Length(10, 200)
  password!: string;
}

/** It checks no format, so that every wrong email and password gets the same answer. */
@InputType()
export class SignInInput {
  @Field(() => String)
  @Text(254)
  @LowerCase()
  email!: string;

  @Field(() => String)
  password!: string;
}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateProfileInput {
  @Field(() => String, { nullable: true })
  @NotNull()
  @Email()
  @CheckedByServer("TAKEN")
  email?: string;

  @Field(() => String, { nullable: true })
  @NotNull()
  @Name()
  name?: string;

  @Field(() => String, { nullable: true })
  @MiddleName()
  middleName?: string | null;

  @Field(() => String, { nullable: true })
  @Phone()
  phone?: string | null;

  @Field(() => PhoneType, {
    nullable: true,
    description: "Required while the account has a phone, and cleared with it.",
  })
  @CheckedByServer("REQUIRED")
  phoneType?: PhoneType | null;
}

@InputType()
export class CreateApiKeyInput {
  @Field(() => String, {
    description: "Unique in the account, whatever the case. An account has at most 20 keys.",
  })
  @Name()
  @CheckedByServer("TAKEN", "FULL")
  name!: string;
}
