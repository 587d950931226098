import {
  getNamedType,
  getNullableType,
  GraphQLNonNull,
  isInputObjectType,
  isListType,
  isNonNullType,
  isScalarType,
  type GraphQLEnumType,
  type GraphQLInputField,
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLType,
} from "graphql";
import type { TypeSpec } from "../rules/spec.js";
import { docComment, source } from "./source.js";

const SCALARS: Partial<Record<TypeSpec["kind"], string>> = {
  String: "string",
  ID: "string",
  DateTime: "string",
  Int: "number",
  Float: "number",
  Boolean: "boolean",
};

/** Gives the name of one of TypeScript's own types, which a type of the schema may hide. */
export type BuiltIn = (name: string) => string;

function typeText(type: GraphQLType, spec: TypeSpec, builtIn: BuiltIn): string {
  const nullable = getNullableType(type);
  const named = isScalarType(nullable) ? (SCALARS[spec.kind] ?? "unknown") : String(nullable);
  const text =
    isListType(nullable) && spec.kind === "List"
      ? `${builtIn("Array")}<${typeText(nullable.ofType, spec.of, builtIn)}>`
      : named;
  return isNonNullType(type) || text === "unknown" ? text : `${text} | null`;
}

export function inputType(
  type: GraphQLInputObjectType,
  specOf: (field: string) => TypeSpec,
  isOneOf: boolean,
  builtIn: BuiltIn,
): string {
  const fields = Object.values(type.getFields());
  const line = (field: GraphQLInputField, chosen?: GraphQLInputField): string => {
    if (chosen && field !== chosen) return `  ${field.name}?: never;\n`;
    const text = typeText(
      chosen ? new GraphQLNonNull(getNullableType(field.type)) : field.type,
      specOf(field.name),
      builtIn,
    );
    const isRequired =
      chosen ??
      (isNonNullType(field.type) && field.defaultValue === undefined && !field.astNode?.defaultValue);
    return `${docComment(field.description, "  ")}  ${field.name}${isRequired ? "" : "?"}: ${text};\n`;
  };
  const shapes = (isOneOf ? fields : [undefined]).map(
    (chosen) => `{\n${fields.map((field) => line(field, chosen)).join("")}}`,
  );
  return `${docComment(type.description)}export type ${type.name} = ${shapes.join(" | ")};`;
}

export function enumType(type: GraphQLEnumType): string {
  return `${docComment(type.description)}export type ${type.name} = ${type
    .getValues()
    .map(({ name }) => source(name))
    .join(" | ")};`;
}

function leadsTo(from: GraphQLInputObjectType, to: GraphQLInputObjectType): boolean {
  const reached = new Set([from]);
  for (const type of reached) {
    for (const inner of Object.values(type.getFields()).map((field) => getNamedType(field.type))) {
      if (isInputObjectType(inner)) reached.add(inner);
    }
  }
  return reached.has(to);
}

/** The union of the dotted paths in an input. TypeScript cannot recurse here, so a recursive part is any string. */
export function pathType(owner: GraphQLInputObjectType): string {
  const paths = (prefix: string, type: GraphQLInputType): string[] => {
    const nullable = getNullableType(type);
    if (isListType(nullable)) return [prefix, ...paths(`${prefix}.\${number}`, nullable.ofType)];
    if (!isInputObjectType(nullable)) return [prefix];
    return [prefix, `${prefix}.\${${leadsTo(nullable, owner) ? "string" : `${nullable.name}Path`}}`];
  };
  const all = Object.values(owner.getFields()).flatMap(({ name, type }) => paths(name, type));
  return `export type ${owner.name}Path = ${all.map((path) => (path.includes("$") ? `\`${path}\`` : `"${path}"`)).join(" | ")};`;
}
