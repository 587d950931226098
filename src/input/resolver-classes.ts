import type { ResolverData } from "type-graphql";
import type { TypeSpec } from "../rules/spec.js";

import { groupChoosers } from "./declare/method-decorators.js";
import { must } from "./declare/mistakes.js";
import { readAcross, readProperty } from "./declare/read-class.js";
import { parameterHolder, type Class, type Declaration } from "./declare/store.js";
import type { ResolverClasses } from "./enforce.js";
import type { ClassRules } from "./schema-specs.js";
import { TypeGraphQLMetadata, type Handler } from "./type-graphql-metadata.js";

export type Authorize = (data: ResolverData, roles: readonly unknown[]) => boolean | Promise<boolean>;

function argumentRules({ target, method, parameters }: Handler, metadata: TypeGraphQLMetadata): ClassRules {
  const holders = new Map<string, [Class | undefined, string]>();
  const argsTypes: Class[] = [];
  for (const parameter of parameters) {
    const argument = parameter.kind === "custom" ? parameter.options.arg : parameter;
    if (argument?.kind !== "arg" && argument?.kind !== "args") continue;
    must(
      !argument.validateSettings,
      'its "validate" option would run class-validator a second time: remove it, and choose groups with @Groups',
    );
    if (argument.kind === "arg") {
      holders.set(argument.name, [parameterHolder(target, method, parameter.index), "value"]);
      continue;
    }
    const argsType = argument.getType() as Class;
    argsTypes.push(argsType);
    for (const [name, property] of metadata.properties(argsType)) holders.set(name, [argsType, property]);
  }
  const across = argsTypes.map(readAcross);
  const ruled = argsTypes.filter((argsType) => readAcross(argsType).rules.length > 0);
  must(ruled.length <= 1, "only one of its @Args classes can have @Rule methods");
  return {
    field: (name: string, type: TypeSpec): Declaration => {
      const [holder, property = ""] = holders.get(name) ?? [];
      return holder ? readProperty(holder, property, type) : {};
    },
    rules: across.flatMap(({ rules }) => rules),
    assertions: across.flatMap(({ assertions }) => assertions),
    serverChecks: across.flatMap(({ serverChecks }) => serverChecks),
    prototype: (ruled[0] ?? argsTypes[0])?.prototype as object | undefined,
  };
}

/** The rules and policies that decorators have put on these resolvers and on the classes that they use. */
export function readResolverClasses(
  resolvers: readonly Class[],
  authorize: Authorize | undefined,
  hasGlobalMiddleware: boolean,
): ResolverClasses {
  const metadata = new TypeGraphQLMetadata(resolvers);
  return {
    ofInput: (type) => {
      const target = metadata.inputClass(type.name);
      if (!target) return undefined;
      return {
        field: (name, fieldType) => readProperty(target, name, fieldType),
        ...readAcross(target),
        prototype: target.prototype as object,
      };
    },
    ofArguments: (parent, field) => {
      const handler = metadata.handler(parent.name, field.name);
      return handler && argumentRules(handler, metadata);
    },
    policyOf: (parent, field) => {
      const handler = metadata.handler(parent.name, field.name);
      if (!handler) return {};
      const { roles, target, method, hasMiddleware } = handler;
      const chooser = groupChoosers.all(target).findLast((record) => record.method === method);
      return {
        authorize: authorize && roles && ((call) => authorize(call as ResolverData, roles)),
        hasMiddleware: hasMiddleware || hasGlobalMiddleware,
        groups: chooser && ((call) => chooser.choose(call as ResolverData)),
      };
    },
  };
}
