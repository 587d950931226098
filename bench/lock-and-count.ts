// `register` as it is usually written, on the same stack and tables, without the layer and without its triggers.
import "reflect-metadata";
import { digest } from "#dist/api/accounts/secrets.js";
import { entities } from "#dist/api/entities.js";
import { Event } from "#dist/api/events/event.entity.js";
import { EventStatus } from "#dist/api/events/event.rules.js";
import { Attendee } from "#dist/api/registrations/attendee.entity.js";
import { Registration } from "#dist/api/registrations/registration.entity.js";
import { LockMode, MikroORM, type EntityManager } from "@mikro-orm/postgresql";
import { ArrayMaxSize, ArrayMinSize, IsEmail, IsUUID, Length, ValidateNested } from "class-validator";
import {
  Arg,
  buildSchemaSync,
  Ctx,
  Field,
  ID,
  InputType,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from "type-graphql";
import { listenWithApollo } from "./peer-server.js";

@InputType()
class Guest {
  @Field() @Length(1, 100) name!: string;
  @Field() @IsEmail() email!: string;
}

@InputType("RegisterInput")
class Group {
  @Field(() => ID) @IsUUID() eventId!: string;
  @Field(() => [Guest])
  @ArrayMinSize(1)
  @ArrayMaxSize(100)
  @ValidateNested({ each: true })
  attendees!: Guest[];
}

@ObjectType()
class Seat {
  @Field(() => ID) id!: string;
}

@Resolver()
class Registrations {
  @Query(() => Boolean)
  ready(): boolean {
    return true;
  }

  @Mutation(() => [Seat], { nullable: true })
  register(
    @Arg("input") input: Group,
    @Ctx() { em, account }: { em: EntityManager; account: string },
  ): Promise<Seat[]> {
    return em.transactional(async (tx) => {
      // What does not need the lock comes before it.
      const known = await tx.find(Attendee, { account, email: input.attendees.map(({ email }) => email) });
      const event = await tx.findOneOrFail(Event, input.eventId, { lockMode: LockMode.PESSIMISTIC_WRITE });
      if (event.status !== EventStatus.PUBLISHED || event.endsAt <= new Date()) throw new Error("CLOSED");
      if (known.length > 0 && (await tx.count(Registration, { event, attendee: known })) > 0)
        throw new Error("TAKEN");
      if ((await tx.count(Registration, { event })) + input.attendees.length > event.capacity)
        throw new Error("FULL");
      return input.attendees.map(({ name, email }) => {
        const attendee =
          known.find((other) => other.email === email) ?? tx.create(Attendee, { account, name, email });
        return tx.create(Registration, { event, attendee, account, name });
      });
    });
  }
}

const orm = await MikroORM.init({ entities, clientUrl: process.env.DATABASE_URL, pool: { max: 10 } });
await listenWithApollo(
  buildSchemaSync({ resolvers: [Registrations], validate: true, authChecker: () => true }),
  {
    context: async ({ headers }) => {
      const sql = "select account_id from session where secret_hash = ? and expires_at > now()";
      const [session] = await orm.em.execute<{ account_id: string }[]>(sql, [
        digest(headers.authorization?.slice(7) ?? ""),
      ]);
      if (!session) throw new Error("UNAUTHENTICATED");
      return { em: orm.em.fork(), account: session.account_id };
    },
  },
);
