import { IsOptional } from "class-validator";
import { getMetadataStorage } from "type-graphql";
import type { ValueRule } from "../../rules/spec.js";
import { declaredAt, must } from "../declare/mistakes.js";
import { accessorOf, decoratedProperties, readProperty } from "../declare/read-class.js";
import {
  acrossOf,
  declare,
  declareAcross,
  echoMetadata,
  origins,
  type Across,
  type Derivation,
  type RulesAcross,
} from "../declare/records.js";
import { combine, lineage, type Class, type Declaration } from "../declare/store.js";
import {
  fieldShapesOf,
  inputClassOf,
  type FieldOverrides,
  type FieldShape,
  type InputClass,
} from "./input-class.js";
import { onPartialView, partialView } from "./partial-view.js";

/** The source's fields, each with the default that its initialiser gives it. */
function shapesOf(source: Class): Map<string, FieldShape> {
  const instance = new (source as InputClass<Record<string, unknown>>)();
  const shapes = [...fieldShapesOf(source)].map(([name, shape]): [string, FieldShape] => [
    name,
    { ...shape, defaultValue: shape.defaultValue === undefined ? instance[name] : shape.defaultValue },
  ]);
  return new Map(shapes);
}

/** A class with these of the source's fields, their directives and the source's methods, but no rules yet. */
function copyOf(name: string, source: Class, shapes: ReadonlyMap<string, FieldShape>): Class {
  const derived = inputClassOf(name, shapes);
  const storage = getMetadataStorage();
  for (const directive of [...storage.fieldDirectives]) {
    if (shapes.get(directive.fieldName)?.target === directive.target)
      storage.collectDirectiveFieldMetadata({ ...directive, target: derived });
  }
  for (const field of shapes.keys()) echoMetadata(source, field, derived);
  for (const ancestor of lineage(source)) {
    const { constructor: _constructor, ...members } = Object.getOwnPropertyDescriptors(
      ancestor.prototype as Record<string, unknown>,
    );
    Object.defineProperties(derived.prototype, members);
  }
  return derived;
}

/** The rules of the source's getters, which hold when the input has all that those read. */
function copyGetterRules(source: Class, derived: Class, isUnknown: (name: string) => boolean): void {
  const fields = fieldShapesOf(source);
  for (const getter of decoratedProperties(source).filter(
    (name) => !fields.has(name) && accessorOf(source, name),
  )) {
    const canBeRead: Declaration["when"] = ({ object }) => {
      // This ends the rule if the getter reads what is not there.
      Reflect.get(partialView(object, isUnknown), getter);
      return true;
    };
    declare((type) =>
      combine({ when: canBeRead }, onPartialView(readProperty(source, getter, type), isUnknown)),
    )(derived.prototype as object, getter);
  }
}

function pick(
  name: string,
  source: Class,
  named: readonly string[],
  isTaken: (field: string) => boolean,
): Class {
  const all = shapesOf(source);
  declaredAt(name, () => {
    for (const field of named) must(all.has(field), `"${field}" is not a field of ${source.name}`);
  });
  const shapes = new Map([...all].filter(([field]) => isTaken(field)));
  const derived = copyOf(name, source, shapes);
  const isLeftOut = (field: string | undefined): boolean =>
    field !== undefined && all.has(field) && !shapes.has(field);
  const origin = origins.all(source).at(-1);
  if (origin) origins.add(derived.prototype as object, origin);

  for (const field of shapes.keys()) {
    const derivation: Derivation = (type, purpose) =>
      withoutPartners(
        onPartialView(readProperty(source, field, type, purpose), isLeftOut),
        isLeftOut,
        origin !== undefined,
      );
    declare(derivation)(derived.prototype as object, field);
  }
  copyGetterRules(source, derived, isLeftOut);
  for (const across of acrossOf(source)) {
    if (!across.fields.some(isLeftOut)) declareAcross(derived, withView(across, isLeftOut));
    else if (across.codes) declareAcross(derived, { fields: [], of: () => ({ serverChecks: across.codes }) });
  }
  return derived;
}

