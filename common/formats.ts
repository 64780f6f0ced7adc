/** The formats of model files, by their usual extensions. */
export const FORMATS = [
  "ppda",
  "pps",
  "pcfg",
  "cfg",
  "gr",
  "bnf",
  "ebnf",
  "json",
  "csv",
  "tra",
  "drn",
  "pexp",
  "umb",
  "pray",
  "pgcl",
  "pomc",
  "prism",
  "jani",
] as const;
export type Format = (typeof FORMATS)[number];
