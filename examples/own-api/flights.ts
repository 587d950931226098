import { ApolloServer } from "@apollo/server";
import { startStandaloneServer } from "@apollo/server/standalone";
import {
  Collection,
  Entity,
  ManyToMany,
  MikroORM,
  PrimaryKey,
  Property,
  type EntityManager,
} from "@mikro-orm/postgresql";
import { ArrayMaxSize, IsEmail, Matches, Max, Min } from "class-validator";
import { buildValidatedSchema, LowerCase, Trim, UniqueItems, UpperCase } from "fullclean";
import { validationPlugin } from "fullclean/apollo";
import {
  Capacity,
  createFromInput,
  findOrCreate,
  findOrReject,
  InputOf,
  IsUnique,
  RulesOf,
  transactionPerMutation,
  ValidatedEntity,
  withValidation,
} from "fullclean/mikro-orm";
import { Arg, Ctx, Field, InputType, Int, Mutation, ObjectType, Query, Resolver } from "type-graphql";

@Entity()
class Passenger extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Property() @Trim() @LowerCase() @IsEmail() @IsUnique() email!: string;
}

@ObjectType()
@Entity()
class Flight extends ValidatedEntity {
  @PrimaryKey() id!: number;
  @Field() @Property() @Trim() @UpperCase() @Matches(/^[A-Z]{2}\d{1,4}$/) @IsUnique() code!: string;
  @Field(() => Int) @Property() @Min(1) @Max(850) seats!: number;
  @Field(() => Int) @Property({ default: 0 }) booked?: number;

  @ManyToMany(() => Passenger)
  @Capacity({ max: "seats", counter: "booked" })
  passengers = new Collection<Passenger>(this);
}

@InputType()
class FlightInput extends InputOf(Flight, ["code", "seats"]) {}

@InputType()
class BookingInput {
  @Field() @RulesOf(Flight, "code") flight!: string;
  @Field(() => [String]) @ArrayMaxSize(9) @UniqueItems() @RulesOf(Passenger, "email") passengers!: string[];
}

interface Context {
  em: EntityManager;
}

@Resolver()
class FlightResolver {
  @Query(() => [Flight])
  flights(@Ctx() { em }: Context): Promise<Flight[]> {
    return em.findAll(Flight);
  }

  @Mutation(() => Flight, { nullable: true })
  addFlight(@Arg("input") input: FlightInput, @Ctx() { em }: Context): Flight {
    return createFromInput(em, Flight, input);
  }

  @Mutation(() => Flight, { nullable: true })
  async book(@Arg("input") input: BookingInput, @Ctx() { em }: Context): Promise<Flight> {
    const flight = await findOrReject(em, Flight, input.flight, { by: "code", at: "input.flight" });
    flight.passengers.add(await findOrCreate(em, Passenger, input.passengers, { by: "email" }));
    await flight.validate();
    return flight;
  }
}

const orm = await MikroORM.init(
  withValidation({ entities: [Flight, Passenger], clientUrl: process.env.DATABASE_URL }),
);
// This is for an empty database. A real project runs `mikro-orm migration:create`, which covers the same objects.
await orm.schema.updateSchema({ safe: true });

const server = new ApolloServer<Context>({
  schema: buildValidatedSchema({ resolvers: [FlightResolver], transactions: transactionPerMutation() }),
  plugins: [validationPlugin()],
});
const { url } = await startStandaloneServer(server, {
  listen: { host: "127.0.0.1", port: Number(process.env.PORT ?? 4001) },
  context: () => Promise.resolve({ em: orm.em.fork() }),
});
console.log(`Flights at ${url}graphql`);
