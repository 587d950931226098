import "reflect-metadata";
import {
  ArrayMaxSize,
  IsEmail,
  IsIn,
  IsInt,
  IsString,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from "class-validator";
import { Arg, Field, InputType, Int, Mutation, Query, Resolver } from "type-graphql";

export const ROLES = ["guest", "member", "speaker"];
export const MAX_RECORDS = 10_000;

@InputType()
export class Place {
  @Field() @IsString() @Length(1, 100) city!: string;
  @Field() @IsString() @Matches(/^\d{5}$/) zip!: string;
}

@InputType()
export class Person {
  @Field() @IsString() @Length(1, 100) name!: string;
  @Field() @IsEmail() email!: string;
  @Field(() => Int) @IsInt() @Min(0) @Max(150) age!: number;
  @Field() @IsIn(ROLES) role!: string;
  @Field(() => Place) @ValidateNested() address!: Place;
}

@InputType()
export class Batch {
  @Field(() => [Person]) @ArrayMaxSize(MAX_RECORDS) @ValidateNested({ each: true }) people!: Person[];
}

@Resolver()
export class BatchResolver {
  @Query(() => Boolean)
  ready(): boolean {
    return true;
  }

  @Mutation(() => Int, { nullable: true })
  submit(@Arg("input") input: Batch): number {
    return input.people.length;
  }
}

/** As JSON gives it. With `flawed`, every tenth record has one of three faults. */
export function batchOf(count: number, flawed = false): Batch {
  const faults = [{ email: "no at sign" }, { age: 151 }, { address: { city: "", zip: "12345" } }];
  const people = Array.from({ length: count }, (_, index) => ({
    name: `Person Number ${index}`,
    email: `person.${index}@example.org`,
    age: index % 100,
    role: ROLES[index % 3],
    address: { city: "Springfield", zip: String(10_000 + index) },
    ...(flawed && index % 10 === 0 && faults[index % 3]),
  }));
  return JSON.parse(JSON.stringify({ people })) as Batch;
}
