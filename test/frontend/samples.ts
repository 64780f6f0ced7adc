/** Small valid inputs that between them use every construct, and a way to feed each to its reader. */
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { parseQuery } from "../../query/parse.js";
import { readResults } from "../../frontend/results/index.js";
import { JANI_SAMPLE } from "../jani/samples.js";
import { PRISM_SAMPLES } from "../prism/samples.js";
import { build, modelOf, read } from "./support.js";

export const MODELS = [
  ["ppda", 'const p = 1/2 # -> \nstart q Z\nq Z -> q Z "Z" [p] | q [1 - p]\nlabel "a" = q *\ncost "c" = q Z [2]'],
  ["ppda", "q Z -> q [1]"],
  ["pps", '# S -> S\nconst p = 0.5\nx = p (1 + x)^2 / 4 + y\ny = 1e-2 * "x" \\\n - 0; z = 2**-1'],
  ["pcfg", "%start S\nS -> S 'a' S [0.5] \\\n | [1/4] # none\n | # \"b\"[.25]\n# -> c [1]"],
  ["pcfg", "0.5 S -> S 'a b' S\n0.5 S -> a # a leaf"],
  ["gr", "# weights\n1\tROOT\tS .\n2\tS\ta -> b # a leaf"],
  ["tra", "# Transitions (DTMC)\n2 3\n0 0 0.5 go\n0 1 0.5\n1 1:1"],
  ["tra", "dtmc\n0 0 1"],
  ["tra", "2 3 4\n- - 1 -\n0 0 0 1 wait\n0 1 0 0.5 go\n0 1 1 0.5 go\n1 1:1"],
  [
    "pexp",
    '# Transitions (DTMC)\n2 4\n0 0 0.25 a\n0 0 0.5 b\n0 1 0.25 a\n1 1 1\n# States\n(s)\n0:(0)\n# Labels\n0="init"\n0: 0\n# Reward structure "r"\n# State rewards\n2 1\n0 1\n# Reward structure "r"\n# Transition rewards\n2 1\n0 0 2',
  ],
  ["drn", "@type: MDP\n@reward_models\nr\n@model\nstate 0 [1] init\naction a [2]\n0 : 1\naction b [0]\n0 : 1"],
  ["ppda", 'q Z [a] -> q Z Z [1/2] | q [1/2]\nq Z ["b"] -> q [1]\ncost "c" = q * [a] [2]'],
  ["pps", "x = 0.2 / (1 - 0.8 x) + (3 - x)^-2"],
  ["pcfg", "S -> S 'a' S | B |\nB -> \"b\" # none"],
  ["pcfg", "S -> S S ; 0.25\nS -> a ; (3/4)"],
  ["bnf", "# sums\n<e> ::= <e>+<t> |\n f(<e>, \"|\")\n<t> ::= 'x' | ε"],
  ["bnf", '<e> ::= ("a" | <e>)* ["b"]'],
  ["ebnf", '(* lists *)\nan item = "[", [an item, {",", b}-], 2 * b | ? c ?;\nb = "a".."z" - "q" .'],
  ["ebnf", "[1] a ::= b? ([^a-z] | #x20)+ /* c */\n[2] b ::= 'x'* [ vc: d ]"],
  ["json", '{"<start>": ["<a>+(<a>)", ["x", {"prob": 0.5}]], "<a>": [["b", "<a>"], ""]}'],
  ["json", '{"origin": ["#[n:#a#]a.s# \\\\# #n#", "[n:POP]"], "a": "x"}'],
  ["csv", 'Title;;\n;a;"b c";Total\na;50%;0,5;1\nb c;;1;1'],
  ["csv", "from,to,count\na,a,5\na,b,2"],
  ["csv", "0.5 1/2\n0 1e0"],
  ["csv", "[[0.5, 0.5], [0, 1]]"],
  [
    "drn",
    "// Exported\n@type: DTMC\n@reward_models\nr\n@nr_states\n1\n@model\nstate 0 [1] init\n//[s=0 & !b]\n\taction 0 [2]\n\t\t0 : 1",
  ],
];

const CHAIN = "2 3\n0 0 0.5\n0 1 0.5\n1 1 1";
const COMPANIONS = [
  ["lab", '0="init" 1="a"\n0: 0\n1: 1'],
  ["lab", "#DECLARATION\ninit a\n#END\n0 init\n1 a"],
  ["sta", "(s,b)\n0:(0,true)\n1:(-1,false)"],
  ["srew", '# Reward structure "r"\n2 1\n0 1.5'],
  ["trew", "2 2\n0 0 1\n0 1 2"],
];

const RESULTS = [
  'sep=;\nquery;lower;upper\n"x=?";0,5;60%',
  "P=? [F a],0.5\nx,1.5 × 10^-3",
  '[{"query": "x", "value": [0.5, 1e0]}, ["y", Infinity]]',
  '{"query": "x", "value": 1}\n{"query": "ast", "value": true}',
  'x = 1/2 ± 0.1, "y" = inf # both\nP=? [F a]: 1',
  "Model checking: P=? [ F s=k ]\nProperty constants: k=1\nResult: 0.5 (+/- 1E-6 estimated)",
  'Model checking property "1": R[exp]{"c"}min=? [C] ...\nResult (for initial states): 1/3 (approx. 0.3)',
  "Result:  (1 % 3,2 % 5)\nResult:\nLower bound: 0.1\nUpper bound: 0.2",
];

const QUERIES = [
  'P>=1/2 [!"a" U (s+1)*2%3>=-1 & b | terminated]',
  'R{"c"}<1e3 [F terminated || F terminated] // mean',
  "P=? [G (call And [f|a[1]==2u4] --> XNu /* then */ ret)]",
  '"x\\n"<=inf',
];

const chainWith = (extension, text) => read("m.tra", CHAIN, { siblings: { [`m.${extension}`]: text } });

function orThrow(entry) {
  if (entry instanceof Error) throw entry;
  return entry;
}

/** Each `feed` gives a model, some results or a query. */
export const SAMPLES = [
  ...MODELS.map(([name, text]) => ({ name, text, feed: (input) => ({ model: modelOf(`m.${name}`, input) }) })),
  { name: "unknown format", text: MODELS[0][1], feed: (input) => ({ model: modelOf("m.txt", input) }) },
  ...PRISM_SAMPLES,
  JANI_SAMPLE,
  ...COMPANIONS.map(([name, text]) => ({
    name,
    text,
    feed: (input) => ({ model: build(chainWith(name, input), name === "sta" ? "s<0 | b" : "state=1") }),
  })),
  ...RESULTS.map((text) => ({
    name: "results",
    text,
    feed: (input) => ({ results: readResults(input, { file: "r", limits: DEFAULT_LIMITS }).map(orThrow) }),
  })),
  ...QUERIES.map((text) => ({ name: "query", text, feed: (input) => ({ query: parseQuery(input, DEFAULT_LIMITS) }) })),
];
