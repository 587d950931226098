import {
  astFromValue,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isSpecifiedScalarType,
  valueFromASTUntyped,
  type ConstDirectiveNode,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLInterfaceType,
  type GraphQLLeafType,
  type GraphQLObjectType,
} from "graphql";
import { RULE_NAMES } from "../rules/checks.js";
import type { Assertion, LeafType, ObjectRule, ObjectSpec, TypeSpec, ValueRule } from "../rules/spec.js";
import { declaredAt } from "./declare/mistakes.js";
import { combine, type Declaration, type DeclaredField, type DeclaredObject } from "./declare/store.js";
import { readDirectives, readObjectDirectives } from "./directives/read.js";
import { parseSent } from "./sent-values.js";
import { appliedDirectives, isDateTime } from "./directives/applied.js";
import { toText } from "./directives/write.js";

export type AnyField = GraphQLField<unknown, unknown>;
export type ParentType = GraphQLObjectType | GraphQLInterfaceType;

/** What classes add to the directives of an input type, or of a field's arguments. */
export interface ClassRules extends Pick<ObjectSpec, "computed" | "instantiate"> {
  readonly field: (name: string, type: TypeSpec) => Declaration;
  /** The types of those arguments that it knows. */
  readonly types?: ReadonlyMap<string, TypeSpec>;
  readonly rules: readonly (ObjectRule & { readonly name: string })[];
  readonly assertions: readonly Assertion[];
  readonly serverChecks: readonly string[];
  readonly prototype?: object | undefined;
}

/** A field's or an argument's type, with or without class-validator's rules in the objects inside it. */
export type TypeOf = (name: string, withClassValidator: boolean) => TypeSpec;

export interface ClassSource {
  readonly ofInput: (
    type: GraphQLInputObjectType,
    typeOf: TypeOf,
    withClassValidator: boolean,
  ) => ClassRules | undefined;
  readonly ofArguments: (parent: ParentType, field: AnyField, typeOf: TypeOf) => ClassRules | undefined;
}

function leafSpec(type: GraphQLLeafType): LeafType {
  const parse = (value: unknown): unknown => {
    try {
      return parseSent(type, value);
    } catch {
      return undefined;
    }
  };
  if (isEnumType(type)) return { kind: "Enum", values: type.getValues().map(({ name }) => name), parse };
  if (isSpecifiedScalarType(type)) return { kind: type.name as LeafType["kind"] };
  return { kind: isDateTime(type) ? "DateTime" : "Any", parse };
}

/** The default as a client would send it. */
function sentDefault({ defaultValue, type, astNode }: GraphQLInputField | GraphQLArgument): unknown {
  // graphql 17 keeps an SDL default in its node only.
  if (astNode?.defaultValue) return valueFromASTUntyped(astNode.defaultValue);
  if (defaultValue === undefined) return undefined;
  try {
    const node = astFromValue(defaultValue, type);
    return node ? valueFromASTUntyped(node) : defaultValue;
  } catch {
    // GraphQL has no literal for an object in a JSON scalar.
    return defaultValue;
  }
}

/** Puts the rules in one order however they were declared, and drops what the type already says. */
function tidy(rules: readonly ValueRule[], spec: TypeSpec, type: GraphQLInputType): ValueRule[] {
  const named = getNamedType(type);
  const rank = ({ name }: ValueRule): number =>
    name === "code" ? RULE_NAMES.length : RULE_NAMES.indexOf(name);
  const isImplied = (rule: ValueRule): boolean => {
    if (rule.code ?? rule.message ?? rule.when) return false;
    if (rule.name === "required" || rule.name === "notNull") {
      return (rule.each && spec.kind === "List" ? spec.of : spec).nonNull === true;
    }
    if (rule.name !== "choices" || !isEnumType(named)) return false;
    return named.getValues().every(({ value }) => rule.value.includes(value as string));
  };
  return rules
    .filter((rule) => !isImplied(rule))
    .map((rule) => {
      if (rule.name !== "choices" || !isEnumType(named)) return rule;
      return { ...rule, params: { choices: rule.value.map((value) => toText(value, type)) } };
    })
    .sort((a, b) => rank(a) - rank(b));
}

/** Reads a schema's rules, from its directives and from the classes behind it. */
export class SchemaSpecs {
  private readonly inputs = new Map<GraphQLInputObjectType, DeclaredObject>();
  private readonly inputsWithoutClassValidator = new Map<GraphQLInputObjectType, DeclaredObject>();

  constructor(
    private readonly classes?: ClassSource,
    /** The schema's own directives that only share a name with ours. */
    private readonly foreign: ReadonlySet<string> = new Set(),
  ) {}

