import * as client from "fullclean/client";
import { printValidatedSchema, type Validator } from "fullclean";
import { plugin } from "fullclean/codegen";
import { buildSchema, type GraphQLSchema } from "graphql";
import { runInThisContext } from "node:vm";
import ts from "typescript";

/** The module that the plugin generates from a schema's printed SDL, run here. */
export function generatedFor(schema: GraphQLSchema, config?: Parameters<typeof plugin>[2]) {
  const source = plugin(buildSchema(printValidatedSchema(schema)), [], config);
  const { outputText } = ts.transpileModule(source, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
  });
  const exports: Record<string, unknown> = {};
  (runInThisContext(`(exports, require) => {${outputText}\n}`) as (...args: unknown[]) => void)(
    exports,
    () => client,
  );
  return exports;
}

/** A generated validator's issues for a value, each as its path and code. */
export function clientOf(schema: GraphQLSchema, type: string) {
  const validator = generatedFor(schema)[`${type}Validator`] as Validator;
  return async (value: unknown) =>
    ((await validator.validate(value)).issues ?? []).map(({ path, code }) => `${path.join(".")} ${code}`);
}
