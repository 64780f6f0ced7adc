/** The compact encoding of finite models, vectors and strategies, to and from the other forms. */
export { columnOf, numeralAt } from "./column.js";
export { expandCertificate, expandModel } from "./expand.js";
export { finiteOf, packModel } from "./model.js";
