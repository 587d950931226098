import { Field, InputType } from "type-graphql";
import { InputOf, StandsFor } from "../../entity/index.js";
import { CheckedByServer, PatchOf } from "../../input/index.js";
import { SoughtEmail } from "../shared/text.js";
import { Account } from "./account.entity.js";
import { Password } from "./account.rules.js";
import { ApiKey } from "./api-key.entity.js";

@InputType()
export class SignUpInput extends InputOf(Account, ["email", "name"]) {
  @Field(() => String)
  @StandsFor(Account, "emailKey")
  declare email: string;

  @Field(() => String)
  @Password()
  password!: string;
}

/** It checks no format, so that every wrong email and password gets the same answer. */
@InputType()
export class SignInInput {
  @Field(() => String)
  @SoughtEmail()
  email!: string;

  @Field(() => String)
  password!: string;
}

@InputType({ description: "An omitted field keeps its value, and null clears an optional one." })
export class UpdateProfileInput extends PatchOf(
  InputOf(Account, ["email", "name", "middleName", "phone", "phoneType"]),
  {
    phoneType: { description: "Required while the account has a phone, and cleared with it." },
  },
) {
  @Field(() => String, { nullable: true })
  @StandsFor(Account, "emailKey")
  declare email?: string;
}

@InputType()
export class ChangePasswordInput {
  @Field(() => String)
  @CheckedByServer("INCORRECT")
  currentPassword!: string;

  @Field(() => String)
  @Password()
  newPassword!: string;
}

@InputType()
export class CreateApiKeyInput extends InputOf(ApiKey, ["name"]) {
  @Field(() => String, {
    description: "Unique in the account, whatever the case. An account has at most 20 keys.",
  })
  @StandsFor(Account, "apiKeys")
  declare name: string;
}
