import { ruleValue } from "./attributes.js";
import { hasRule } from "./form-values.js";
import { isPlainRule, type DataRule, type FieldSpec, type ObjectSpec, type TypeSpec } from "./spec.js";
import { flagsOf } from "./text.js";

export type Schema = Record<string, unknown>;

const TYPES: Partial<Record<TypeSpec["kind"], string>> = {
  Int: "integer",
  Float: "number",
  Boolean: "boolean",
  List: "array",
  Object: "object",
};

// JSON Schema's `email` is ASCII only.
const EMAIL: Schema = { anyOf: [{ format: "email" }, { pattern: '[^ -~]|^"' }] };

/** JSON Schema reads every pattern as Unicode, which not all of ours are valid as. */
function unicodePattern(pattern: string): Schema | undefined {
  try {
    RegExp(pattern, "u");
    // Without that flag an emoji is two characters, so a pattern that can match one may count otherwise.
    return /\.|\[\^|\\[DSWu]|[\ud800-\udfff]/.test(pattern.replaceAll("\\.", "")) && !flagsOf(pattern)
      ? { anyOf: [{ pattern }, { pattern: "[^\\u0000-\\uffff]" }] }
      : { pattern };
  } catch {
    return undefined;
  }
}

function forText({ name, value }: DataRule): Schema | undefined {
  const text = String(value);
  if (name === "minLength" || name === "maxLength") return { [name]: value };
  if (name === "format") return text === "email" ? EMAIL : undefined;
  if (name === "pattern") return unicodePattern(text);
  return name === "notBlank" ? { pattern: "\\S" } : undefined;
}

function forList({ name, value }: DataRule, item: TypeSpec): Schema | undefined {
  if (name === "uniqueItems") return item.nonNull && item.kind !== "Any" ? { uniqueItems: true } : undefined;
  return name === "minItems" || name === "maxItems" ? { [name]: value } : undefined;
}

/** The parts as one schema. A keyword that is there already goes to `allOf`. */
function merged(first: Schema, parts: readonly (Schema | undefined)[]): Schema {
  const all = { ...first };
  for (const part of parts) {
    if (!Object.keys(part ?? {}).some((keyword) => keyword in all)) Object.assign(all, part);
    else all.allOf = [...((all.allOf ?? []) as Schema[]), part];
  }
  return all;
}

/** The rules that JSON Schema can say, of values in their normal form. In the output, defaults have been filled in. */
export function jsonSchemaOf(
  root: ObjectSpec,
  target: string,
  isOutput: boolean,
  forHeavyRule?: (rule: DataRule, isText: boolean) => Schema | undefined,
): Schema {
  const isOld = target === "draft-07";
  if (!isOld && target !== "draft-2020-12") throw new Error(`JSON Schema ${target} is not supported.`);
  const [definitions, place] = [new Map<ObjectSpec, Schema>(), isOld ? "definitions" : "$defs"];

  const ofType = (field: FieldSpec, type: TypeSpec, open: readonly ObjectSpec[]): Schema => {
    if (type.kind === "Any") return {};
    const isWhole = type === field.type;
    const rules = field.when ? [] : (field.rules ?? []).filter(isPlainRule);
    const orNull = type.nonNull || (isWhole && hasRule(field, "required", "notNull")) ? [] : [null];
    const name = TYPES[type.kind] ?? "string";
    const base = { type: orNull.length > 0 ? [name, "null"] : name };
    if (type.kind === "Object") {
      const schema = open.includes(type.spec()) ? referenceTo(type.spec()) : ofObject(type.spec(), open);
      return orNull.length > 0 ? { anyOf: [schema, { type: "null" }] } : schema;
    }
    if (type.kind === "List") {
      const own = rules.map((rule) => (isWhole && !rule.each ? forList(rule, type.of) : undefined));
      return merged({ ...base, items: ofType(field, type.of, open) }, own);
    }
    const choices = (ruleValue(field, "choices") ?? type.values) as unknown[] | undefined;
    const format = type.kind === "DateTime" ? { format: "date-time" } : undefined;
    return merged(base, [
      choices && { enum: [...choices, ...orNull] },
      format,
      ...rules.map(
        (rule) => forHeavyRule?.(rule, name === "string") ?? (name === "string" ? forText(rule) : undefined),
      ),
    ]);
  };

  const ofObject = (object: ObjectSpec, open: readonly ObjectSpec[]): Schema => {
    const fields = Object.entries(object.fields);
    const isRequired = (field: FieldSpec): boolean =>
      field.defaultValue === undefined ? field.type.nonNull === true || hasRule(field, "required") : isOutput;
    const ofField = (field: FieldSpec): Schema => ({
      ...ofType(field, field.type, [...open, object]),
      ...(field.defaultValue !== undefined && !isOutput && { default: field.defaultValue }),
    });
    return {
      type: "object",
      properties: Object.fromEntries(fields.map(([name, field]) => [name, ofField(field)])),
      required: fields.filter(([, field]) => isRequired(field)).map(([name]) => name),
      additionalProperties: false,
      ...(object.oneOf && { minProperties: 1, maxProperties: 1 }),
    };
  };

  const referenceTo = (object: ObjectSpec): Schema => {
    if (!definitions.has(object)) definitions.set(object, {}).set(object, ofObject(object, []));
    return { $ref: `#/${place}/${[...definitions.keys()].indexOf(object)}` };
  };

  const schema = ofObject(root, []);
  return {
    $schema: isOld
      ? "http://json-schema.org/draft-07/schema#"
      : "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...(definitions.size > 0 && { [place]: Object.fromEntries([...definitions.values()].entries()) }),
  };
}
