import { ReferenceKind } from "@mikro-orm/core";
import { readProperty } from "../../input/declare/read-class.js";
import { declare, type Purpose } from "../../input/declare/records.js";
import { combine, type Class, type Declaration, type FieldDecorator } from "../../input/declare/store.js";
import { onPartialView } from "../../input/derive/partial-view.js";
import { declaredAt, must } from "../../input/declare/mistakes.js";
import { toCheck } from "../../rules/checks.js";
import { compareValues } from "../../rules/order.js";
import { innerType, type DataRule, type TypeSpec, type ValueRule } from "../../rules/spec.js";
import { FORMATS } from "../constraints/column-limits.js";
import { parseColumnType } from "../orm/column-type.js";
import { declaredColumn, declaredEnum, declaredProps, type DeclaredProp } from "../orm/declared.js";
import { codesOfProperty } from "./entity-codes.js";

export function declaredProp(entity: Class, name: string): DeclaredProp {
  const prop = declaredProps(entity).get(name);
  return declaredAt(entity.name, () => {
    must(prop, `"${name}" is not one of its properties`);
    return prop;
  });
}

/** The declared rules and the column's limit, of which a directive has room for the tighter. */
function withLimit(rules: readonly ValueRule[], limit: DataRule, sign: number): ValueRule[] {
  const names = [limit.name, limit.name.replace(/^m(in|ax)$/, "exclusiveM$1")];
  const isRival = (rule: ValueRule): rule is DataRule => names.includes(rule.name) && !rule.when;
  if (rules.some((rule) => isRival(rule) && sign * compareValues(rule.value, limit.value) <= 0))
    return [...rules];
  return [...rules.filter((rule) => !isRival(rule)), limit];
}

/** The declaration with what the column asks of a value, as rules that can be published. */
function withColumnLimits(
  declaration: Declaration,
  entity: Class,
  prop: DeclaredProp,
  type: TypeSpec,
): Declaration {
  const { kind } = innerType(type);
  const { family, length, decimals, scale, min, max } = parseColumnType(
    declaredColumn(entity, prop).sql ?? "",
  );
  let rules = [...(declaration.rules ?? [])];
  const has = (...names: string[]): boolean => rules.some(({ name }) => names.includes(name));
  const choices = declaredEnum(prop)?.values;
  if (choices)
    return has("choices") || kind === "Any"
      ? declaration
      : { ...declaration, rules: [...rules, { name: "choices", value: choices }] };

  const [isText, isNumber] = [kind === "String" || kind === "ID", kind === "Int" || kind === "Float"];
  // Other rules may be there to refuse what the column would round.
  const rounds = family === "decimal" && (isText || isNumber) && !has("code", "pattern", "multipleOf");
  const format = FORMATS[family];
  if (isText && format && !has("format")) rules.push({ name: "format", value: format });
  if (isText && length !== undefined) rules = withLimit(rules, { name: "maxLength", value: length }, 1);
  if (kind === "Float" && family === "integer" && !has("multipleOf"))
    rules.push({ name: "multipleOf", value: 1 });
  const isNarrower = family !== "double" && !(kind === "Int" && Number(max) >= 2 ** 31 - 1);
  if (scale === "number" && (isText || isNumber) && isNarrower && min !== undefined && max !== undefined) {
    const exact = (text: string): number | string =>
      compareValues(Number(text), text) === 0 ? Number(text) : text;
    rules = withLimit(rules, { name: "min", value: exact(min) }, -1);
    rules = withLimit(rules, { name: "max", value: exact(max) }, 1);
  }
  const round = declaration.normalize?.round ?? (rounds ? decimals : undefined);
  return {
    ...declaration,
    rules,
    ...(round !== undefined && round >= 0 && { normalize: { ...declaration.normalize, round } }),
  };
}

/**
 * A property's normalisers and rules, for an input's field of this type. `isKnown` says which of the entity's other
 * properties the input has: users' code that reads any other is left to the entity.
 */
export function rulesOfProperty(
  entity: Class,
  prop: DeclaredProp,
  type: TypeSpec,
  isKnown: (name: string) => boolean,
): Declaration {
  if (prop.kind === ReferenceKind.SCALAR || prop.kind === ReferenceKind.EMBEDDED) {
    const isUnknown = (name: string): boolean =>
      !isKnown(name) && !(name in Object.prototype) && name !== "toJSON";
    const declared = onPartialView(readProperty(entity, prop.name, type), isUnknown);
    return prop.kind === ReferenceKind.SCALAR ? withColumnLimits(declared, entity, prop, type) : declared;
  }
  // These are for the related entity, of which the input has only the key.
  const { rules = [], requiredIf, createOnly, when } = readProperty(entity, prop.name, { kind: "Any" });
  const serverChecks = [
    ...rules.map((rule) => toCheck(rule).problem.code),
    ...(when && requiredIf ? ["REQUIRED"] : []),
  ];
  // A form's empty choice.
  const normalize = prop.nullable && type.kind === "ID" ? { emptyToNull: true } : undefined;
  return { normalize, requiredIf: when ? undefined : requiredIf, createOnly, serverChecks };
}

/**
 * Gives a field or an argument the normalisers and rules of an entity's property, and its column's limits, without those
 * that need other properties or the database. On a list they are for each item.
 */
export function RulesOf<Entity extends object>(
  entity: Class<Entity>,
  property: keyof Entity & string,
  options: { readonly normalizersOnly?: boolean } = {},
): FieldDecorator {
  const prop = declaredProp(entity, property);
  return declare((type) => {
    const { normalize, normalizers, rules = [], when } = rulesOfProperty(entity, prop, type, () => false);
    if (options.normalizersOnly) return { normalize, normalizers };
    return {
      normalize,
      normalizers,
      when,
      rules: rules.filter(({ name }) => name !== "required" && name !== "notNull"),
    };
  });
}

/** Has an entity's issues at this property come to this field or argument, and lists their codes as the server's. */
export function StandsFor<Entity extends object>(
  entity: Class<Entity>,
  property: keyof Entity & string,
): FieldDecorator {
  declaredProp(entity, property);
  return declare((_, purpose: Purpose) =>
    combine(
      { standsFor: [{ entity, property }] },
      { serverChecks: codesOfProperty(entity, property, purpose) },
    ),
  );
}
