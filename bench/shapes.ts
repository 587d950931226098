import {
  ArrayMaxSize,
  IsBoolean,
  IsEmail,
  IsInt,
  IsNumber,
  IsString,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from "class-validator";
import { LowerCase, Trim } from "fullclean";
import { Field, Float, InputType, Int } from "type-graphql";
import { z } from "zod";
import { Batch, batchOf, MAX_RECORDS, Person, Place, ROLES } from "./records.js";

/** One list of records, as each library says it. */
export interface Shape {
  readonly Input: new () => object;
  readonly zod: z.ZodType;
  readonly jsonSchema: object;
  /** As JSON gives it. With `flawed`, every tenth record has a fault. */
  readonly valueOf: (count: number, flawed?: boolean) => object;
  /** class-validator needs instances. It has no normalisers. */
  readonly instanceOf?: (value: never) => object;
}

const object = (properties: object): object => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  additionalProperties: false,
});
const listOf = (name: string, item: object): object =>
  object({ [name]: { type: "array", maxItems: MAX_RECORDS, items: object(item) } });
const zodListOf = (name: string, item: z.ZodRawShape): z.ZodType =>
  z.strictObject({ [name]: z.array(z.strictObject(item)).max(MAX_RECORDS) });
const recordsOf =
  (name: string, record: (index: number) => object, fault: object): Shape["valueOf"] =>
  (count, flawed) => {
    const records = Array.from({ length: count }, (_, index) => ({
      ...record(index),
      ...(flawed && index % 10 === 0 && fault),
    }));
    return JSON.parse(JSON.stringify({ [name]: records })) as object;
  };

const [zodText, jsonText] = [z.string().min(1).max(100), { type: "string", minLength: 1, maxLength: 100 }];

const people: Shape = {
  Input: Batch,
  zod: zodListOf("people", {
    name: zodText,
    email: z.email(),
    age: z.int().min(0).max(150),
    role: z.enum(ROLES),
    address: z.strictObject({ city: zodText, zip: z.string().regex(/^\d{5}$/) }),
  }),
  jsonSchema: listOf("people", {
    name: jsonText,
    email: { type: "string", format: "email" },
    age: { type: "integer", minimum: 0, maximum: 150 },
    role: { enum: ROLES },
    address: object({ city: jsonText, zip: { type: "string", pattern: "^\\d{5}$" } }),
  }),
  valueOf: batchOf,
  instanceOf: ({ people: all }: Batch) => {
    const instances = all.map((person) =>
      Object.assign(new Person(), person, { address: Object.assign(new Place(), person.address) }),
    );
    return Object.assign(new Batch(), { people: instances });
  },
};

const SKU = /^[A-Z]{3}-\d{4}$/;

@InputType()
class Line {
  @Field() @IsString() @Matches(SKU) sku!: string;
  @Field(() => Int) @IsInt() @Min(1) @Max(999) quantity!: number;
  @Field(() => Float) @IsNumber() @Min(0) @Max(1e6) price!: number;
  @Field(() => Float) @IsNumber() @Min(0) @Max(1) discount!: number;
  @Field() @IsBoolean() isGift!: boolean;
  @Field() @IsBoolean() isTaxed!: boolean;
}

@InputType()
class Order {
  @Field(() => [Line]) @ArrayMaxSize(MAX_RECORDS) @ValidateNested({ each: true }) lines!: Line[];
}

const lines: Shape = {
  Input: Order,
  zod: zodListOf("lines", {
    sku: z.string().regex(SKU),
    quantity: z.int().min(1).max(999),
    price: z.number().min(0).max(1e6),
    discount: z.number().min(0).max(1),
    isGift: z.boolean(),
    isTaxed: z.boolean(),
  }),
  jsonSchema: listOf("lines", {
    sku: { type: "string", pattern: SKU.source },
    quantity: { type: "integer", minimum: 1, maximum: 999 },
    price: { type: "number", minimum: 0, maximum: 1e6 },
    discount: { type: "number", minimum: 0, maximum: 1 },
    isGift: { type: "boolean" },
    isTaxed: { type: "boolean" },
  }),
  valueOf: recordsOf(
    "lines",
    (index) => ({
      sku: `ABC-${1000 + index}`,
      quantity: 1 + (index % 9),
      price: index + 0.99,
      discount: 0.15,
      isGift: index % 2 === 0,
      isTaxed: true,
    }),
    { discount: 1.5 },
  ),
  instanceOf: (order: Order) =>
    Object.assign(new Order(), { lines: order.lines.map((line) => Object.assign(new Line(), line)) }),
};

@InputType()
class Contact {
  @Field() @Trim() @Length(1, 100) name!: string;
  @Field() @Trim() @LowerCase() @IsEmail() email!: string;
  @Field(() => Int) @Min(0) @Max(150) age!: number;
}

@InputType()
class Contacts {
  @Field(() => [Contact]) @ArrayMaxSize(MAX_RECORDS) contacts!: Contact[];
}

/** One in four needs tidying. Ajv does that in place, so after its first call it has only clean values. */
const contacts: Shape = {
  Input: Contacts,
  zod: zodListOf("contacts", {
    name: z.string().trim().min(1).max(100),
    email: z.string().trim().toLowerCase().check(z.email()),
    age: z.int().min(0).max(150),
  }),
  jsonSchema: listOf("contacts", {
    name: { ...jsonText, transform: ["trim"] },
    email: { type: "string", transform: ["trim", "toLowerCase"], format: "email" },
    age: { type: "integer", minimum: 0, maximum: 150 },
  }),
  valueOf: recordsOf(
    "contacts",
    (index) => ({
      name: `Person Number ${index}${index % 4 ? "" : " "}`,
      email: `${index % 4 ? "p" : "P"}erson.${index}@example.org`,
      age: index % 100,
    }),
    { name: " " },
  ),
};

export const SHAPES = { people, "order lines": lines, "contacts to normalise": contacts };
