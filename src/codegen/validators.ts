import {
  getNamedType,
  isEnumType,
  isInputObjectType,
  type GraphQLEnumType,
  type GraphQLInputObjectType,
} from "graphql";
import { objectOf, type DeclaredField, type DeclaredObject } from "../input/declare/store.js";
import { OWN_FORMAT } from "../input/directives/publishable.js";
import type { SchemaSpecs } from "../input/schema-specs.js";
import { isLightRule } from "../rules/checks.js";
import { isBuiltInFormat } from "../rules/formats.js";
import { innerType, type TypeSpec, type ValueRule } from "../rules/spec.js";
import { Code, source } from "./source.js";
import { inputType, pathType, type BuiltIn } from "./types.js";

/** A GraphQL name cannot start with two underscores, so no type of the schema has this one. */
export const CLIENT = "__fullclean";

export interface Emitter {
  readonly specs: SchemaSpecs;
  /** The program's own formats that the client can check. */
  readonly formats: readonly string[];
  readonly builtIn: BuiltIn;
}

function isRunnable(rule: ValueRule, { serverChecks = [] }: DeclaredField, { formats }: Emitter): boolean {
  if (rule.name !== "format" || formats.includes(rule.value)) return true;
  return isBuiltInFormat(rule.value) && !serverChecks.includes(OWN_FORMAT);
}

function typeData(type: TypeSpec, name: string): object {
  const { kind, nonNull } = type;
  if (kind === "List") return { kind, of: typeData(type.of, name), nonNull };
  if (kind === "Object") return { kind, spec: new Code(`() => ${name}Spec`), nonNull };
  return { kind, values: type.values, nonNull };
}

function fieldData(field: DeclaredField, typeName: string, emitter: Emitter): object {
  const { defaultValue, normalize, requiredIf, after, orEqual, label } = field;
  const rules = field.rules?.filter((rule) => isRunnable(rule, field, emitter));
  return {
    type: typeData(field.type, typeName),
    label,
    defaultValue,
    normalize,
    rules: rules?.length ? rules : undefined,
    requiredIf,
    after,
    orEqual,
  };
}

/** What the validator cannot judge, by path. `*` stands for any index, and the empty path for the object itself. */
function serverOnly(
  type: GraphQLInputObjectType,
  emitter: Emitter,
  open: readonly unknown[] = [],
): [string, string[]][] {
  const { fields, serverChecks = [] } = emitter.specs.ofInput(type);
  const entries = Object.entries(fields).flatMap(([name, field]): [string, string[]][] => {
    const rules = [
      ...(field.serverChecks ?? []),
      ...(field.createOnly ? ["IMMUTABLE"] : []),
      ...(field.rules ?? [])
        .filter((rule) => !isRunnable(rule, field, emitter))
        .map((rule) => rule.code ?? "INVALID_FORMAT"),
      ...(innerType(field.type).kind === "Any" ? ["INVALID_TYPE"] : []),
    ];
    const inner = getNamedType(type.getFields()[name]?.type);
    const stars = (spec: TypeSpec): string => (spec.kind === "List" ? `.*${stars(spec.of)}` : "");
    const nested =
      isInputObjectType(inner) && ![...open, type].includes(inner)
        ? serverOnly(inner, emitter, [...open, type])
        : [];
    return [
      [name, rules],
      ...nested.map(([path, list]): [string, string[]] => [
        name + stars(field.type) + (path && `.${path}`),
        list,
      ]),
    ];
  });
  const merged = new Map<string, string[]>();
  for (const [path, rules] of [["", serverChecks] as const, ...entries]) {
    if (rules.length > 0) merged.set(path, [...new Set([...(merged.get(path) ?? []), ...rules])]);
  }
  return [...merged];
}

/** An enum's values, each labelled by the first line of its description. */
export function choicesOf(type: GraphQLEnumType): { value: string; label: string }[] {
  return type
    .getValues()
    .map(({ name, description }) => ({ value: name, label: description?.split("\n")[0] ?? name }));
}

function fieldChoices(field: DeclaredField, type: unknown): { value: unknown; label: string }[] | undefined {
  const allowed = field.rules?.find((rule) => rule.name === "choices")?.value;
  if (isEnumType(type)) return choicesOf(type).filter(({ value }) => allowed?.includes(value) !== false);
  return allowed?.map((value) => ({ value, label: String(value) }));
}

/** Whether `createLightValidator` has all that the object's rules need, at every depth. */
function isLight(root: DeclaredObject, emitter: Emitter): boolean {
  const reached = new Set([root]);
  for (const { fields, assertions = [] } of reached) {
    for (const field of Object.values(fields)) {
      const needsMore = (rule: ValueRule): boolean => !isLightRule(rule) && isRunnable(rule, field, emitter);
      const compares =
        assertions.length > 0 || field.after !== undefined || field.normalize?.round !== undefined;
      if (compares || field.rules?.some(needsMore)) return false;
      reached.add(objectOf(field.type) ?? root);
    }
  }
  return true;
}

/** The endings of the names that are made from an input type's. */
export const INPUT_SUFFIXES = ["", "Path", "Spec", "Validator", "Defaults", "Choices", "ServerOnly"];

export function emitInput(type: GraphQLInputObjectType, emitter: Emitter): string {
  const { name } = type;
  const { fields, oneOf, assertions = [] } = emitter.specs.ofInput(type);
  const assertionLines = assertions.length > 0 ? `  assertions: ${source(assertions)},\n` : "";
  const namedType = (field: string): ReturnType<typeof getNamedType> =>
    getNamedType(type.getFields()[field]?.type);
  const each = (pick: (field: DeclaredField, key: string) => unknown): string =>
    source(Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, pick(field, key)])));
  const defaulted = Object.keys(fields).filter((key) => fields[key]?.defaultValue !== undefined);
  const defaultsType = `${emitter.builtIn("Required")}<${emitter.builtIn("Pick")}<${name}, ${defaulted.map(source).join(" | ") || "never"}>>`;
  const specLines = Object.entries(fields).map(
    ([key, field]) => `    ${key}: ${source(fieldData(field, String(namedType(key)), emitter))},\n`,
  );
  return [
    inputType(type, (field) => fields[field]?.type ?? { kind: "Any" }, oneOf === true, emitter.builtIn),
    pathType(type),
    `const ${name}Spec: ${CLIENT}.PlainSpec = {\n  fields: {\n${specLines.join("")}  },\n${assertionLines}${oneOf ? "  oneOf: true,\n" : ""}};`,
    `export const ${name}Validator = /* @__PURE__ */ ${CLIENT}.${isLight(emitter.specs.ofInput(type), emitter) ? "createLightValidator" : "createValidator"}<${name}>(${name}Spec);`,
    `export const ${name}Defaults: ${defaultsType} = ${each(({ defaultValue }) => defaultValue)};`,
    `export const ${name}Choices = ${each((field, key) => fieldChoices(field, namedType(key)))} as const;`,
    `/** The rules that only the server can check. A dry run asks it. */\n` +
      `export const ${name}ServerOnly = ${source(Object.fromEntries(serverOnly(type, emitter)))} as const;`,
  ].join("\n");
}
