// The tests take decorators from the core, where version 6 has them.
export * from "@mikro-orm/core";
export * from "@mikro-orm/decorators/legacy";
