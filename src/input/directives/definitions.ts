import { buildSchema, isSpecifiedDirective, type GraphQLDirective } from "graphql";

const INPUTS = "INPUT_FIELD_DEFINITION | ARGUMENT_DEFINITION";

/** The SDL of `@constraint` and our own directives, to put beside a schema-first server's type definitions. */
export const constraintTypeDefs: string = /* GraphQL */ `
  "Limits on a value. On a list of scalars, the scalar arguments apply to each item. Absent and null values are not checked."
  directive @constraint(
    minLength: Int
    maxLength: Int
    startsWith: String
    endsWith: String
    contains: String
    notContains: String
    pattern: String
    format: String
    min: Float
    max: Float
    exclusiveMin: Float
    exclusiveMax: Float
    multipleOf: Float
    minItems: Int
    maxItems: Int
    errorMessage: String
    uniqueTypeName: String
  ) on ${INPUTS} | FIELD_DEFINITION

  "Limits that are written as text, so that they are exact: decimals, dates, date-times and times."
  directive @bounds(min: String, max: String) on ${INPUTS}

  "Changes the value before any rule sees it, in the order of these arguments."
  directive @normalize(
    asciiDigits: Boolean
    remove: String
    trim: Boolean
    upperCase: Boolean
    plainI: Boolean
    lowerCase: Boolean
    nfc: Boolean
    urlScheme: String
    round: Int
    emptyToNull: Boolean
  ) on ${INPUTS}

  "The text must have a visible character."
  directive @notBlank on ${INPUTS}

  "The field may be omitted, but may not be null."
  directive @notNull on ${INPUTS}

  "The field may be neither omitted nor null."
  directive @defined on ${INPUTS}

  "The value must be one of these, which are written as text whatever the type."
  directive @choices(values: [String!]!) on ${INPUTS}

  "No item may repeat an earlier one. Objects can be compared by one field."
  directive @uniqueItems(by: String) on ${INPUTS}

  "Required while another field has a value or, with \`is\`, that value. With \`elseDrop\`, null at all other times."
  directive @requiredIf(field: String!, is: String, elseDrop: Boolean) on ${INPUTS}

  "The value must come after another field's or, with \`orEqual\`, equal it, when both have one."
  directive @after(field: String!, orEqual: Boolean) on ${INPUTS}

  "The condition, which is JSON, must be true of the fields or arguments. It is skipped when one that it reads has failed."
  directive @assert(condition: String!, at: String, code: String, message: String) repeatable on INPUT_OBJECT | FIELD_DEFINITION

  "The stored value cannot change. Only the server can check this."
  directive @createOnly on ${INPUTS}

  "Replaces the code or the message of one of the field's rules."
  directive @report(rule: String!, code: String, message: String) repeatable on ${INPUTS}

  "What messages call the field, in one language or in all."
  directive @fieldLabel(text: String!, language: String) repeatable on ${INPUTS}

  "Rules that only the server can check, by code or by name."
  directive @serverOnly(rules: [String!]!) on ${INPUTS} | INPUT_OBJECT | FIELD_DEFINITION

  "The scalar is an RFC 3339 date-time with an offset, and the empty string means null."
  directive @dateTime on SCALAR
`;

export const DIRECTIVES: ReadonlyMap<string, GraphQLDirective> = new Map(
  buildSchema(constraintTypeDefs)
    .getDirectives()
    .filter((directive) => !isSpecifiedDirective(directive))
    .map((directive) => [directive.name, directive]),
);

/** The rules that are a directive without arguments, by that directive's name. */
export const FLAG_RULES = { notBlank: "notBlank", notNull: "notNull", defined: "required" } as const;
