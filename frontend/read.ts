/** The way in to every reader. */
import type { Format } from "../common/formats.js";
import { readDrn } from "./chains/drn.js";
import { readPexp } from "./chains/pexp.js";
import { readTra } from "./chains/tra.js";
import { detectFormat } from "./formats.js";
import { readJani } from "./jani/index.js";
import { withinStack } from "./parsing.js";
import { readPrism } from "./prism/index.js";
import { readMiniProb, readPgcl, readPray } from "./programs/index.js";
import type { Reader, ReadOptions, Source } from "./source.js";
import { readGr } from "./grammars/gr.js";
import { readPcfg } from "./grammars/pcfg.js";
import { readPpda } from "./text/ppda.js";
import { readPps } from "./text/pps.js";

const READERS: Record<Format, Reader> = {
  ppda: readPpda,
  pps: readPps,
  pcfg: readPcfg,
  gr: readGr,
  tra: readTra,
  drn: readDrn,
  pexp: readPexp,
  pray: readPray,
  pgcl: readPgcl,
  pomc: readMiniProb,
  prism: readPrism,
  jani: readJani,
};

export function readSource(text: string, options: ReadOptions, format = detectFormat(options.file, text)): Source {
  return withinStack(options.file, () => READERS[format](text, options));
}
