export { de } from "./de.js";
export { es } from "./es.js";
export { fr } from "./fr.js";
export { ja } from "./ja.js";
export { ptBR } from "./pt-br.js";
export { ru } from "./ru.js";
export { zh } from "./zh.js";
