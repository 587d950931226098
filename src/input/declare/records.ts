import { getMetadataStorage, type MetadataStorage } from "class-validator";
import type { Assertion, ObjectRule, TypeSpec } from "../../rules/spec.js";
import {
  assertInstanceMember,
  ClassRecords,
  fieldDecorator,
  lineage,
  type Class,
  type Declaration,
  type FieldDecorator,
} from "./store.js";

// Our decorators keep their records among class-validator's, which passes over types that it does not know. So another
// library's helper that copies a property's records to a new class copies ours too.

export type Metadata = ReturnType<MetadataStorage["getTargetValidationMetadatas"]>[number];

/** What an input is for. Only a patch is for an update. */
export type Purpose = "create" | "update";

/** What a derived class says of a field, once its type is known. */
export type Derivation = (type: TypeSpec, purpose: Purpose) => Declaration;

export interface NamedRule extends ObjectRule {
  readonly name: string;
  /** Whether it has an option that only an entity's rule can have. */
  readonly isForEntities?: boolean;
}

export interface RulesAcross {
  readonly assertions?: readonly Assertion[];
  readonly rules?: readonly NamedRule[];
  readonly serverChecks?: readonly string[];
}

/** Rules across fields. They are recorded on each of their fields, and hold in a class that has them all. */
export interface Across {
  readonly fields: readonly string[];
  readonly of: (purpose: Purpose) => RulesAcross;
  /** The codes that an entity still gives when an input lacks one of the fields. */
  readonly codes?: readonly string[];
}

interface Entry {
  readonly declaration?: Declaration | Derivation;
  readonly across?: Across;
  /** Class and property decorators are applied from the bottom up. */
  readonly isBottomUp?: boolean;
}

const storage = getMetadataStorage();
const TYPE = "fullclean ";
const NO_FIELD = "(object)";
let count = 0;

function record(target: object, propertyName: string, entry: Entry): void {
  // Each has a type of its own, because class-validator lets a subclass's record hide its parent's of the same type.
  const metadata = { type: TYPE + String(++count), target, propertyName, constraints: [entry], groups: [] };
  storage.addValidationMetadata(metadata as unknown as Metadata);
}

/** What this very class has. class-validator's own merging drops the rules of a redeclared property. */
function recordsOn(target: Class): Metadata[] {
  return storage
    .getTargetValidationMetadatas(target, "", false, false)
    .filter((entry) => entry.target === target);
}

const entryOf = ({ type, constraints }: Metadata): Entry | undefined =>
  type.startsWith(TYPE) ? (constraints[0] as Entry) : undefined;

/** The records of class-validator's own decorators on this very class. */
export function ownMetadata(target: Class): Metadata[] {
  return recordsOn(target).filter((metadata) => !entryOf(metadata) && !("isEcho" in metadata));
}

/** Repeats a property's constraints on a derived class, for whoever reads them without us. */
export function echoMetadata(source: Class, property: string, target: Class): void {
  for (const metadata of storage.getTargetValidationMetadatas(source, "", false, false)) {
    if (metadata.propertyName !== property || entryOf(metadata)) continue;
    storage.addValidationMetadata(Object.assign({}, metadata, { target, isEcho: true }));
  }
}

/** What our decorators say of this very class's properties, from the bottom up. */
export function ownDeclarations(
  target: Class,
): { property: string; declaration: Declaration | Derivation }[] {
  return recordsOn(target).flatMap((metadata) => {
    const declaration = entryOf(metadata)?.declaration;
    return declaration ? { property: metadata.propertyName, declaration } : [];
  });
}

export function declare(declaration: Declaration | Derivation): FieldDecorator {
  return fieldDecorator((prototype, property) => {
    assertInstanceMember(prototype);
    record(prototype.constructor, property, { declaration });
  });
}

export function declareAcross(target: object, across: Across, isBottomUp = false): void {
  for (const field of across.fields.length > 0 ? across.fields : [NO_FIELD])
    record(target, field, { across, isBottomUp });
}

/** A class's rules across fields: the inherited ones first, and then in the order written. */
export function acrossOf(target: Class): Across[] {
  const fieldsOf = new Map<Across, Set<string>>();
  for (const ancestor of lineage(target)) {
    const own = recordsOn(ancestor).map((metadata) => ({
      field: metadata.propertyName,
      ...entryOf(metadata),
    }));
    const ordered = [
      ...own.filter(({ isBottomUp }) => !isBottomUp),
      ...own.filter(({ isBottomUp }) => isBottomUp).toReversed(),
    ];
    for (const { field, across } of ordered)
      if (across) fieldsOf.set(across, (fieldsOf.get(across) ?? new Set()).add(field));
  }
  return [...fieldsOf].flatMap(([across, present]) =>
    across.fields.every((field) => present.has(field)) ? across : [],
  );
}

/** For a class that is derived from an entity: what that entity says of a field that is added by hand. */
export const origins = new ClassRecords<(property: string, purpose: Purpose) => Declaration>();
