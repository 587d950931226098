import * as cv from "class-validator";
import fc from "fast-check";
import { GraphQLScalarType, valueFromASTUntyped } from "graphql";
import {
  Arg,
  Field,
  getMetadataStorage,
  InputType,
  Int,
  InterfaceType,
  ObjectType,
  Query,
  Resolver,
} from "type-graphql";
import { expect, test } from "vitest";
import { SEED } from "../support/arbitrary.js";
import { sideBySide } from "../support/stock.js";

// Nothing here meets the documented differences: text is ASCII, nested inputs have @ValidateNested, and no property is
// declared twice.

type Row = Record<string, unknown>;
type Rule = (options?: cv.ValidationOptions) => PropertyDecorator;

class Box {
  @cv.Max(2) size: number;
  constructor(size: number) {
    this.size = size;
  }
}

const scalar = (name: string, parse: (value: never) => unknown) =>
  new GraphQLScalarType({
    name,
    parseValue: parse as () => unknown,
    parseLiteral: (node) => parse(valueFromASTUntyped(node) as never),
  });

const own =
  (validate: (value: never, object: never) => unknown): Rule =>
  (options) =>
    cv.ValidateBy(
      {
        name: "own",
        validator: { validate: (value, args) => validate(value as never, args?.object as never) as boolean },
      },
      options,
    );

const number = fc.integer({ min: 0, max: 3 });
const text = fc.constantFrom("a", "b", "ab", "abc", "A");
const isShort = (value: string | null) => value?.length !== 3;

interface Kind {
  type: object;
  value: fc.Arbitrary<unknown>;
  rules: Rule[];
  /** What every field of the kind has. */
  always?: Rule;
}

const LEAVES: Kind[] = [
  {
    type: String,
    value: text,
    rules: [
      (o) => cv.MaxLength(2, o),
      (o) => cv.IsLowercase(o),
      own(isShort),
      own((value) => Promise.resolve(isShort(value))),
    ],
  },
  {
    type: Int,
    value: number,
    rules: [
      (o) => cv.Min(1, o),
      (o) => cv.IsIn([0, 1, 2, "x"], o),
      own((value, object: { weigh(): number }) => value !== object.weigh()),
    ],
  },
  { type: scalar("Big", BigInt), value: number, rules: [own((value) => value !== 3n)] },
  {
    type: scalar("Boxed", (size: number) => new Box(size)),
    value: number,
    rules: [(o) => cv.IsInstance(Box, o), (o) => cv.ValidateNested(o)],
  },
  {
    type: scalar("Later", (value) => Promise.resolve(value)),
    value: text,
    rules: [own((value: unknown) => typeof value !== "string" || isShort(value))],
    always: cv.ValidatePromise,
  },
  {
    type: scalar("Bag", (items) => new Set(items)),
    value: fc.array(text, { maxLength: 2 }),
    rules: [own((value: unknown) => typeof value !== "string" || isShort(value))],
  },
];

let count = 0;

/** An input class, with a parent perhaps, and an arbitrary of its values. */
function randomClass(
  pick: (limit: number) => number,
  depth: number,
): Kind & { type: new () => Row; shape: Record<string, fc.Arbitrary<unknown>> } {
  const parent = depth < 2 && pick(3) === 0 ? randomClass(pick, depth + 1) : undefined;
  const Input = class extends (parent?.type ?? (Object as unknown as new () => Row)) {
    weigh() {
      return Object.values(this).filter((value) => value != null).length;
    }
  };
  const shape = { ...parent?.shape };
  for (let left = 1 + pick(3); left > 0; left--) {
    const name = `f${++count}`;
    const kind =
      depth < 2 && pick(3) === 0 ? randomClass(pick, depth + 1) : (LEAVES[pick(LEAVES.length)] as Kind);
    const isObject = "shape" in kind;
    // class-validator looks one list deep, except into objects.
    const lists = pick(isObject ? 3 : 2);
    let [type, value] = [kind.type, kind.value];
    const hasGaps = lists === 1 && kind.type === String;
    for (let level = 0; level < lists; level++)
      [type, value] = [[type], fc.array(hasGaps ? fc.option(value, { freq: 8 }) : value, { maxLength: 2 })];
    const rules =
      lists < 2
        ? kind.rules
            .filter(() => pick(3) === 0)
            .map((rule) => rule({ each: lists > 0 || (kind === LEAVES[5] && pick(2) === 0) }))
        : [];
    const ofList =
      lists === 1 && pick(3) === 0 && isObject
        ? [cv.ArrayUnique((item: { weigh(): number }) => item.weigh())]
        : [];
    const condition =
      pick(6) === 0 && !isObject ? [cv.ValidateIf((object: { weigh(): number }) => object.weigh() > 1)] : [];
    const field = Field(() => type, { nullable: hasGaps ? "itemsAndList" : true });
    for (const decorate of [
      field,
      ...rules,
      ...ofList,
      ...condition,
      ...(kind.always ? [kind.always()] : []),
    ])
      decorate(Input.prototype, name);
    shape[name] = fc.option(value, { freq: 6 });
  }
  if (pick(4) === 0) {
    const name = `g${++count}`;
    Object.defineProperty(Input.prototype, name, {
      get(this: InstanceType<typeof Input>) {
        return this.weigh();
      },
    });
    cv.Max(1)(Input.prototype, name);
  }
  InputType(`Input${++count}`)(Input);
  const rules = [own((value: unknown) => value instanceof Input && value.weigh() !== 2)];
  return {
    type: Input,
    shape,
    value: fc.record(shape, { requiredKeys: [] }),
    rules,
    always: cv.ValidateNested,
  };
}

/** `{ holder { take(input:) } }`, where the field comes from an interface of the type's parent. */
function resolverFor(type: object) {
  @InterfaceType()
  abstract class Taking {
    @Field(() => Boolean) take(@Arg("input", () => type) _input: object) {
      return true;
    }
  }
  @ObjectType({ implements: Taking })
  class Parent extends Taking {}
  @ObjectType()
  class Holder extends Parent {}
  @Resolver()
  class Root {
    @Query(() => Holder) holder() {
      return new Holder();
    }
  }
  return Root;
}

test("random input classes have stock TypeGraphQL's verdicts, for literals as for variables", async () => {
  const verdicts = { true: 0, false: 0 };
  for (const [round, dice] of fc
    .sample(fc.infiniteStream(fc.noBias(fc.nat(9999))), { seed: SEED, numRuns: 120 })
    .entries()) {
    getMetadataStorage().clear();
    const { type, value } = randomClass((limit) => (dice.next().value as number) % limit, 0);
    const name = `Input${count}`;
    const ask = sideBySide({ resolvers: [resolverFor(type)] });
    for (const input of fc.sample(value, { seed: SEED + round, numRuns: 15 })) {
      const literal = JSON.stringify(input).replace(/"(\w+)":/g, "$1:");
      const replies = [
        await ask(`query ($v: ${name}!) { holder { take(input: $v) } }`, { v: input }),
        await ask(`{ holder { take(input: ${literal}) } }`),
      ];
      for (const { stockAccepts, issues } of replies) {
        expect({ round, literal, issues, accepts: Object.keys(issues).length === 0 }).toEqual({
          round,
          literal,
          issues,
          accepts: stockAccepts,
        });
        verdicts[`${stockAccepts}`]++;
      }
    }
  }
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(400);
});
