import { ClassRecords, type Class } from "../../input/declare/store.js";

const exempt = new ClassRecords<string>();

/**
 * Keeps the property's field rules out of the database, and off its stored value. They judge only what is assigned.
 * It is for a value that a hook turns into another, as it hashes a password.
 */
export function WithoutCheck(): PropertyDecorator {
  return (prototype, key) => {
    exempt.add(prototype, String(key));
  };
}

export function skipsCheck(prototype: object | undefined, name: string): boolean {
  return prototype !== undefined && exempt.all(prototype.constructor as Class).includes(name);
}
