import { parsePath, type Issue, type Key } from "../../rules/issue.js";
import { ValidationError } from "../../rules/validation-error.js";

import type { EntityIssue } from "../constraints/batch.js";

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

/** Gives the key in a mutation's input for a path in an entity. `at` is where the entity is, if that has been said. */
export type Locate = (
  path: readonly Key[],
  at: readonly Key[] | undefined,
  owner: EntityIssue["owner"],
) => readonly Key[];

function keyOf({ entity, path, owner }: EntityIssue, locate: Locate | undefined): readonly Key[] {
  const binding = entity && bindings.get(entity);
  const renamed = binding?.renamed[String(path[0])];
  if (renamed !== undefined) return [...parsePath(renamed), ...path.slice(1)];
  const at = binding && parsePath(binding.at);
  return locate ? locate(path, at, owner) : [...(at ?? []), ...path];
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
