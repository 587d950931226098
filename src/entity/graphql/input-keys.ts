import { objectOf, type DeclaredField, type DeclaredObject } from "../../input/declare/store.js";
import type { Key } from "../../rules/issue.js";
import type { Locate, Whereabouts } from "../validation/rejection.js";

type Inputs = readonly (readonly [string, DeclaredField])[];

const inputsOf = (object: DeclaredObject | undefined): Inputs => Object.entries(object?.fields ?? {});

function standIn(
  inputs: Inputs,
  name: Key | undefined,
  entities: readonly object[],
): Inputs[number] | undefined {
  return inputs.find(([, { standsFor = [] }]) =>
    standsFor.some(
      ({ entity, property }) => property === name && entities.some((one) => one instanceof entity),
    ),
  );
}

/** As much of an entity's path as the input has, starting among `inputs`. */
function follow(inputs: Inputs, [name, ...rest]: readonly Key[], entities: readonly object[]): Key[] {
  const names = [name, `${String(name)}Id`, `${String(name).replace(/s$/, "")}Ids`];
  const named = names.map((candidate) => inputs.find(([known]) => known === candidate)).find(Boolean);
  const [key, field] = standIn(inputs, name, entities) ?? named ?? [];
  if (key === undefined || !field) return [];
  const index = field.type.kind === "List" && typeof rest[0] === "number" ? rest.splice(0, 1) : [];
  return [key, ...index, ...follow(inputsOf(objectOf(field.type)), rest, entities)];
}

function inputsAt(inputs: Inputs, path: readonly Key[]): Inputs {
  return path.reduce((current: Inputs, key) => {
    if (typeof key === "number") return current;
    const type = current.find(([name]) => name === key)?.[1].type;
    return inputsOf(type && objectOf(type));
  }, inputs);
}

/** Where among the arguments an input of this class is, or for an item, the list that it is in. */
function placeOf(args: Inputs, { input, index }: NonNullable<Whereabouts["source"]>): Key[] | undefined {
  const candidates = args.map(([name, field]) => ({ path: [name], field }));
  const seen = new Set<unknown>();
  for (const { path, field } of candidates) {
    if (field.type.kind !== "Object" || seen.has(field.type.spec())) continue;
    seen.add(field.type.spec());
    candidates.push(
      ...inputsOf(field.type.spec()).map(([name, inner]) => ({ path: [...path, name], field: inner })),
    );
  }
  const fitting = candidates.filter(
    ({ field: { type } }) => objectOf(type) && (type.kind === "List") === (index !== undefined),
  );
  const exact = fitting.find(({ field }) => objectOf(field.type)?.prototype === Object.getPrototypeOf(input));
  if (index === undefined) return exact?.path;
  const list = exact ?? fitting[0];
  return list && [...list.path, index];
}

/** Finds the keys of entities' issues among a mutation's arguments. */
export function locateIn(spec: DeclaredObject): Locate {
  const args = inputsOf(spec);
  const objects = args.filter(([, { type }]) => type.kind === "Object");

  const inArguments = (path: readonly Key[], entities: readonly object[]): Key[] | undefined => {
    const inObjects = objects.map(([name, { type }]) => [
      name,
      ...follow(inputsOf(objectOf(type)), path, entities),
    ]);
    return [...inObjects.filter(({ length }) => length > 1), follow(args, path, entities)].find(
      ({ length }) => length > 0,
    );
  };

  /** A relation that an input lacks may be given once for all, beside it or beside its list. */
  const around = (
    at: readonly Key[],
    name: Key | undefined,
    entities: readonly object[],
  ): Key[] | undefined => {
    for (let depth = at.length - 1; depth >= 0; depth--) {
      const inputs = inputsAt(args, at.slice(0, depth));
      const found =
        standIn(inputs, name, entities) ?? inputs.find(([known]) => known === `${String(name)}Id`);
      if (found && typeof at[depth] === "string") return [...at.slice(0, depth), found[0]];
    }
    return undefined;
  };

  return ({ path, at, source, entities, owner }) => {
    if (at) return [...at, ...follow(inputsAt(args, at), path, entities)];
    const place = source && placeOf(args, source);
    const inside = place && follow(inputsAt(args, place), path, entities);
    if (place && inside?.length) return [...place, ...inside];
    // The input as a whole will do for the owner, unless it is in doubt which of two that is.
    const names = owner && (owner.hasRival || objects.length === 0) ? owner.names : [];
    const ofOwner = (): Key[] | undefined => names.map((name) => inArguments([name], entities)).find(Boolean);
    if (place) return around(place, path[0], entities) ?? place;
    const id = path.length === 0 ? args.find(([name]) => name === "id") : undefined;
    const [whole] = id ?? objects[0] ?? args[0] ?? [];
    return inArguments(path, entities) ?? ofOwner() ?? (whole === undefined ? path : [whole]);
  };
}
