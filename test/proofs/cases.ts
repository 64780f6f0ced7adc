/** The certificates that every prover must accept, and those that it must reject. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Certificate, checkCertificate, type Fault, type Rule } from "../../checker/index.js";
import { GENERATED } from "./generated.js";
import { CHOICES_INVALID, CHOICES_MALFORMED, CHOICES_VALID } from "./written-choices.js";
import { WRITTEN_INVALID, WRITTEN_VALID } from "./written.js";

/** A name is unique, and holds only lower-case letters, digits and hyphens. */
export type Case = { name: string; certificate: Certificate };
/** `proof` is the place of the first wrong proof, and `rule` is what it breaks. */
export type InvalidCase = Case & { rule: Rule; proof: number };

const root = fileURLToPath(new URL("../..", import.meta.url));

export const readLibrary = (path: string) => readFileSync(join(root, "proofs", path), "utf8");

function storedCases(exit: string): Case[] {
  const folder = join(root, "test/fixtures/vectors");
  const read = (file) => readFileSync(join(folder, file), "utf8");
  return read("expected.tsv")
    .split("\n")
    .map((line) => line.split("\t"))
    .filter((row) => row[1] === exit)
    .map(([file]) => ({ name: `stored-${file.replace(".json", "")}`, certificate: JSON.parse(read(file)) }));
}

export function validCases(): Case[] {
  const written = Object.entries({ ...WRITTEN_VALID, ...CHOICES_VALID }).map(([name, certificate]) => ({
    name,
    certificate,
  }));
  const generated = Object.entries(GENERATED).map(([name, certificate]) => ({ name, certificate }));
  const cases = [...storedCases("0"), ...written, ...generated, ...hostileCases(written)];
  for (const { name, certificate } of cases) {
    const outcome = checkCertificate(certificate);
    if (outcome._tag === "Left") throw new Error(`${name} is not valid: ${JSON.stringify(outcome.left)}`);
  }
  return cases;
}

export function invalidCases(): InvalidCase[] {
  const written = Object.entries({ ...WRITTEN_INVALID, ...CHOICES_INVALID }).map(([name, [rule, certificate]]) => ({
    name,
    rule,
    certificate,
  }));
  return [...storedCases("1"), ...written].map(({ name, certificate, rule }) => {
    const failure = checkCertificate(certificate).left;
    if (failure?.kind !== "rejected" || (rule && failure.rule !== rule))
      throw new Error(`${name} is not rejected as expected: ${JSON.stringify(failure)}`);
    return { name, certificate, rule: failure.rule, proof: failure.proof };
  });
}

/** The checker refuses these before it applies a rule, so no command exports them. */
export function malformedCases(): (Case & { fault: Fault })[] {
  return Object.entries(CHOICES_MALFORMED).map(([name, [fault, certificate]]) => {
    const failure = checkCertificate(certificate).left;
    if (failure?.fault !== fault) throw new Error(`${name} is not malformed as expected: ${JSON.stringify(failure)}`);
    return { name, certificate, fault };
  });
}

/** Text that would end a comment, a string or a line in one of the provers, or that is a word of theirs. */
export const HOSTILE_NAMES = [
  '*) Axiom broken : False. (* "',
  "-/ axiom broken : False /- \\",
  "|\n(assert false)\r\n; (*",
  "__proto__",
  "",
  "é\u2028\u202e\u0000😀\ud800",
  "Qed. sorry Admitted",
  '"',
];

/** The same certificates with every name replaced. */
function hostileCases(cases: Case[]): Case[] {
  const names = ["try", "lose", "win", "quit", "Z", "won", "lost", "fee", "pass", "slow", "fast", "x", "y", "z"];
  const rename = (_, text) => (names.includes(text) ? HOSTILE_NAMES[names.indexOf(text) % HOSTILE_NAMES.length] : text);
  return cases
    .filter(({ name }) => ["until", "time-to-label", "stages", "least-cost"].includes(name))
    .map(({ name, certificate }) => ({
      name: `hostile-${name}`,
      certificate: JSON.parse(JSON.stringify(certificate), rename),
    }));
}
