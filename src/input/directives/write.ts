import {
  astFromValue,
  getNamedType,
  isEnumType,
  Kind,
  type ConstArgumentNode,
  type ConstDirectiveNode,
  type ConstValueNode,
  type GraphQLInputType,
} from "graphql";
import type { Scalar } from "../../rules/spec.js";
import { DIRECTIVES } from "./definitions.js";
import type { PublishedField, PublishedObject } from "./publishable.js";

/** A value as directives and descriptions write it: an enum's by name. */
export function toText(value: Scalar, type: GraphQLInputType | undefined): string {
  const named = getNamedType(type);
  return isEnumType(named) ? String(named.serialize(value)) : String(value);
}

export function directiveNode(name: string, values: object = {}): ConstDirectiveNode {
  const args = (DIRECTIVES.get(name)?.args ?? []).flatMap((argument): ConstArgumentNode[] => {
    const given: unknown = Reflect.get(values, argument.name);
    if (given === undefined) return [];
    const value = astFromValue(given, argument.type) as ConstValueNode;
    return [{ kind: Kind.ARGUMENT, name: { kind: Kind.NAME, value: argument.name }, value }];
  });
  return { kind: Kind.DIRECTIVE, name: { kind: Kind.NAME, value: name }, arguments: args };
}

function serverOnlyDirective(rules: readonly string[] = []): ConstDirectiveNode[] {
  return rules.length > 0 ? [directiveNode("serverOnly", { rules })] : [];
}

export function writeObjectDirectives({ assertions, serverOnly }: PublishedObject): ConstDirectiveNode[] {
  const nodes = assertions.map((assertion) =>
    directiveNode("assert", { ...assertion, condition: JSON.stringify(assertion.condition) }),
  );
  return [...nodes, ...serverOnlyDirective(serverOnly)];
}

const CONSTRAINT_ARGUMENTS = DIRECTIVES.get("constraint")?.args.map(({ name }) => name) ?? [];

/** The directives that say a field's published rules. `typeOf` gives its own type, or a sibling's by name. */
export function writeDirectives(
  field: PublishedField,
  typeOf: (sibling?: string) => GraphQLInputType | undefined,
): ConstDirectiveNode[] {
  const nodes: ConstDirectiveNode[] = [];
  const add = (name: string, values?: object): number => nodes.push(directiveNode(name, values));
  const { normalize, rules, requiredIf, after } = field;
  const exact = rules.filter(
    ({ name, value }) => (name === "min" || name === "max") && typeof value === "string",
  );
  const limits = rules.filter((rule) => CONSTRAINT_ARGUMENTS.includes(rule.name) && !exact.includes(rule));
  const errorMessage = limits.every(({ message }) => message === limits[0]?.message)
    ? limits[0]?.message
    : undefined;

  if (normalize) add("normalize", normalize);
  if (limits.length > 0) {
    add("constraint", {
      ...Object.fromEntries(limits.map(({ name, value }) => [name, value])),
      errorMessage,
    });
  }
  if (exact.length > 0) add("bounds", Object.fromEntries(exact.map(({ name, value }) => [name, value])));
  for (const rule of rules) {
    const name = rule.name === "required" ? "defined" : rule.name;
    const isLimit = limits.includes(rule);
    if (rule.name === "choices") add(name, { values: rule.value.map((value) => toText(value, typeOf())) });
    else if (!isLimit && !exact.includes(rule))
      add(name, { by: rule.value === true ? undefined : rule.value });
    const message = isLimit && errorMessage !== undefined ? undefined : rule.message;
    if ((rule.code ?? message) !== undefined) add("report", { rule: name, code: rule.code, message });
  }
  if (requiredIf) {
    const is = requiredIf.is === undefined ? undefined : toText(requiredIf.is, typeOf(requiredIf.field));
    add("requiredIf", { ...requiredIf, is });
  }
  if (after !== undefined) add("after", { field: after, orEqual: field.orEqual });
  if (typeof field.label === "string") add("fieldLabel", { text: field.label });
  else
    for (const [language, text] of Object.entries(field.label ?? {})) add("fieldLabel", { text, language });
  if (field.createOnly) add("createOnly");
  return [...nodes, ...serverOnlyDirective(field.serverOnly)];
}
