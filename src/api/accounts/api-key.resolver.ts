import {
  Arg,
  Authorized,
  Ctx,
  Field,
  FieldResolver,
  ID,
  Mutation,
  ObjectType,
  Resolver,
  Root,
} from "type-graphql";
import { createFromInput, findOrReject } from "../../entity/index.js";
import type { Context } from "../shared/context.js";
import { Account } from "./account.entity.js";
import { CreateApiKeyInput } from "./account.inputs.js";
import { ApiKey } from "./api-key.entity.js";
import { Me } from "./caller.js";
import { digest, newSecret } from "./secrets.js";

@ObjectType()
class NewApiKey {
  @Field(() => String, { description: "Send it as `Authorization: Bearer <secret>`. It is not shown again." })
  secret!: string;

  @Field(() => ApiKey)
  key!: ApiKey;
}

@Resolver(() => ApiKey)
export class ApiKeyResolver {
  @Authorized()
  @Mutation(() => NewApiKey, { nullable: true })
  createApiKey(
    @Arg("input") input: CreateApiKeyInput,
    @Me() account: Account,
    @Ctx() { em }: Context,
  ): NewApiKey {
    const secret = newSecret("fck");
    return { secret, key: createFromInput(em, ApiKey, input, { account, secretHash: digest(secret) }) };
  }

  @Authorized()
  @Mutation(() => ID, { nullable: true })
  async revokeApiKey(
    @Arg("id", () => ID) id: string,
    @Me() account: Account,
    @Ctx() { em }: Context,
  ): Promise<string> {
    const key = await findOrReject(em, ApiKey, id, { at: "id", within: { account } });
    em.remove(key);
    return key.id;
  }

  @FieldResolver(() => Date)
  createdAt(@Root() key: ApiKey): Date {
    return key.createdAt;
  }
}
