export { addFormat } from "../rules/formats.js";
export type { FieldError, FieldErrors, Params } from "../rules/issue.js";
export { addMessages, renderMessage, type Catalogue } from "../rules/messages/render.js";
export { de, es, fr, ja, ptBR, ru, zh } from "../rules/messages/translations.js";
export type { ObjectSpec, PlainSpec } from "../rules/spec.js";
export {
  createLightValidator,
  createValidator,
  type FormOptions,
  type SyncValidator,
  type Validator,
  type ValidatorIssue,
} from "../rules/validator.js";
export { setHookFormErrors, toTanStackErrors, toTanStackIssues } from "./forms.js";
export { latestOnly } from "./latest-only.js";
export { readErrors, type FormErrors } from "./read-errors.js";
