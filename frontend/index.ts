/** The way in to every reader. */
import type { Format } from "../common/formats.js";
import { readDrn } from "./chains/drn.js";
import { readPexp } from "./chains/pexp.js";
import { readTra } from "./chains/tra.js";
import { readUmb } from "./chains/umb/index.js";
import { detectFormat } from "./reading/formats.js";
import { readBnf } from "./grammars/bnf.js";
import { readEbnf } from "./grammars/ebnf.js";
import { readGr } from "./grammars/gr.js";
import { readJsonGrammar } from "./grammars/json.js";
import { readPcfg } from "./grammars/pcfg.js";
import { readJani } from "./jani/index.js";
import { withinStack } from "../common/parsing.js";
import { readPrism } from "./prism/index.js";
import { readMiniProb, readPgcl, readPray } from "./programs/index.js";
import type { Reader, ReadOptions, Source } from "../model/source.js";
import { readTable } from "./tables/index.js";
import { readPpda } from "./text/ppda.js";
import { readPps } from "./text/pps.js";

const READERS: Record<Format, Reader> = {
  ppda: readPpda,
  pps: readPps,
  pcfg: readPcfg,
  cfg: readPcfg,
  gr: readGr,
  bnf: readBnf,
  ebnf: readEbnf,
  json: readJsonGrammar,
  csv: readTable,
  tra: readTra,
  drn: readDrn,
  pexp: readPexp,
  umb: readUmb,
  pray: readPray,
  pgcl: readPgcl,
  pomc: readMiniProb,
  prism: readPrism,
  jani: readJani,
};

export function readSource(text: string, options: ReadOptions, format = detectFormat(options.file, text)): Source {
  return withinStack(options.file, () => READERS[format](text, options));
}
