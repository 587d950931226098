import { ReferenceKind } from "@mikro-orm/core";
import { methodRules } from "../../input/declare/method-decorators.js";
import { assertNoMistakes, declaredAt, must } from "../../input/declare/mistakes.js";
import { decoratedProperties, readObjectRules, readProperty } from "../../input/declare/read-class.js";
import type { Class, DeclaredField, DeclaredObject } from "../../input/declare/store.js";
import type {
  DataRule,
  FieldSpec,
  ObjectRule,
  ObjectSpec,
  Scalar,
  TypeSpec,
  ValueRule,
} from "../../rules/spec.js";
import { isToMany, ownProps, type Meta, type Prop } from "../orm/metadata.js";
import { columnTypeOf } from "../orm/sql.js";

const implicit = new WeakSet<ValueRule>();

/** Whether the rule only repeats the column's type, so that it needs no CHECK. */
export function isImplicit(rule: ValueRule): boolean {
  return implicit.has(rule);
}

/** What the column itself would refuse, as rules, less those that a declared rule makes needless. */
function columnRules(prop: Prop, type: TypeSpec, declared: readonly ValueRule[]): ValueRule[] {
  const column = columnTypeOf(prop);
  const length = Number(/^(?:varchar|character varying|char)\((\d+)\)$/.exec(column)?.[1]);
  const rules: (DataRule | false)[] = [
    type.kind === "String" && length > 0 && { name: "maxLength", value: length },
    type.kind === "String" && column === "uuid" && { name: "format", value: "uuid" },
    type.kind === "Int" && column === "smallint" && { name: "min", value: -32768 },
    type.kind === "Int" && column === "smallint" && { name: "max", value: 32767 },
  ];
  const covered = ({ name, value }: DataRule): boolean =>
    declared.some(
      (rule) =>
        rule.name === name &&
        !rule.when &&
        (name === "min" ? -1 : 1) * (Number(rule.value) - Number(value)) <= 0,
    );
  const needed = rules.filter((rule): rule is DataRule => rule !== false && !covered(rule));
  for (const rule of needed) implicit.add(rule);
  return needed;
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
  if (prop.customType) return { kind: "Any" };
  const kinds: Record<string, "String" | "Boolean" | "DateTime" | "Int" | "Float"> = {
    string: "String",
    boolean: "Boolean",
    Date: "DateTime",
    number: /^(?:smallint|int|integer)$/.test(column) ? "Int" : "Float",
  };
  return { kind: kinds[prop.runtimeType] ?? "Any" };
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
  const rules = declared.rules ?? [];
  const notNull: DataRule[] = mandatory && hasDefault ? [{ name: "notNull", value: true }] : [];
  for (const rule of notNull) implicit.add(rule);
  return { ...declared, type, rules: [...rules, ...notNull, ...columnRules(column, type, rules)] };
}

function objectSpec(
  meta: Meta,
  columns: Readonly<Record<string, Prop | undefined>>,
  rules: ObjectRule[],
): DeclaredObject {
  const placeOf = (name?: string): string => [meta.className, name].filter(Boolean).join(".");
  const decorated = decoratedProperties(meta.class as Class);
  const props = ownProps(meta).filter((prop) => prop.persist !== false || decorated.includes(prop.name));
  const fields = props
    .filter((prop) => !isToMany(prop))
    .map((prop) => [
      prop.name,
      declaredAt(placeOf(prop.name), () => fieldOf(meta, prop, columns[prop.name] ?? prop)),
    ]);
  const spec = {
    fields: Object.fromEntries(fields) as DeclaredObject["fields"],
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
  assertNoMistakes(spec, placeOf);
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
  return objectSpec(meta, columns, readObjectRules(meta.class as Class));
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
  return [...new Set([...decoratedProperties(meta.class as Class), ...embedded.map(({ name }) => name)])];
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
    rules: keepsRules ? spec.rules : [],
  };
}
