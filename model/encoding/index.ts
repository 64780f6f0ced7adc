/** The compact encoding of finite models, systems, vectors and strategies, to and from the other forms. */
export { columnOf, numeralAt } from "./column.js";
export { eachTerm, termCount, termsIn, variablesOf } from "./equations.js";
export { expandCertificate, expandModel, isTimed } from "./expand.js";
export { finiteOf, packModel } from "./model.js";
