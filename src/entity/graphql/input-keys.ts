import { getNamedType, getNullableType, isInputObjectType, isListType, type GraphQLInputType } from "graphql";
import type { Key } from "../../rules/issue.js";
import type { Locate } from "../validation/rejection.js";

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

/** Finds the keys of entities' issues among a mutation's arguments. */
export function locateIn(args: Inputs): Locate {
  const objects = args.filter(({ type }) => isInputObjectType(getNullableType(type)));
  const find = (path: readonly Key[]): Key[] | undefined => {
    const inObjects = objects.map(({ name, type }) => [name, ...follow(fieldsOf(type), path)]);
    return [...inObjects.filter(({ length }) => length > 1), follow(args, path)].find(
      ({ length }) => length > 0,
    );
  };
  return (path, at, owner) => {
    if (at) return [...at, ...follow(inputsAt(args, at), path)];
    // The input as a whole will do for the owner, unless it is in doubt which of two that is.
    const names = owner && (owner.hasRival || objects.length === 0) ? owner.names : [];
    const id = path.length === 0 ? args.find(({ name }) => name === "id") : undefined;
    const whole = id ?? objects[0] ?? args[0];
    return find(path) ?? names.map((name) => find([name])).find(Boolean) ?? (whole ? [whole.name] : path);
  };
}
