import { isRequiredArgument, type ConstDirectiveNode, type GraphQLDirective } from "graphql";
import { must } from "../declare/mistakes.js";
import { DIRECTIVES } from "./definitions.js";
import { directiveNode } from "./write.js";

type Nodes = { readonly directives?: readonly ConstDirectiveNode[] | undefined } | null | undefined;

/** A type, a field or an argument. */
interface Element {
  readonly astNode?: Nodes;
  readonly extensionASTNodes?: readonly Nodes[];
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}

/** Code-first builders write a list of `{ name, args }`, or the arguments of each use by the directive's name. */
function inExtensions({ extensions }: Element): { name: string; args?: object }[] {
  const directives = extensions?.directives ?? [];
  if (Array.isArray(directives)) return directives as { name: string }[];
  return Object.entries(directives).flatMap(([name, uses]) =>
    [uses as object].flat().map((args) => ({ name, args })),
  );
}

/** The directives on an element, from its SDL and from its `extensions`, less the foreign ones. */
export function appliedDirectives(
  element: Element = {},
  foreign?: ReadonlySet<string>,
): ConstDirectiveNode[] {
  const written = [element.astNode, ...(element.extensionASTNodes ?? [])].flatMap(
    (node) => node?.directives ?? [],
  );
  // Pothos writes both.
  const isNew = (name: string): boolean =>
    !foreign?.has(name) && !written.some((node) => node.name.value === name);
  const others = inExtensions(element).flatMap(({ name, args = {} }) => {
    const definition = DIRECTIVES.get(name);
    if (!isNew(name) || (!definition && name !== "oneOf")) return [];
    for (const key of Object.keys(args))
      must(
        definition?.args.some((argument) => argument.name === key),
        `@${name} has no argument "${key}"`,
      );
    return directiveNode(name, args);
  });
  return [...written.filter(({ name }) => !foreign?.has(name.value)), ...others];
}

export function isDateTime(type: Element): boolean {
  return appliedDirectives(type).some(({ name }) => name.value === "dateTime");
}

/** The names of the directives that are called as one of ours is, but cannot be read as ours. */
export function foreignDirectives(directives: readonly GraphQLDirective[]): Set<string> {
  const isForeign = ({ name, args, locations }: GraphQLDirective): boolean => {
    const ours = DIRECTIVES.get(name);
    if (!ours) return false;
    const shared = ours.args.filter((known) => args.some((argument) => argument.name === known.name));
    // There are many dialects of @constraint. An argument that we do not know stops the build where it is used.
    if (name === "constraint") return shared.length === 0;
    const lacksSome = ours.args.some((known) => isRequiredArgument(known) && !shared.includes(known));
    return (
      shared.length < args.length || lacksSome || !locations.some((place) => ours.locations.includes(place))
    );
  };
  return new Set(directives.filter(isForeign).map(({ name }) => name));
}
