import {
  getArgumentValues,
  getNamedType,
  isEnumType,
  type ConstDirectiveNode,
  type GraphQLInputType,
} from "graphql";
import { mapValues, type Condition } from "../../rules/condition.js";
import type { Assertion, DataRule, Scalar } from "../../rules/spec.js";
import { must } from "../declare/mistakes.js";
import { combine, type Declaration } from "../declare/store.js";
import { DIRECTIVES, FLAG_RULES } from "./definitions.js";

/** A directive's text as a value of the type: an enum's name becomes what resolvers get for it. */
function fromText(text: string, type: GraphQLInputType | undefined): Scalar {
  const named = getNamedType(type);
  if (isEnumType(named)) return named.parseValue(text) as Scalar;
  if (named?.name === "Boolean") {
    must(text === "true" || text === "false", `"${text}" is not a Boolean`);
    return text === "true";
  }
  if (named?.name !== "Int" && named?.name !== "Float") return text;
  must(Number.isFinite(Number(text)), `"${text}" is not a number`);
  return Number(text);
}

function argumentsOf(node: ConstDirectiveNode): Record<string, unknown> | undefined {
  const definition = DIRECTIVES.get(node.name.value);
  if (!definition) return undefined;
  // TypeGraphQL's @Directive takes any text, so nothing else has looked at these names.
  for (const { name } of node.arguments ?? []) {
    const known = definition.args.some((argument) => argument.name === name.value);
    must(known, `@${definition.name} has no argument "${name.value}"`);
  }
  return Object.fromEntries(
    Object.entries(getArgumentValues(definition, node)).filter(([, value]) => value !== null),
  );
}

/** What our directives say about an input type as a whole, or about a field's arguments. */
export function readObjectDirectives(
  nodes: readonly ConstDirectiveNode[] = [],
  typeOf: (field: string) => GraphQLInputType | undefined,
): { assertions: Assertion[]; serverChecks: string[] } {
  const named = (wanted: string): Record<string, unknown>[] =>
    nodes.flatMap((node) => (node.name.value === wanted ? [argumentsOf(node) ?? {}] : []));
  const received = (value: unknown, field: string): unknown => {
    const type = getNamedType(typeOf(field));
    return isEnumType(type) ? type.parseValue(value) : value;
  };
  return {
    assertions: named("assert").map((args) => ({
      ...args,
      condition: mapValues(JSON.parse(args.condition as string) as Condition, received),
    })),
    serverChecks: named("serverOnly").flatMap(({ rules }) => rules as string[]),
  };
}

/** What our directives say about a field. `typeOf` gives its own type, or a sibling's by name. */
export function readDirectives(
  nodes: readonly ConstDirectiveNode[] = [],
  typeOf: (sibling?: string) => GraphQLInputType | undefined = () => undefined,
): Declaration {
  const labels = new Map<string, string>();
  const reports = new Map<unknown, object>();
  const rule = (name: string, value: unknown): Declaration => ({ rules: [{ name, value } as DataRule] });

  const read = (node: ConstDirectiveNode): Declaration => {
    const args = argumentsOf(node);
    if (!args) return {};
    const name = node.name.value;
    switch (name) {
      case "bounds":
      case "constraint": {
        const message = args.errorMessage === undefined ? {} : { message: args.errorMessage };
        const limits = Object.entries(args).filter(
          ([key]) => key !== "errorMessage" && key !== "uniqueTypeName",
        );
        return { rules: limits.map(([key, value]) => ({ name: key, value, ...message }) as DataRule) };
      }
      case "normalize":
        return { normalize: args };
      case "choices":
        return rule(
          name,
          (args.values as string[]).map((text) => fromText(text, typeOf())),
        );
      case "uniqueItems":
        return rule(name, args.by ?? true);
      case "requiredIf": {
        const { is, ...rest } = args as { field: string; is?: string; elseDrop?: boolean };
        return { requiredIf: is === undefined ? rest : { ...rest, is: fromText(is, typeOf(rest.field)) } };
      }
      case "after":
        return { after: args.field as string, orEqual: args.orEqual === true || undefined };
      case "fieldLabel":
        labels.set((args.language ?? "en") as string, args.text as string);
        return { label: Object.fromEntries(labels) };
      case "createOnly":
        return { createOnly: true };
      case "serverOnly":
        return { serverChecks: args.rules as string[] };
      case "report": {
        const { rule: target, ...report } = args;
        reports.set(target === "defined" ? "required" : target, report);
        return {};
      }
      default:
        return rule(FLAG_RULES[name as keyof typeof FLAG_RULES], true);
    }
  };

  const declaration = nodes.map(read).reduce(combine, {});
  const { rules = [] } = declaration;
  for (const name of reports.keys()) {
    must(
      rules.some((known) => known.name === name),
      `@report names "${String(name)}", which is not one of its rules`,
    );
  }
  return { ...declaration, rules: rules.map((known) => ({ ...known, ...reports.get(known.name) })) };
}
