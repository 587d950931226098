import "reflect-metadata";

export { Capacity } from "./constraints/capacity.js";
export { LockedWhen } from "./constraints/locked-when.js";
export type { EntityRuleScope } from "./constraints/method-rule.js";
export { NoOverlap } from "./constraints/overlap.js";
export { NotSimilar } from "./constraints/similar.js";
export { Transitions } from "./constraints/transitions.js";
export { IsUnique } from "./constraints/unique.js";
export { reportAt } from "./input-keys.js";
export { AfterCommit, type CommitScope } from "./transactions/after-commit.js";
export { BeforeTransaction, transactionPerMutation } from "./transactions/per-mutation.js";
export { transaction } from "./transactions/transaction.js";
export { applyInput } from "./unit/apply-input.js";
export { findEach, findOrCreate, findOrReject } from "./unit/find.js";
export { ValidatedEntity } from "./validated-entity.js";
export { withValidation } from "./with-validation.js";
