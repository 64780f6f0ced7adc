/** The formats of model files, by their usual extensions. */
export const FORMATS = [
  "ppda",
  "pps",
  "pcfg",
  "gr",
  "tra",
  "drn",
  "pexp",
  "pray",
  "pgcl",
  "pomc",
  "prism",
  "jani",
] as const;
export type Format = (typeof FORMATS)[number];
