/** The reader of JANI. Its queries are in the PRISM property language. */
import { sourceWithQueries } from "../prism/source.js";
import type { Reader } from "../../model/source.js";
import { lowerJani } from "./model.js";

export const readJani: Reader = (text, options) => {
  const { network, properties } = lowerJani(text, options);
  return sourceWithQueries(network, options, properties);
};
