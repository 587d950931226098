import { parsePath, type Issue, type Key } from "../../rules/issue.js";
import { ValidationError } from "../../rules/validation-error.js";

import type { EntityIssue } from "../constraints/batch.js";

/** The input that an entity was made from, and its position if it was one of a list. */
interface Source {
  readonly input: object;
  readonly index: number | undefined;
}

type Binding =
  | { readonly at: string; readonly renamed: Readonly<Record<string, string | undefined>> }
  | { readonly source: Source }
  | { readonly parent: object; readonly path: readonly Key[] };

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

export function reportAtInput<Entity extends object>(
  entity: Entity,
  input: object,
  index: number | undefined,
): Entity {
  bindings.set(entity, { source: { input, index } });
  return entity;
}

/** Has a child's issues go under its parent's, at the place of its nested input. */
export function reportInside<Entity extends object>(
  child: Entity,
  parent: object,
  path: readonly Key[],
): Entity {
  bindings.set(child, { parent, path });
  return child;
}

/** What is known of where an issue belongs. */
export interface Whereabouts {
  /** From the outermost entity. */
  readonly path: readonly Key[];
  /** The entities that the path leads through. */
  readonly entities: readonly object[];
  /** Where the outermost one is, if that has been said. */
  readonly at?: readonly Key[];
  readonly source?: Source;
  readonly owner: EntityIssue["owner"];
}

/** Gives the key in a mutation's input for an entity's issue. */
export type Locate = (whereabouts: Whereabouts) => readonly Key[];

function keyOf({ entity, path, owner }: EntityIssue, locate: Locate | undefined): readonly Key[] {
  const entities = entity ? [entity] : [];
  let binding = entity && bindings.get(entity);
  while (binding && "parent" in binding && !entities.includes(binding.parent)) {
    path = [...binding.path, ...path];
    entities.push(binding.parent);
    binding = bindings.get(binding.parent);
  }
  const known = { path, entities, owner };
  if (!binding || "parent" in binding) return locate?.(known) ?? path;
  if ("source" in binding) {
    const { source } = binding;
    return locate?.({ ...known, source }) ?? [...[source.index ?? []].flat(), ...path];
  }
  const renamed = binding.renamed[String(path[0])];
  if (renamed !== undefined) return [...parsePath(renamed), ...path.slice(1)];
  const at = parsePath(binding.at);
  return locate?.({ ...known, at }) ?? [...at, ...path];
}

/** The error for entity issues: keyed by the mutation's input if there is one, and each said once. */
export function rejection(issues: readonly EntityIssue[], locate: Locate | undefined): ValidationError {
  const distinct = new Map<unknown, Issue>();
  for (const issue of issues) {
    const path = keyOf(issue, locate);
    // Outside a mutation, two entities may well have the same issue at the same path.
    const identity = locate ? JSON.stringify([path, issue.code, issue.params]) : issue;
    const { owner: _owner, ...own } = issue;
    if (!distinct.has(identity)) distinct.set(identity, { ...own, path });
  }
  return new ValidationError([...distinct.values()]);
}
