/** A typed program against the installed package. scripts/try-package compiles and runs it. */
import { audit, check, exitCodeOf, prove, type Verdict } from "ppcert";
import { checkCertificate } from "ppcert/checker";

// T -> T T with probability 1/3 takes 1/(1 − 2/3) = 3 steps.
const model = { text: "T -> 'leaf' [2/3] | T T [1/3]", file: "small.pcfg" };
const { results, certificate } = await prove(model, { queries: ["T<=3 [F terminated]"] });
const verdict: Verdict = results[0]!.verdict;
const report = await check({ text: JSON.stringify(certificate) }, { model, queries: ["past"] });
const audited = await audit(model, { text: '{"past": true}' });

if (exitCodeOf(audited) !== 0) throw new Error("the installed library does not confirm the result");
if (verdict !== "proved" || exitCodeOf(report) !== 0 || checkCertificate(certificate)._tag !== "Right") {
  throw new Error("the installed library does not prove the claim");
}
