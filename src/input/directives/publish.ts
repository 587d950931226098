import {
  Kind,
  parseType,
  type ConstDirectiveNode,
  type GraphQLInputType,
  type InputValueDefinitionNode,
} from "graphql";
import type { DeclaredObject } from "../declare/store.js";
import { DIRECTIVES } from "./definitions.js";
import { describeField } from "./describe.js";
import { publishable } from "./publishable.js";
import { writeDirectives } from "./write.js";

interface InputConfig {
  readonly type: GraphQLInputType;
  readonly description?: string | null | undefined;
  readonly astNode?: InputValueDefinitionNode | null | undefined;
}

/**
 * Adds sentences to a description, unless it came from printed SDL that has them.
 * They join its paragraph, because GraphiQL's lists of fields show only the first.
 */
export function withSentences(description: string | null | undefined, sentences: string): string | undefined {
  if (description?.includes(sentences)) return description;
  return [description, sentences].filter(Boolean).join(" ") || undefined;
}

/** Replaces our directives among a node's, and keeps everyone else's. A rule whose directive's name is taken goes without. */
export function withDirectives(
  existing: readonly ConstDirectiveNode[] = [],
  ours: readonly ConstDirectiveNode[],
  foreign: ReadonlySet<string>,
): ConstDirectiveNode[] {
  return [
    ...existing.filter(({ name }) => !DIRECTIVES.has(name.value) || foreign.has(name.value)),
    ...ours.filter(({ name }) => !foreign.has(name.value)),
  ];
}

/** The input fields or arguments, each with its rules in its description and, if asked for, as directives. */
export function publishInputs<Config extends InputConfig>(
  configs: Readonly<Record<string, Config>>,
  object: DeclaredObject,
  asDirectives: boolean,
  foreign: ReadonlySet<string>,
): Record<string, Config> {
  const entries = Object.entries(configs).map(([name, config]): [string, Config] => {
    const field = object.fields[name];
    if (!field) return [name, config];
    const typeOf = (sibling = name): GraphQLInputType | undefined => configs[sibling]?.type;
    const published = publishable(field, object);
    const description = withSentences(config.description, describeField(published, typeOf));
    if (!asDirectives) return [name, { ...config, description }];
    const astNode: InputValueDefinitionNode = {
      kind: Kind.INPUT_VALUE_DEFINITION,
      name: { kind: Kind.NAME, value: name },
      type: parseType(String(config.type), { noLocation: true }),
      directives: withDirectives(config.astNode?.directives, writeDirectives(published, typeOf), foreign),
    };
    return [name, { ...config, description, astNode }];
  });
  return Object.fromEntries(entries);
}
