import type { Problem } from "../../rules/issue.js";
import { innerType, type FieldSpec, type ObjectSpec, type TypeSpec } from "../../rules/spec.js";

/** Any class, abstract or not. */
export type Class<T = object> = abstract new (...args: never[]) => T;

/** A decorator for a property of an input, `@ArgsType` or entity class, or for an `@Arg` parameter. */
export type FieldDecorator = (target: object, property: string | symbol, parameter?: number) => void;

/** What can be said about a field apart from its type. */
export interface Declaration extends Omit<FieldSpec, "type" | "defaultValue"> {
  readonly createOnly?: boolean;
  /** The codes of rules that are enforced somewhere else, such as by the entity. */
  readonly serverChecks?: readonly string[];
  /** The codes of the field's issues that an entity reports too, and that by themselves do not stop the resolver. */
  readonly leftToEntity?: readonly string[] | undefined;
  readonly takenCheck?: TakenCheck | undefined;
  /** The entities' properties whose issues come to this field. */
  readonly standsFor?: readonly { readonly entity: Class; readonly property: string }[];
}

/** Asks the database about a field that has passed, when others have failed. */
export interface TakenCheck {
  /** The fields that must have passed, its own among them. */
  readonly reads: readonly string[];
  /** Whether it is made even where middleware might have refused the caller. */
  readonly insists: boolean;
  readonly find: (
    context: unknown,
    objects: readonly Record<string, unknown>[],
  ) => Promise<(Problem | undefined)[]>;
}

export interface DeclaredField extends FieldSpec, Declaration {}

export interface DeclaredObject extends ObjectSpec {
  readonly fields: Readonly<Record<string, DeclaredField>>;
  /** The names of the rules across fields that only the server can run. */
  readonly serverChecks?: readonly string[];
}

/** The declared object inside a field's type, if there is one. */
export function objectOf(type: TypeSpec): DeclaredObject | undefined {
  const inner = innerType(type);
  return inner.kind === "Object" ? inner.spec() : undefined;
}

/** A value as JSON and directives can hold it, with nothing lost. */
export function asData<Value>(value: Value | bigint | Date): Value | string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === "bigint" ? String(value) : value;
}

/** The class and its ancestors, oldest first. */
export function lineage(target: Class): Class[] {
  const parent = Object.getPrototypeOf(target) as Class;
  return parent.prototype === undefined ? [target] : [...lineage(parent), target];
}

/** A standard decorator is given the member itself, and a static member's is given the class. */
export function assertInstanceMember(prototype: unknown): asserts prototype is object {
  if (typeof prototype !== "object")
    throw new TypeError("Fullclean's decorators go on instance members, and need experimentalDecorators.");
}

/** What decorators have recorded on classes. */
export class ClassRecords<T> {
  private readonly records = new WeakMap<object, T[]>();

  /** Decorators are applied from the bottom up. */
  add(prototype: object | undefined, record: T): void {
    assertInstanceMember(prototype);
    this.records.set(prototype.constructor, [...this.own(prototype.constructor), record]);
  }

  own(target: object): readonly T[] {
    return this.records.get(target) ?? [];
  }

  /** Inherited records too, oldest first. */
  all(target: Class): T[] {
    return lineage(target).flatMap((ancestor) => this.own(ancestor));
  }
}

const parameters = new ClassRecords<{ method: string | symbol; index: number; holder: Class }>();

/** class-validator knows only properties, so a parameter's rules go on the `value` of a class made for it. */
export function parameterHolder(target: object, method: string | symbol, index: number): Class | undefined {
  return parameters.own(target).find((record) => record.method === method && record.index === index)?.holder;
}

/** Makes a property decorator fit parameters too. */
export function fieldDecorator(apply: (prototype: object, property: string) => void): FieldDecorator {
  return (prototype, property, index) => {
    if (typeof index !== "number") {
      apply(prototype, String(property));
      return;
    }
    let holder = parameterHolder(prototype.constructor, property, index);
    if (!holder) {
      holder = class Argument {
        value: unknown;
      };
      parameters.add(prototype, { method: property, index, holder });
    }
    apply(holder.prototype as object, "value");
  };
}

/** Both declarations. Where only one can hold, the later does. */
export function combine(first: Declaration, second: Declaration): Declaration {
  const [before, after] = [first.when, second.when];
  const remove = (first.normalize?.remove ?? "") + (second.normalize?.remove ?? "");
  return {
    ...first,
    ...second,
    normalize: (first.normalize ?? second.normalize) && {
      ...first.normalize,
      ...second.normalize,
      ...(remove && { remove }),
    },
    normalizers: [...(first.normalizers ?? []), ...(second.normalizers ?? [])],
    rules: [...(first.rules ?? []), ...(second.rules ?? [])],
    serverChecks: [...(first.serverChecks ?? []), ...(second.serverChecks ?? [])],
    standsFor: [...(first.standsFor ?? []), ...(second.standsFor ?? [])],
    when: before && after ? (scope) => before(scope) && after(scope) : (before ?? after),
  };
}
