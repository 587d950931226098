import { ReferenceKind } from "@mikro-orm/core";
import { assertionsOf, fieldsOfAssertion } from "../../input/declare/assert.js";
import { methodRules } from "../../input/declare/method-decorators.js";
import { assertNoMistakes, declaredAt, must } from "../../input/declare/mistakes.js";
import { decoratedProperties, readAcross, readProperty } from "../../input/declare/read-class.js";
import type { Class, DeclaredField, DeclaredObject } from "../../input/declare/store.js";
import { toCheck } from "../../rules/checks.js";
import { mapValues } from "../../rules/condition.js";
import { readsOf } from "../../rules/assertions.js";
import {
  innerType,
  type Assertion,
  type DataRule,
  type FieldSpec,
  type ObjectRule,
  type ObjectSpec,
  type Scalar,
  type TypeSpec,
  type ValueRule,
} from "../../rules/spec.js";
import { hasOwnType, typeOfColumn } from "../orm/column-values.js";
import { isToMany, ownProps, propOf, type Meta, type Prop } from "../orm/metadata.js";
import { columnTypeOf } from "../orm/sql.js";
import { columnLimits, columnSpecOf } from "./column-limits.js";
import { toOperand } from "./condition.js";

const implicit = new WeakSet<ValueRule>();

/** Whether the rule only repeats the column's type, so that it needs no CHECK. */
export function isImplicit(rule: ValueRule): boolean {
  return implicit.has(rule);
}

function typeOf(prop: Prop): TypeSpec {
  if (prop.kind === ReferenceKind.EMBEDDED && prop.targetMeta && !prop.targetMeta.polymorphs) {
    const spec = embeddableSpecOf(prop.targetMeta, prop.embeddedProps);
    const object: TypeSpec = { kind: "Object", spec: () => spec };
    return prop.array ? { kind: "List", of: { ...object, nonNull: true } } : object;
  }
  if (prop.kind !== ReferenceKind.SCALAR) return { kind: "Any" };
  const column = columnTypeOf(prop);
  const values = prop.items as Scalar[] | undefined;
  if (column.endsWith("[]"))
    return { kind: "List", of: values ? { kind: "Enum", values, nonNull: true } : { kind: "Any" } };
  if (values?.length) return { kind: "Enum", values };
  // A date has a custom type in every version but the oldest.
  if (prop.customType || (prop.type === "date" && prop.runtimeType === "string")) return { kind: "Any" };
  const kinds: Record<string, "String" | "Boolean" | "DateTime" | "Int" | "Float"> = {
    string: "String",
    boolean: "Boolean",
    Date: "DateTime",
    number: typeOfColumn(prop).family === "integer" ? "Int" : "Float",
  };
  const kind = kinds[prop.runtimeType] ?? "Any";
  // Its range is the column's rule, and not GraphQL's 32 bits.
  return kind === "Int"
    ? { kind, parse: (value) => (Number.isInteger(value) ? value : undefined) }
    : { kind };
}

function fieldOf(meta: Meta, prop: Prop, column: Prop): DeclaredField {
  const stored = prop.persist !== false && (prop.kind !== ReferenceKind.ONE_TO_ONE || prop.owner);
  const isDiscriminator = prop.name === meta.root.discriminatorColumn;
  const isGenerated = [prop.onCreate, prop.generated, prop.formula, prop.autoincrement, prop.version].some(
    Boolean,
  );
  const mandatory = stored && !prop.nullable && !isGenerated && !isDiscriminator;
  const hasDefault = prop.default != null || prop.defaultRaw != null;
  const type = { ...typeOf(column), nonNull: mandatory && !hasDefault };
  const declared = readProperty(meta.class as Class, prop.name, type);
  const notNull: DataRule[] = mandatory && hasDefault ? [{ name: "notNull", value: true }] : [];
  for (const rule of notNull) implicit.add(rule);
  return { ...declared, type, column: columnSpecOf(column), rules: [...(declared.rules ?? []), ...notNull] };
}

/** The fields whose values declared rules put in order, or compare. */
function comparedFields(fields: DeclaredObject["fields"], assertions: readonly Assertion[]): Set<string> {
  const isBound = (rule: ValueRule): boolean => ["number", "date"].includes(toCheck(rule).target);
  const own = Object.entries(fields).flatMap(([name, { after, rules = [] }]) => {
    if (after !== undefined) return [name, after];
    return rules.some(isBound) ? [name] : [];
  });
  return new Set([...own, ...assertions.flatMap(readsOf)]);
}

function withLimits(field: DeclaredField, column: Prop, isCompared: boolean): DeclaredField {
  const { rules = [] } = field;
  const limits = columnLimits(column, innerType(field.type), rules, isCompared);
  for (const rule of limits) implicit.add(rule);
  return { ...field, rules: [...rules, ...limits] };
}

