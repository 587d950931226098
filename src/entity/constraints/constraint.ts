import { ClassRecords, type DeclaredObject } from "../../input/declare/store.js";
import type { Meta, Row } from "../metadata.js";
import type { DatabaseObject } from "../schema/database-object.js";
import type { Pass } from "../unit/pass.js";

/** The order of the entity rules. Each is skipped where one before it has failed a field that it reads. */
export const PHASES = [
  "locked",
  "references",
  "fields",
  "changes",
  "methods",
  "unique",
  "clashes",
  "counts",
] as const;

/** One guarantee about an entity: its early check, and the database objects that decide races. */
export interface Constraint {
  readonly meta: Meta;
  readonly phase: (typeof PHASES)[number];
  /** The other classes whose changes it must see. */
  readonly watches?: readonly string[];
  /** Fills in values, before any rule runs. */
  readonly prepare?: (pass: Pass) => void;
  /** The other rows that `check` reads. They are loaded and locked first, and this is asked until all are. */
  readonly needs?: (pass: Pass) => Iterable<Row>;
  readonly check: (pass: Pass) => void | Promise<void>;
  readonly objects?: readonly DatabaseObject[];
  /** Whether a trigger updates this entity's rows while others hold them for reading. */
  readonly keepsCounter?: boolean;
  /** Whether it has something to say about a deleted row, so that cascades must pass through the layer. */
  readonly watchesDeletes?: boolean;
}

/** What a decorator's constraint is compiled with. */
export interface Surroundings {
  readonly spec: DeclaredObject;
  readonly all: readonly Meta[];
}

type Compile = (meta: Meta, surroundings: Surroundings) => Constraint;

export const declaredConstraints = new ClassRecords<{ property?: string; compile: Compile }>();

export function constraintDecorator(
  compile: (meta: Meta, property: string, surroundings: Surroundings) => Constraint,
): PropertyDecorator {
  return (prototype, key) => {
    const property = String(key);
    declaredConstraints.add(prototype, {
      property,
      compile: (meta, around) => compile(meta, property, around),
    });
  };
}
