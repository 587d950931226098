import "reflect-metadata";

export type { Condition } from "../rules/condition.js";
export { addFormat } from "../rules/formats.js";
export type { FieldError, FieldErrors, Issue, Params } from "../rules/issue.js";
export { addMessages, renderMessage, type Catalogue } from "../rules/messages/render.js";
export type { Finding, ObjectSpec, RuleScope } from "../rules/spec.js";
export { ValidationError } from "../rules/validation-error.js";
export type { SyncValidator, Validator } from "../rules/validator.js";
export { createValidator } from "./create-validator.js";
export { buildValidatedSchema, type ValidatedSchemaOptions } from "./build-schema.js";
export { printValidatedSchema } from "./print-schema.js";
export { DateTime } from "./date-time.scalar.js";
export type { ValidatorArguments } from "./declare/class-validator-metadata.js";
export { Assert } from "./declare/assert.js";
export {
  After,
  Bounds,
  CheckedByServer,
  Compose,
  CreateOnly,
  Format,
  Label,
  NotBlank,
  NotNull,
  RequiredIf,
  UniqueItems,
} from "./declare/field-decorators.js";
export { Groups, Rule } from "./declare/method-decorators.js";
export {
  AsciiDigits,
  EmptyToNull,
  LowerCase,
  Nfc,
  Normalize,
  PlainI,
  RemoveCharacters,
  Round,
  Trim,
  UpperCase,
  UrlScheme,
} from "./declare/normalizer-decorators.js";
export type { FieldDecorator } from "./declare/store.js";
export { OmitOf, PatchOf, PickOf } from "./derive/mapped-inputs.js";
export { constraintTypeDefs } from "./directives/definitions.js";
export { enforceConstraints, type EnforceOptions } from "./enforce.js";
