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
import { findOrReject, reportAt } from "../../entity/index.js";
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
  async createApiKey(
    @Arg("input") { name }: CreateApiKeyInput,
    @Me() me: Account,
    @Ctx() { em }: Context,
  ): Promise<NewApiKey> {
    const secret = newSecret("fck");
    const key = em.create(ApiKey, { account: reportAt(me, "input.name"), name, secretHash: digest(secret) });
    await key.validate();
    return { secret, key };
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
