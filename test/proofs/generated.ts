/** Small certificates as `prove` writes them, for each kind of claim and each rule. */
import { readFileSync } from "node:fs";
import { prove } from "../../api/prove/index.js";
import type { Certificate } from "../../checker/index.js";

const branching = (p) => `start s T\ns T -> s T T [${p}] | s [1 - ${p}]\ncost "fee" = s T [2]\n`;

const stored = (file) => readFileSync(new URL(`../fixtures/choices/${file}`, import.meta.url), "utf8");

/** A request is retried, served or dropped, and a retry may fail on the way. */
const SERVER = `
start wait Job
wait Job -> wait Job Job [1/5] | busy Job [1/5] | fail Job [1/10] | done [3/10] | wait [1/5]
busy Job -> done [2/3] | wait Job [1/3]
fail Job -> busy Job [1]
done Job -> done [1]
label "busy" = busy Job
label "failed" = fail Job
label "settled" = busy Job, fail Job
cost "power" = wait Job [1/2], busy Job [3]
`;

const SURE_TARGET = `
start s A
s A -> s B A [1/2] | goal A [1/2]
s B -> s B B [1/4] | s [3/4]
label "goal" = goal A
cost "fee" = s A [5], s B [1/3]
`;

const RETRY = `
bool send(int tries) {
  if (flip(2//3)) { return true; }
  if (tries == 0) { return false; }
  return send(tries - 1);
}
{ bool sent = send(2); }
`;

/** Symbols that would end a comment or a string in one of the provers. */
const HOSTILE = [
  "2\t*)\t(* -/",
  "1\t(*\t/- |",
  '1\t-/\t" é😀',
  "1\t/-\ta",
  "1\t|\t;",
  '1\t"\t*)',
  '3\t"\tb',
  "1\té😀\tc",
];

/** The extension, the model's text and the queries. */
const REQUESTS: Record<string, [string, string, string[]]> = {
  value: ["pps", "x = 1/4 + x * y / 2\ny = 1/3 + x^2 / 3", ["x=?", "y<1/2"]],
  return: ["ppda", SERVER, ["P=? [F terminated & state=done]", "P>0.1 [F terminated & state=wait]"]],
  termination: ["pcfg", "S -> S S S [0.5] | 'a' [0.5]", ["P=? [F terminated]", "ast", "T=? [F terminated]"]],
  time: ["ppda", SERVER, ["past", "T=? [F terminated]"]],
  reach: ["ppda", SERVER, ['P=? [F "failed"]']],
  avoid: ["ppda", SERVER, ['P=? [G !"busy"]']],
  until: ["ppda", SERVER, ['P=? [!"failed" U "busy"]']],
  cost: ["ppda", SURE_TARGET, ['R{"fee"}=? [F "goal"]', 'T=? [F "goal"]']],
  total: ["ppda", SERVER, ['R{"power"}=? [C]']],
  mean: ["ppda", branching("2/3"), ["T=? [F terminated || F terminated]"]],
  variance: ["ppda", branching("1/3"), ["Var=? [F terminated]"]],
  critical: ["ppda", branching("1/2"), ["ast", "past"]],
  stages: ["pps", "x = 1/2 + x^2 / 2\ny = x / 2 + z^2 / 2\nz = y", ["z>=1"]],
  raises: ["pps", "x = 1/3 + x^2\ny = 1/2 + x * y / 4", ["x=?", "y=?"]],
  hostile: ["gr", HOSTILE.join("\n"), ["T=? [F terminated]"]],
  idle: ["nm", stored("idle.nm"), ['Pmax=? [F "won"]', 'Pmin=? [F "won"]', 'Rmin=? [F "over"]', 'Rmax=? [F "over"]']],
  jobs: ["ppda", stored("jobs.ppda"), ["Pmin=? [F terminated]", "Pmax=? [F terminated]", "ast"]],
  program: ["pray", RETRY, ["P=? [F terminated & sent]", 'R{"calls"}=? [F terminated]']],
};

async function generate(name: string): Promise<[string, Certificate]> {
  const [extension, text, queries] = REQUESTS[name];
  const { results, certificate } = await prove({ text, file: `${name}.${extension}` }, { queries });
  const open = results.find(({ verdict }) => verdict === "undecided");
  if (open) throw new Error(`${name}: ${open.query} is undecided`);
  return [`generated-${name}`, certificate];
}

export const GENERATED: Record<string, Certificate> = Object.fromEntries(
  await Promise.all(Object.keys(REQUESTS).map(generate)),
);