/** An assertion with its values spelt as the columns hold them. */
function inColumns(assertion: Assertion, columnOf: (name: string) => Prop): Assertion {
  const spell = (value: unknown, name: string): unknown => {
    const prop = columnOf(name);
    must(prop.items?.includes(value as string) !== false, `"${name}" is never ${JSON.stringify(value)}`);
    return hasOwnType(prop) ? value : toOperand(prop, value);
  };
  return { ...assertion, condition: mapValues(assertion.condition, spell) };
}

function objectSpec(
  meta: Meta,
  columns: Readonly<Record<string, Prop | undefined>>,
  rules: readonly ObjectRule[],
): DeclaredObject {
  const placeOf = (name?: string): string => [meta.className, name].filter(Boolean).join(".");
  const decorated = decoratedProperties(meta.class as Class);
  const assertions = assertionsOf(meta.class as Class);
  const asserted = assertions.flatMap(readsOf);
  const props = ownProps(meta).filter(
    (prop) => !isToMany(prop) && (prop.persist !== false || [...decorated, ...asserted].includes(prop.name)),
  );
  const columnOf = (name: string): Prop => columns[name] ?? propOf(meta, name);
  const fieldsBy = (make: (prop: Prop) => DeclaredField): DeclaredObject["fields"] =>
    Object.fromEntries(props.map((prop) => [prop.name, declaredAt(placeOf(prop.name), () => make(prop))]));
  const declared = fieldsBy((prop) => fieldOf(meta, prop, columnOf(prop.name)));
  assertNoMistakes({ fields: declared, assertions, rules }, placeOf);
  const compared = comparedFields(declared, assertions);
  const spec = {
    fields: fieldsBy(({ name }) =>
      withLimits(declared[name] as DeclaredField, columnOf(name), compared.has(name)),
    ),
    assertions: declaredAt(placeOf(), () => assertions.map((assertion) => inColumns(assertion, columnOf))),
    rules,
    prototype: meta.prototype,
  };
  for (const name of decorated) {
    declaredAt(placeOf(name), () => {
      must(
        Object.hasOwn(spec.fields, name),
        "field rules need a @Property or a to-one relation; a collection takes @Capacity",
      );
    });
  }
  return spec;
}

/** An entity's field rules: its decorators, and what its columns' types and nullability say. */
export function fieldSpecOf(meta: Meta): DeclaredObject {
  return objectSpec(meta, {}, []);
}

export function embeddableSpecOf(
  meta: Meta,
  columns: Readonly<Record<string, Prop | undefined>> = {},
): DeclaredObject {
  return objectSpec(meta, columns, readAcross(meta.class as Class).rules);
}

/** The classes that an embedded property's value can have. */
export function variantsOf({ kind, targetMeta }: Prop): Meta[] {
  if (kind !== ReferenceKind.EMBEDDED || !targetMeta) return [];
  return (targetMeta.polymorphs as Meta[] | undefined) ?? [targetMeta];
}

/** The properties that have a declared rule or normaliser, on themselves or inside their embeddables. */
export function ruledProperties(meta: Meta): string[] {
  const hasRules = (embeddable: Meta): boolean =>
    methodRules(embeddable.class as Class).length > 0 || ruledProperties(embeddable).length > 0;
  const embedded = ownProps(meta).filter((prop) => variantsOf(prop).some(hasRules));
  const asserted = assertionsOf(meta.class as Class).flatMap(fieldsOfAssertion);
  return [
    ...new Set([
      ...decoratedProperties(meta.class as Class),
      ...asserted,
      ...embedded.map(({ name }) => name),
    ]),
  ];
}

/** A spec with each field changed, at every depth. `keepsRules` says whether its rules across fields stay. */
export function mapFields(
  spec: ObjectSpec,
  change: (field: FieldSpec) => FieldSpec,
  keepsRules: boolean,
): ObjectSpec {
  const mapType = (type: TypeSpec): TypeSpec => {
    if (type.kind === "List") return { ...type, of: mapType(type.of) };
    if (type.kind !== "Object") return type;
    const inner = mapFields(type.spec(), change, keepsRules);
    return { ...type, spec: () => inner };
  };
  const fields = Object.entries(spec.fields).map(([name, field]) => [
    name,
    { ...change(field), type: mapType(field.type) },
  ]);
  return {
    ...spec,
    fields: Object.fromEntries(fields) as ObjectSpec["fields"],
    assertions: keepsRules ? spec.assertions : [],
    rules: keepsRules ? spec.rules : [],
  };
}
