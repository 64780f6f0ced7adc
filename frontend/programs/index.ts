/** The readers of the three program languages. */
import { InputError } from "../../common/errors.js";
import { RARE_OPTIONS, refuseOptions } from "../reading/options.js";
import { inFile, type ParseContext, parseWith } from "../../common/parsing.js";
import type { Reader, ReadOptions, Source } from "../../model/source.js";
import { count } from "../../common/wording.js";
import { checkBrackets } from "./brackets.js";
import { buildModel, buildTrace, partsOf } from "./build/models.js";
import { queryOf } from "./header.js";
import { expandIncludes } from "./includes.js";
import type { Extras, Program } from "./ir.js";
import { Context } from "./lower/context.js";
import { lowerProgram } from "./lower/program.js";
import { parse as parseMiniProb } from "./miniprob.peggy.js";
import { parse as parsePgcl } from "./pgcl.peggy.js";
import { parse as parsePray } from "./pray.peggy.js";
import type { Language, ProgramSyntax } from "./syntax.js";

const LANGUAGES = {
  pray: { title: "Pray", parse: parsePray },
  pgcl: { title: "pGCL", parse: parsePgcl },
  miniprob: { title: "MiniProb", parse: parseMiniProb },
};

function read(language: Language, text: string, source: ParseContext, options: ReadOptions): Source {
  refuseOptions(options, "a program", ["start", "weights", ...RARE_OPTIONS]);
  if (text.trim() === "") throw new InputError("the file is empty", { file: options.file });
  checkBrackets(language, text, source);
  const { title, parse } = LANGUAGES[language];
  const syntax = parseWith<ProgramSyntax>(parse, text, source);
  const lower = (extras: Extras): Program =>
    lowerProgram(new Context(language, source, options.constants), syntax, extras);
  const program = lower({ gauges: [], finals: [] });
  const procedures = syntax.procedures.length;
  return {
    kind: "program",
    summary: `${title} program${procedures > 0 ? `, ${count(procedures, "procedure")}` : ""}`,
    notes: program.notes,
    hasChoices: program.hasChoices,
    labels: program.labels,
    query: syntax.header && queryOf(syntax.header, source),
    build: (request) => buildModel({ program, lower }, request, options),
    parts: partsOf({ program, lower }, options),
    trace: (atoms, showsCalls = true) => buildTrace({ program, lower }, atoms, showsCalls, options),
  };
}

export const readPray: Reader = (text, options) =>
  read("pray", text, inFile(options.file, text, options.limits), options);

export const readPgcl: Reader = (text, options) =>
  read("pgcl", text, inFile(options.file, text, options.limits), options);

export const readMiniProb: Reader = (text, options) => {
  const source = expandIncludes(text, options);
  return read("miniprob", source.text, source, options);
};
