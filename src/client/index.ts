export { addFormat } from "../rules/formats.js";
export type { FieldError, FieldErrors, Params } from "../rules/issue.js";
export { addMessages, type Catalogue } from "../rules/messages/render.js";
export { de, es, fr, ja, ptBR, ru, zh } from "../rules/messages/translations.js";
export type { ObjectSpec } from "../rules/spec.js";
export { createValidator, type Validator } from "../rules/validator.js";
export { setHookFormErrors, toTanStackErrors } from "./forms.js";
export { readErrors, type FormErrors } from "./read-errors.js";
