import type { Condition } from "./condition.js";
import type { Key, Label, Params, Problem } from "./issue.js";

/** A value that a schema can publish. */
export type Scalar = string | number | boolean;

interface TypeBase {
  /** Null and absence are `REQUIRED`. */
  readonly nonNull?: boolean;
}

export interface LeafType extends TypeBase {
  readonly kind: "String" | "ID" | "Int" | "Float" | "Boolean" | "DateTime" | "Enum" | "Any";
  /** The names of an enum's values. */
  readonly values?: readonly Scalar[];
  /** Turns a sent value into the one that rules see. Gives `undefined` to refuse it. */
  readonly parse?: (value: unknown) => unknown;
}

export interface ListType extends TypeBase {
  readonly kind: "List";
  readonly of: TypeSpec;
}

export interface ObjectType extends TypeBase {
  readonly kind: "Object";
  /** A function, so that types can be recursive. It must give the same object each time. */
  readonly spec: () => ObjectSpec;
}

export type TypeSpec = LeafType | ListType | ObjectType;

/** The built-in normalisers. They run in this order, however they were declared. */
export interface Normalization {
  /** Writes the digits of any script, and full-width letters and signs, in ASCII. */
  readonly asciiDigits?: boolean;
  /** Drops each of these characters. */
  readonly remove?: string;
  readonly trim?: boolean;
  readonly upperCase?: boolean;
  /** Turns İ into I. */
  readonly plainI?: boolean;
  readonly lowerCase?: boolean;
  readonly nfc?: boolean;
  /** Puts `<scheme>://` before text that has no scheme. */
  readonly urlScheme?: string;
  /** Rounds to this many decimals, half away from zero. */
  readonly round?: number;
  readonly emptyToNull?: boolean;
}

/** The rules that are data, each with the type of its value. */
export interface RuleValues {
  required: true;
  notNull: true;
  notBlank: true;
  minLength: number;
  maxLength: number;
  startsWith: string;
  endsWith: string;
  contains: string;
  notContains: string;
  pattern: string;
  format: string;
  /** A bound may be text: a decimal, a date, a date-time or a time. */
  min: number | string;
  max: number | string;
  exclusiveMin: number | string;
  exclusiveMax: number | string;
  multipleOf: number;
  choices: readonly Scalar[];
  minItems: number;
  maxItems: number;
  /** `true`, or the field that objects are compared by. */
  uniqueItems: true | string;
}

/** What a user's code sees when it judges one field. */
export interface FieldScope {
  /** The normalised object. Reading a field that failed skips the rule. */
  readonly object: Record<string, unknown>;
  readonly field: string;
  readonly context: unknown;
  readonly groups: readonly string[];
  /** Reports at a path from the object. */
  readonly report: (problem: Problem, ...path: Key[]) => void;
}

interface RuleBase {
  /** Replaces the rule's code. */
  readonly code?: string;
  /** Replaces the rule's params. */
  readonly params?: Params;
  /** Replaces the rule's message. */
  readonly message?: string | ((value: unknown, scope: FieldScope) => string);
  /** Judges each item of a list, not the list. Rules for scalars always do. */
  readonly each?: boolean;
  /** The rule holds only while this is true. */
  readonly when?: (scope: FieldScope) => boolean;
  /** Keeps the rule out of the database. */
  readonly withoutCheck?: boolean;
}

/** A rule that is data: it can be published, run in a browser and turned into SQL. */
export type DataRule = {
  [Name in keyof RuleValues]: RuleBase & { readonly name: Name; readonly value: RuleValues[Name] };
}[keyof RuleValues];

/** Which values a rule can judge. */
export type Target = "text" | "number" | "date" | "scalar" | "list" | "any";

/** A value's rules run stage by stage, and stop after the first stage that fails. */
export type Stage = "blank" | "size" | "format" | "content" | "column" | "custom" | "async";

/** A rule that is code. */
export interface CodeRule extends RuleBase {
  readonly name: "code";
  readonly code: string;
  readonly defaultMessage?: (value: unknown, scope: FieldScope) => string | undefined;
  readonly target?: Target;
  /** `custom` when omitted. */
  readonly stage?: Stage;
  readonly test: (value: unknown, scope: FieldScope) => unknown;
  /** Keeps it out of `@serverOnly`. */
  readonly isUnlisted?: boolean;
  /** Makes the rule one of uniqueness: list items must differ in what this gives. */
  readonly identify?: (item: unknown) => unknown;
}

export type ValueRule = DataRule | CodeRule;

export interface RequiredIfSpec {
  readonly field: string;
  /** The other field must be this, or be a list that has it. When omitted, any value counts. */
  readonly is?: Scalar;
  /** While the condition does not hold, the value becomes null. */
  readonly elseDrop?: boolean;
  /** In a patch: it holds only when both fields are sent. */
  readonly whenSent?: boolean;
}

