export { validationPlugin, type ValidationContext } from "./plugin.js";
