/** The reader of the PRISM language. */
import { inFile } from "../../common/parsing.js";
import type { Reader } from "../../model/source.js";
import { lowerModel } from "./lower.js";
import { parseModel } from "./parse-model.js";
import { sourceWithQueries } from "./source.js";

export const readPrism: Reader = (text, options) =>
  sourceWithQueries(lowerModel(parseModel(text, inFile(options.file, text, options.limits)), options), options);
