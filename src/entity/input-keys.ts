import { getNamedType, getNullableType, isInputObjectType, isListType, type GraphQLInputType } from "graphql";
import type { AnyField } from "../input/schema-specs.js";
import { parsePath, type Issue, type Key } from "../rules/issue.js";
import { ValidationError } from "../rules/validation-error.js";

interface Binding {
  readonly at: string;
  readonly renamed: Readonly<Record<string, string | undefined>>;
}

const bindings = new WeakMap<object, Binding>();

/**
 * Says where an entity's issues belong, when the mutation's arguments do not make that plain.
 *
 * A property's issue goes to its key in `renamed`, or to the field under `at` of the same name, with or without
 * `Id`. Any other issue goes to `at` itself. Keys are dotted and start with an argument's name.
 */
export function reportAt<Entity extends object>(
  entity: Entity,
  at: string,
  renamed: { readonly [Name in keyof Entity]?: string } = {},
): Entity {
  bindings.set(entity, { at, renamed });
  return entity;
}

type Inputs = readonly { readonly name: string; readonly type: GraphQLInputType }[];

function fieldsOf(type: GraphQLInputType | undefined): Inputs {
  const named = getNamedType(type);
  return isInputObjectType(named) ? Object.values(named.getFields()) : [];
}

/** As much of an entity's path as the input has, starting among `inputs`. */
function follow(inputs: Inputs, [name, ...rest]: readonly Key[]): Key[] {
  const names = [name, `${String(name)}Id`, `${String(name).replace(/s$/, "")}Ids`];
  const input = names.flatMap((candidate) => inputs.find((known) => known.name === candidate) ?? [])[0];
  if (!input) return [];
  const index =
    isListType(getNullableType(input.type)) && typeof rest[0] === "number" ? rest.splice(0, 1) : [];
  return [input.name, ...index, ...follow(fieldsOf(input.type), rest)];
}

function inputsAt(inputs: Inputs, path: readonly Key[]): Inputs {
  const names = path.filter((key) => typeof key === "string");
  return names.reduce(
    (current, name) => fieldsOf(current.find((input) => input.name === name)?.type),
    inputs,
  );
}

function keyOfIssue({ entity, path }: Issue, args: Inputs | undefined): readonly Key[] {
  const binding = entity && bindings.get(entity);
  if (binding) {
    const renamed = binding.renamed[String(path[0])];
    if (renamed !== undefined) return [...parsePath(renamed), ...path.slice(1)];
    const at = parsePath(binding.at);
    return [...at, ...(args ? follow(inputsAt(args, at), path) : path)];
  }
  if (!args) return path;
  const objects = args.filter(({ type }) => isInputObjectType(getNullableType(type)));
  const candidates = [
    ...objects
      .map(({ name, type }) => [name, ...follow(fieldsOf(type), path)])
      .filter(({ length }) => length > 1),
    follow(args, path),
  ];
  const whole =
    (path.length === 0 ? args.find(({ name }) => name === "id") : undefined) ?? objects[0] ?? args[0];
  return candidates.find(({ length }) => length > 0) ?? (whole ? [whole.name] : path);
}

/** The error for entity issues: keyed by the mutation's input if there is one, and each said once. */
export function rejection(
  issues: readonly Issue[],
  field: AnyField | undefined,
  options?: ErrorOptions,
): ValidationError {
  const distinct = new Map<unknown, Issue>();
  for (const issue of issues) {
    const path = keyOfIssue(issue, field?.args);
    // Outside a mutation, two entities may well have the same issue at the same path.
    const identity = field ? JSON.stringify([path, issue.code, issue.params]) : issue;
    if (!distinct.has(identity)) distinct.set(identity, { ...issue, path });
  }
  return new ValidationError([...distinct.values()], options);
}
