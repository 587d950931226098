import { printSchemaWithDirectives } from "@graphql-tools/utils";
import { print, type GraphQLSchema } from "graphql";
import { DIRECTIVES } from "./directives/definitions.js";

interface Element {
  readonly extensions?: Readonly<Record<string, unknown>>;
  readonly args?: readonly Element[];
}

/** Pothos writes its directives as a list, which the printer misreads. It writes them into the nodes as well. */
function listsDirectives({ extensions, args = [] }: Element, fields: Element[] = []): boolean {
  return (
    Array.isArray(extensions?.directives) || [...args, ...fields].some((inner) => listsDirectives(inner))
  );
}

/** The schema's SDL with its applied directives, which graphql-js's `printSchema` leaves out. */
export function printValidatedSchema(schema: GraphQLSchema): string {
  const hasLists = Object.values(schema.getTypeMap()).some((type) =>
    listsDirectives(type, "getFields" in type ? Object.values<Element>(type.getFields()) : []),
  );
  const sdl = printSchemaWithDirectives(schema, hasLists ? { pathToDirectivesInExtensions: ["none"] } : {});
  // A code-first schema may use ours without defining them.
  const missing = [...DIRECTIVES.values()].flatMap(({ name, astNode }) =>
    astNode && !schema.getDirective(name) && new RegExp(` @${name}\\b`).test(sdl) ? print(astNode) : [],
  );
  return `${[sdl, ...missing].join("\n\n")}\n`;
}
