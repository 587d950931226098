import { ReferenceKind } from "@mikro-orm/core";
import type { EntityManager } from "@mikro-orm/postgresql";
import { getMetadataStorage } from "type-graphql";
import { assertionsOf, fieldsOfAssertion } from "../../input/declare/assert.js";
import { declaredAt, must } from "../../input/declare/mistakes.js";
import {
  acrossOf,
  declare,
  declareAcross,
  echoMetadata,
  origins,
  type Purpose,
} from "../../input/declare/records.js";
import { combine, type Class, type Declaration, type TakenCheck } from "../../input/declare/store.js";
import { inputClassOf, type FieldOverrides, type InputClass } from "../../input/derive/input-class.js";
import { withoutPartners } from "../../input/derive/mapped-inputs.js";
import { comparisonsIn, fieldsIn, parseCondition, renameFields } from "../../rules/condition.js";
import { assertionProblem } from "../../rules/assertions.js";
import type { Assertion, TypeSpec } from "../../rules/spec.js";
import { declaredConstraints } from "../constraints/constraint.js";
import { findTaken } from "../constraints/taken.js";
import { declaredProps, type DeclaredProp } from "../orm/declared.js";
import { hasValidation } from "../transactions/entity-manager.js";
import { codesOfEntity, codesOfProperty } from "./entity-codes.js";
import {
  fieldFor,
  initialValues,
  isList,
  isRelation,
  isRowId,
  keyFieldOf,
  type EntityField,
} from "./entity-fields.js";
import { declaredProp, rulesOfProperty } from "./entity-rules.js";
import type { InputShape, PropertyName } from "./input-types.js";

export interface EntityFieldOptions extends FieldOverrides {
  /**
   * Whether `TAKEN` comes with the issues of an input that has failed. By default it does, unless the resolver has
   * middleware. Turn it off where the resolver itself decides who may know, or finds the row in place of making it.
   */
  readonly earlyTaken?: boolean;
  /**
   * The field's rules across fields are still published, but by themselves they do not stop the resolver. The entity
   * reports them, together with what only it can find.
   */
  readonly leftToEntity?: boolean;
}

/** One input class in the making. */
class Derivation {
  /** By the name of the property. */
  readonly fields: ReadonlyMap<string, EntityField & { readonly name: string; readonly prop: DeclaredProp }>;

  constructor(
    private readonly entity: Class,
    properties: readonly string[],
    private readonly options: Readonly<Record<string, EntityFieldOptions | undefined>>,
  ) {
    const instances = initialValues(entity);
    // A default would overwrite what a stored row has, whenever the field is omitted.
    const namesRow = properties.some((property) => isRowId(declaredProp(entity, property)));
    const fields = properties.map((property) => {
      const own = options[property] ?? {};
      const hasDefault = !namesRow && !("defaultValue" in own);
      const prop = declaredProp(entity, property);
      const initial = instances.map((instance) => instance[property]);
      const field = declaredAt(`${entity.name}.${property}`, () =>
        fieldFor(entity, prop, initial, hasDefault, inputForEmbeddable),
      );
      const { description = field.description, defaultValue = field.defaultValue } = own;
      const name = isRelation(prop) ? keyFieldOf(prop) : property;
      const isFilledLater = field.isFilledLater && defaultValue === undefined;
      const nullable = defaultValue === undefined ? field.nullable : prop.nullable === true;
      return [
        property,
        { ...field, name, prop, description, defaultValue, isFilledLater, nullable },
      ] as const;
    });
    this.fields = new Map(fields);
  }

  build(className: string): Class {
    const { entity, fields } = this;
    const derived = inputClassOf(
      className,
      new Map([...fields.values()].map((field) => [field.name, field])),
    );
    const prototype = derived.prototype as object;
    for (const { name, prop } of fields.values()) {
      declare((type, purpose) => this.declarationOf(prop, type, purpose))(prototype, name);
      if (!isRelation(prop)) echoMetadata(entity, name, derived);
    }
    origins.add(prototype, (property, purpose) =>
      fields.get(property)?.name === property
        ? {}
        : { serverChecks: codesOfProperty(entity, property, purpose) },
    );
    for (const assertion of assertionsOf(entity)) this.addAssertion(derived, assertion);
    return derived;
  }

  /** Whether the input cannot say what the entity's value of the property will be. */
  private readonly isUnknown = (property: string | undefined): boolean =>
    property !== undefined && this.fields.get(property)?.isFilledLater !== false;

  private readonly nameOf = (property: string): string => this.fields.get(property)?.name ?? property;

