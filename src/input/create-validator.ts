import { planCompiler } from "../rules/engine.js";
import { fastPaths } from "../rules/fast-path.js";
import type { ObjectSpec } from "../rules/spec.js";
import { fullValidator, type createValidator as inBrowser } from "../rules/validator.js";

/** As the client's `createValidator`, and faster, since a server may generate code. */
export const createValidator = ((spec: ObjectSpec) =>
  fullValidator(spec, planCompiler({ raw: true, fastPathOf: fastPaths(true) }))) as typeof inBrowser;