/** A field's rules without those that name a field which the input lacks. An entity still judges those. */
export function withoutPartners(
  declaration: Declaration,
  isLeftOut: (field: string | undefined) => boolean,
  hasEntity: boolean,
): Declaration {
  const { after, requiredIf, takenCheck, serverChecks = [] } = declaration;
  const [losesOrder, losesCondition] = [isLeftOut(after), isLeftOut(requiredIf?.field)];
  const codes = [...(losesOrder ? ["OUT_OF_ORDER"] : []), ...(losesCondition ? ["REQUIRED"] : [])];
  return {
    ...declaration,
    after: losesOrder ? undefined : after,
    requiredIf: losesCondition ? undefined : requiredIf,
    takenCheck: takenCheck?.reads.some(isLeftOut) ? undefined : takenCheck,
    serverChecks: hasEntity ? [...serverChecks, ...codes] : serverChecks,
  };
}

function withView(across: Across, isUnknown: (name: string) => boolean): Across {
  const of: Across["of"] = (purpose) => {
    const own = across.of(purpose);
    const rules = own.rules?.map((rule): typeof rule => ({
      ...rule,
      check: (object, scope) => rule.check(partialView(object, isUnknown), scope),
    }));
    return { ...own, rules };
  };
  return { ...across, of };
}

/** An input class with only these fields of another, and the rules that need no others. */
export function PickOf<Input extends object, Name extends keyof Input & string>(
  source: Class<Input>,
  fields: readonly Name[],
): InputClass<Pick<Input, Name>> {
  const named: readonly string[] = fields;
  return pick(`PickOf${source.name}`, source, named, (field) => named.includes(field)) as InputClass<
    Pick<Input, Name>
  >;
}

/** An input class with all but these fields of another, and the rules that do not need them. */
export function OmitOf<Input extends object, Name extends keyof Input & string>(
  source: Class<Input>,
  fields: readonly Name[],
): InputClass<Omit<Input, Name>> {
  const named: readonly string[] = fields;
  return pick(`OmitOf${source.name}`, source, named, (field) => !named.includes(field)) as InputClass<
    Omit<Input, Name>
  >;
}

/** In a patch, a value that must be there may be omitted, and a rule that names another field waits for both. */
function inPatch(declaration: Declaration, mustStay: boolean): Declaration {
  const { requiredIf, rules = [] } = declaration;
  const own = rules.map((rule): ValueRule =>
    rule.name === "required" && !rule.each ? { ...rule, name: "notNull" } : rule,
  );
  const isSaid = own.some(({ name, when, each }) => name === "notNull" && !when && !each);
  return {
    ...declaration,
    rules: mustStay && !isSaid ? [...own, { name: "notNull", value: true }] : own,
    requiredIf: requiredIf && { ...requiredIf, whenSent: true },
  };
}

function acrossInPatch({ assertions = [], ...rest }: RulesAcross): RulesAcross {
  return { ...rest, assertions: assertions.map((assertion) => ({ ...assertion, whenSent: true })) };
}

/**
 * An input class for updates. Each field may be omitted and has no default, null is `REQUIRED` where the value must
 * stay, and a rule across fields that are not all sent waits for the stored values.
 */
export function PatchOf<Input extends object>(
  source: Class<Input>,
  overrides: { readonly [Name in keyof Input]?: FieldOverrides } = {},
): InputClass<Partial<Input>> {
  const all = shapesOf(source);
  const shapes = [...all].map(([field, shape]): [string, FieldShape] => {
    const own = (overrides as Record<string, FieldOverrides | undefined>)[field];
    const optional = typeof shape.nullable === "string" ? "itemsAndList" : true;
    const nullable = own?.defaultValue === undefined ? optional : shape.nullable;
    return [field, { ...shape, nullable, defaultValue: undefined, ...own }];
  });
  const derived = copyOf(`PatchOf${source.name}`, source, new Map(shapes));
  const prototype = derived.prototype as object;
  const isField = (name: string): boolean => all.has(name);
  const origin = origins.all(source).at(-1);
  if (origin) origins.add(prototype, (property) => origin(property, "update"));

  // Our own reading of @IsOptional would let null in, so it too is only for class-validator.
  class Optional extends Object {}
  for (const [field, { nullable }] of all) {
    const mustStay = nullable !== true && nullable !== "itemsAndList";
    declare((type) => inPatch(onPartialView(readProperty(source, field, type, "update"), isField), mustStay))(
      prototype,
      field,
    );
    IsOptional()(Optional.prototype, field);
    echoMetadata(Optional, field, derived);
  }
  copyGetterRules(source, derived, isField);
  for (const across of acrossOf(source)) {
    const { of } = withView(across, isField);
    declareAcross(derived, { ...across, of: () => acrossInPatch(of("update")) });
  }
  return derived as InputClass<Partial<Input>>;
}