  private declarationOf(prop: DeclaredProp, type: TypeSpec, purpose: Purpose): Declaration {
    const { entity, isUnknown, nameOf } = this;
    const { name } = prop;
    if (isRowId(prop)) return { serverChecks: ["NOT_FOUND"] };
    if (prop.version) return { serverChecks: ["STALE"] };
    const isKnown = (other: string): boolean => !isUnknown(other) && nameOf(other) === other;
    const declared = rulesOfProperty(entity, prop, type, isKnown);
    // In a patch, and where the entity fills the value in, null in the input says nothing of the row.
    const waits = (other: string | undefined): boolean =>
      other !== undefined &&
      (!this.fields.has(other) ||
        (other === declared.requiredIf?.field &&
          (purpose === "update" || isUnknown(other) || isUnknown(name))));
    const own = withoutPartners(declared, waits, true);
    const constraints = declaredConstraints.all(entity).filter(({ property }) => property === name);
    const mayBeNull =
      prop.nullable === true ||
      prop.persist === false ||
      (purpose === "create" && constraints.some(({ generates }) => generates));
    const isLeft = purpose === "update" || this.options[name]?.leftToEntity === true;
    const asserted = assertionsOf(entity)
      .filter(({ at }) => at === name)
      .map((assertion) => assertionProblem(assertion).code);
    const initial = purpose === "create" ? constraints.flatMap(({ initialRules = [] }) => initialRules) : [];
    return combine(
      {
        ...own,
        rules: own.rules?.filter(
          (rule) => !initial.some((narrower) => narrower.name === rule.name && !rule.code),
        ),
        requiredIf: own.requiredIf && { ...own.requiredIf, field: nameOf(own.requiredIf.field) },
        createOnly: purpose === "update" ? own.createOnly : undefined,
        leftToEntity: isLeft
          ? ["OUT_OF_ORDER", ...(own.requiredIf ? ["REQUIRED"] : []), ...asserted]
          : undefined,
        takenCheck: purpose === "create" ? this.takenCheckOf(prop) : undefined,
      },
      {
        rules: [
          ...(isUnknown(name) && !mayBeNull ? [{ name: "notNull", value: true } as const] : []),
          ...initial,
        ],
        serverChecks: [
          ...(purpose === "update" && own.after !== undefined ? ["OUT_OF_ORDER"] : []),
          ...(isList(prop) ? ["NOT_FOUND"] : []),
          ...(purpose === "update" && own.createOnly ? [] : codesOfProperty(entity, name, purpose)),
        ],
      },
    );
  }

  /** Only where the input has all that the rule reads, and none of that is a row which the caller may have no right to. */
  private takenCheckOf({ name }: DeclaredProp): TakenCheck | undefined {
    const { entity } = this;
    const wish = this.options[name]?.earlyTaken;
    const rules = declaredConstraints.all(entity).flatMap(({ property, unique }) => {
      if (property !== name || !unique) return [];
      const reads = [name, ...(unique.within ?? []), ...fieldsIn(parseCondition(unique.where ?? {}))];
      const isPlain = (read: string): boolean => this.fields.get(read)?.prop.kind === ReferenceKind.SCALAR;
      return reads.every((read) => isPlain(read) && (read === name || !this.isUnknown(read)))
        ? { unique, reads }
        : [];
    });
    if (wish === false || rules.length === 0) return undefined;
    const find: TakenCheck["find"] = async (context, rows) => {
      const { em } = (context ?? {}) as { em?: EntityManager };
      const problems: Awaited<ReturnType<TakenCheck["find"]>> = [];
      for (const { unique } of em && hasValidation(em) ? rules : []) {
        for (const index of await findTaken(em as EntityManager, entity, name, unique, rows))
          problems[index] ??= { code: "TAKEN", message: unique.message };
      }
      return problems;
    };
    return { reads: rules.flatMap(({ reads }) => reads), insists: wish === true, find };
  }

  private addAssertion(derived: Class, assertion: Assertion): void {
    const { fields, nameOf, isUnknown } = this;
    const properties = fieldsOfAssertion(assertion);
    const codes = [assertionProblem(assertion).code];
    if (!properties.some((property) => fields.has(property))) return;
    // An id is text, whatever the key's type.
    const namesKey = comparisonsIn(parseCondition(assertion.condition)).some(
      ({ field, value }) =>
        value != null && isRelation(fields.get(field)?.prop ?? { kind: ReferenceKind.SCALAR }),
    );
    if (namesKey || properties.some(isUnknown)) {
      declareAcross(derived, { fields: [], of: () => ({ serverChecks: codes }) });
      return;
    }
    const own = {
      ...assertion,
      condition: renameFields(assertion.condition, nameOf),
      at: assertion.at && nameOf(assertion.at),
    };
    const of = (purpose: Purpose): object =>
      purpose === "create" ? { assertions: [own] } : { serverChecks: codes };
    declareAcross(derived, { fields: properties.map(nameOf), of, codes });
  }
}

const embeddableInputs = new WeakMap<Class, Class>();

/** The embeddable itself if it is an input type, and else an input with all its properties and rules. */
function inputForEmbeddable(embeddable: Class): Class {
  if (getMetadataStorage().inputTypes.some(({ target }) => target === embeddable)) return embeddable;
  let input = embeddableInputs.get(embeddable);
  if (!input) {
    const props = [...declaredProps(embeddable).values()].filter(
      ({ persist, formula }) => persist !== false && !formula,
    );
    must(!props.some(isRelation), `${embeddable.name} has a relation, so it needs an input of your own`);
    input = new Derivation(
      embeddable,
      props.map(({ name }) => name),
      {},
    ).build(`${embeddable.name}Input`);
    // An embeddable's methods are those of an input already.
    for (const across of acrossOf(embeddable)) if (across.of("create").rules) declareAcross(input, across);
    embeddableInputs.set(embeddable, input);
  }
  return input;
}

/**
 * An input class for creating the entity, with these of its properties: their types, defaults, descriptions, rules and
 * columns' limits. A relation `room` is the field `roomId`, and `tags` is `tagIds`. Extend it, and add what else you need.
 */
export function InputOf<Entity extends object, Name extends PropertyName<Entity>>(
  entity: Class<Entity>,
  properties: readonly Name[],
  options: { readonly [Key in NoInfer<Name>]?: EntityFieldOptions } = {},
): InputClass<InputShape<Entity, Name>> {
  const derived = new Derivation(entity, properties, options).build(`InputOf${entity.name}`);
  declareAcross(derived, {
    fields: [],
    of: (purpose) => ({ serverChecks: codesOfEntity(entity, properties, purpose) }),
  });
  return derived as InputClass<InputShape<Entity, Name>>;
}
