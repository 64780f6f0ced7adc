/** Certificates that someone has made by hand, or with false hints. */
import { afterEach, expect, test, vi } from "vitest";
import { check, exitCodeOf, formatCertificate, prove } from "../../api/index.js";
import { ADVISERS } from "../../api/prove/advice.js";
import { answer, answers, source } from "./support.js";

afterEach(() => vi.restoreAllMocks());

const ruin = (type: string, more = "") =>
  source(
    "m.prism",
    `${type} module m x:[0..4] init 2; [] x>0 & x<4 -> 1/2:(x'=x-1) + 1/2:(x'=x+1); ${more} endmodule
    rewards true : 1; endrewards`,
  );

// Each of these reductions changes the model. From x=3, the chance of x=4 next is 1/2 in the model itself.
test.each([
  ["quantified", "E [F x=3 & P>0 [X x=4]]", { verdict: "proved" }],
  ["discounted", "filter(sum, R=? [Cdiscount=0.5], P>0.4 [X x=4])", { lower: "4", upper: "4" }],
])("the hint %s does not move inner queries to another model", async (name, query, expected) => {
  vi.spyOn(ADVISERS, "reduction").mockReturnValue(name);
  expect(await answer(ruin("dtmc"), query)).toMatchObject(expected);
});

test("the hint fair does not ask inner queries of all schedulers", async () => {
  vi.spyOn(ADVISERS, "reduction").mockImplementation(({ kind }) => (kind === "bounded" ? "fair" : undefined));
  const found = await answer(ruin("mdp", "[] x=2 -> true;"), "Pmax=? [F<=0 P>=1 [F x=0 | x=4]]", { fair: true });
  expect(found).toMatchObject({ lower: "1", upper: "1" });
});

test("a model that no answer uses is not taken for the source's", async () => {
  const { certificate } = await prove(ruin("dtmc"), { queries: ["P=? [G F x=4]"] });
  Object.assign(certificate.answers[0], { claims: [], parts: [{ name: "unused" }] });
  const report = await check({ text: formatCertificate(certificate) }, { model: ruin("mdp", "[] x=2 -> true;") });
  expect(exitCodeOf(report)).toBe(1);
});

test("a path that has got stuck does not move on", async () => {
  const leaky = source("m.csv", "from,to,probability\na,b,0.5\nb,c,1\nc,c,1");
  const expected = {
    "E [G state=a]": "proved",
    "E [F[2,2] state=a]": "proved",
    "E [F[2,2] state=b]": "refuted",
    "E [(X state=a) & (F state=b)]": "refuted",
    "A [F state=c]": "refuted",
    "A [X (state=a => G state=a)]": "proved",
  };
  const results = await answers(leaky, Object.keys(expected), { start: "a", weights: "literal" });
  expect(results.map(({ verdict }) => verdict)).toEqual(Object.values(expected));
});