  ofInput(type: GraphQLInputObjectType, withClassValidator = true): DeclaredObject {
    const cache = withClassValidator ? this.inputs : this.inputsWithoutClassValidator;
    const known = cache.get(type);
    if (known) return known;
    const own = appliedDirectives(type, this.foreign);
    const object = this.objectOf(Object.values(type.getFields()), {
      placeOf: (field) => inputPlace(type, field),
      classRules: (typeOf) => this.classes?.ofInput(type, typeOf, withClassValidator),
      own,
      directivesOf: (field) => appliedDirectives(field, this.foreign),
      withClassValidator,
      oneOf: type.isOneOf || own.some(({ name }) => name.value === "oneOf"),
    });
    cache.set(type, object);
    return object;
  }

  /** A field's arguments as one object. An argument with no directives has those of the interface's. */
  ofArguments(parent: ParentType, field: AnyField): DeclaredObject {
    const versions = [field, ...parent.getInterfaces().flatMap((type) => type.getFields()[field.name] ?? [])];
    return this.objectOf(field.args, {
      placeOf: (argument) => argumentPlace(parent, field, argument),
      classRules: (typeOf) => this.classes?.ofArguments(parent, field, typeOf),
      own: appliedDirectives(field, this.foreign),
      directivesOf: ({ name }) =>
        versions
          .map(({ args }) =>
            appliedDirectives(
              args.find((argument) => argument.name === name),
              this.foreign,
            ),
          )
          .find(({ length }) => length > 0),
      withClassValidator: true,
    });
  }

  /** Their types alone. */
  ofBareArguments(field: AnyField): DeclaredObject {
    return {
      fields: Object.fromEntries(field.args.map(({ name, type }) => [name, { type: this.typeOf(type) }])),
    };
  }

  private typeOf(type: GraphQLInputType, withClassValidator = true): TypeSpec {
    if (isNonNullType(type)) return { ...this.typeOf(type.ofType, withClassValidator), nonNull: true };
    if (isListType(type)) return { kind: "List", of: this.typeOf(type.ofType, withClassValidator) };
    return isInputObjectType(type)
      ? { kind: "Object", spec: () => this.ofInput(type, withClassValidator) }
      : leafSpec(type);
  }

  private objectOf(
    inputs: readonly (GraphQLInputField | GraphQLArgument)[],
    source: {
      placeOf: (field?: string) => string;
      classRules: (typeOf: TypeOf) => ClassRules | undefined;
      withClassValidator: boolean;
      oneOf?: boolean;
      own: readonly ConstDirectiveNode[] | undefined;
      directivesOf: (input: GraphQLInputField | GraphQLArgument) => readonly ConstDirectiveNode[] | undefined;
    },
  ): DeclaredObject {
    const namedType: TypeOf = (name, withClassValidator) => {
      const input = inputs.find((known) => known.name === name);
      return input ? this.typeOf(input.type, withClassValidator) : { kind: "Any" };
    };
    const classRules = declaredAt(source.placeOf(), () => source.classRules(namedType));
    const fieldOf = (input: (typeof inputs)[number]): DeclaredField => {
      const type = classRules?.types?.get(input.name) ?? this.typeOf(input.type, source.withClassValidator);
      const typeOf = (name = input.name): GraphQLInputType | undefined =>
        inputs.find((sibling) => sibling.name === name)?.type;
      const declared = combine(
        readDirectives(source.directivesOf(input), typeOf),
        classRules?.field(input.name, type) ?? {},
      );
      const { requiredIf } = declared;
      // Throws if the other field is an enum without that value.
      if (requiredIf?.is !== undefined) toText(requiredIf.is, typeOf(requiredIf.field));
      const rules = tidy(declared.rules ?? [], type, input.type);
      const coercedDefault: unknown = type.nonNull ? input.defaultValue : undefined;
      return { ...declared, type, rules, defaultValue: sentDefault(input), coercedDefault };
    };
    const rules = classRules?.rules ?? [];
    const published = declaredAt(source.placeOf(), () =>
      readObjectDirectives(source.own, (name) => inputs.find((input) => input.name === name)?.type),
    );
    return {
      fields: Object.fromEntries(
        inputs.map((input) => [input.name, declaredAt(source.placeOf(input.name), () => fieldOf(input))]),
      ),
      rules,
      assertions: [...published.assertions, ...(classRules?.assertions ?? [])],
      oneOf: source.oneOf,
      computed: classRules?.computed,
      prototype: classRules?.prototype,
      instantiate: classRules?.instantiate,
      serverChecks: [
        ...published.serverChecks,
        ...(classRules?.serverChecks ?? []),
        ...rules.map(({ name }) => name),
      ],
    };
  }
}

export function inputPlace(type: GraphQLInputObjectType, field?: string): string {
  return field === undefined ? type.name : `${type.name}.${field}`;
}

export function argumentPlace(parent: ParentType, field: AnyField, argument?: string): string {
  return `${parent.name}.${field.name}${argument === undefined ? "" : `(${argument}:)`}`;
}