/** What values are ordered as. Dates are instants, and `time` is the time of day. */
export type Scale = "number" | "instant" | "time";

/** What an entity's column makes of a value. */
export interface ColumnSpec {
  readonly scale?: Scale | undefined;
  readonly isText?: boolean;
  /** Whether it is a foreign key, which has no order while its target is new. */
  readonly isKey?: boolean;
  /** The value that it would hold, which may be rounded. It is `undefined` if only the database can tell. */
  readonly asStored: (value: unknown) => unknown;
}

export interface FieldSpec {
  readonly type: TypeSpec;
  readonly label?: Label | undefined;
  readonly column?: ColumnSpec | undefined;
  readonly defaultValue?: unknown;
  /** The default in its coerced form, for an outer default that lacks this field: GraphQL hands those on as they are. */
  readonly coercedDefault?: unknown;
  readonly normalize?: Normalization;
  /** Users' normalisers. They run after the built-in ones, on values that are not null. */
  readonly normalizers?: readonly (((value: never) => unknown) & {
    readonly keepsVerdicts?: boolean | undefined;
  })[];
  readonly rules?: readonly ValueRule[];
  /** The field's rules hold only while this is true. */
  readonly when?: (scope: FieldScope) => boolean;
  readonly requiredIf?: RequiredIfSpec;
  /** The field whose value this one must come after. */
  readonly after?: string;
  /** Whether it may also equal that value. */
  readonly orEqual?: boolean | undefined;
}

/** An issue as a rule across fields reports it. */
export interface Finding extends Omit<Problem, "variant" | "labels"> {
  /** A field or a dotted path, from the rule's object. When omitted, the object itself. */
  readonly at?: string | undefined;
}

/** What a rule across fields is called with. */
export interface RuleScope<Context = unknown> {
  readonly report: (finding: Finding) => void;
  /** The request's GraphQL context. */
  readonly context: Context;
}

export interface ObjectRule {
  /** The rule is skipped when one of these fields has failed. */
  readonly reads: readonly string[];
  readonly check: (object: Record<string, unknown>, scope: RuleScope) => unknown;
}

/** A rule across fields that is data. */
export interface Assertion {
  readonly condition: Condition;
  /** The field that gets the issue. When omitted, the object itself. */
  readonly at?: string | undefined;
  /** `INVALID` when omitted. */
  readonly code?: string | undefined;
  readonly message?: string | undefined;
  /** In a patch: it holds only when all that it reads is sent. */
  readonly whenSent?: boolean;
}

export type Instantiate = (
  values: Readonly<Record<string, unknown>>,
  hasFailed: (...path: [Key, ...Key[]]) => boolean,
  field?: string,
) => Record<string, unknown>;

/** An object's rules. Decorators, directives and generated code all become one of these. */
export interface ObjectSpec {
  readonly fields: Readonly<Record<string, FieldSpec>>;
  readonly assertions?: readonly Assertion[];
  readonly rules?: readonly ObjectRule[];
  /** Exactly one field must be there, and not be null. */
  readonly oneOf?: boolean | undefined;
  /** Properties that nobody sends, such as getters. Their rules must all be late ones. */
  readonly computed?: Readonly<Record<string, FieldSpec>> | undefined;
  /** The prototype of the object that users' rules see. */
  readonly prototype?: object;
  /** Makes that object, from the values that have not failed. `field` is the one that is being judged. */
  readonly instantiate?: Instantiate | undefined;
}

type PlainType =
  | LeafType
  | (TypeBase & { readonly kind: "List"; readonly of: PlainType })
  | (TypeBase & { readonly kind: "Object"; readonly spec: () => PlainSpec });

/** An object's rules with no code among them, which so never wait for anything. */
export interface PlainSpec extends Pick<ObjectSpec, "assertions" | "oneOf"> {
  readonly fields: Readonly<
    Record<
      string,
      Omit<FieldSpec, "type" | "rules"> & { readonly type: PlainType; readonly rules?: readonly DataRule[] }
    >
  >;
  readonly rules?: undefined;
}

/** The type at the bottom of any lists. */
export function innerType(type: TypeSpec): LeafType | ObjectType {
  return type.kind === "List" ? innerType(type.of) : type;
}

/** Whether the values are of a schema's own scalar, and so may be anything: a list, a promise or an instance. */
export function isCustomScalar(type: TypeSpec): boolean {
  return type.kind === "Any" && type.parse !== undefined;
}

/** Whether the rule is data through and through, with no function in it. */
export function isPlainRule(rule: ValueRule): rule is DataRule & { message?: string } {
  return rule.name !== "code" && !rule.when && typeof rule.message !== "function";
}
