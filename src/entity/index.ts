import "reflect-metadata";

export { Capacity } from "./constraints/capacity.js";
export { LockedWhen } from "./constraints/locked-when.js";
export type { EntityRuleScope } from "./constraints/method-rule.js";
export { NoOverlap } from "./constraints/overlap.js";
export { NotSimilar } from "./constraints/similar.js";
export { Transitions } from "./constraints/transitions.js";
export { IsUnique } from "./constraints/unique.js";
export { WithoutCheck } from "./constraints/without-check.js";
export { applyInput } from "./graphql/apply-input.js";
export { BeforeTransaction, transactionPerMutation } from "./graphql/per-mutation.js";
export { AfterCommit, type CommitScope } from "./transactions/after-commit.js";
export { auditRows, type AuditedRow } from "./transactions/audit-rows.js";
export { transaction } from "./transactions/transaction.js";
export { ValidatedEntity } from "./validated-entity.js";
export { findEach, findOrCreate, findOrReject } from "./validation/find.js";
export { reportAt } from "./validation/rejection.js";
export { withValidation } from "./with-validation.js";
