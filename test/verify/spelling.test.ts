/** Answers are stored and found under the printed form of their question, so no two questions may print alike. */
import { describe, expect, test } from "vitest";
import { check, formatCertificate, prove } from "../../api/index.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { parseQuery } from "../../query/parse.js";
import { showQuery } from "../../query/show.js";
import { answers, expectEncloses, source } from "./support.js";

const stored = async (model, queries: string[]) => ({
  text: formatCertificate((await prove(model, { queries })).certificate!),
});

test("every way to count a window or a cost prints as a query that is read back the same", () => {
  const costs = ["", '{""}', '{"c"}', "{1}", '{"1"}'];
  const windows = [
    ...costs.flatMap((cost) => ["<=3", "<3", ">=3", ">3", "=3", "[2,3]"].map((sides) => cost + sides)),
    ...["steps", ...costs.map((cost) => `rew${cost}`)].flatMap((by) => [`^{${by}<=3}`, `^{${by}>1,${by}<=3}`]),
  ];
  const texts = [
    ...windows.flatMap((window) => [`P=? [F${window} "a"]`, `P=? [G${window} "a"]`, `P=? ["b" U${window} "a"]`]),
    ...costs.flatMap((cost) => [`Var${cost}=? [F "a"]`, `R${cost}=? [C<=3]`, `R${cost}=? [F "a" given F "b"]`]),
  ];
  for (const text of texts) {
    const query = parseQuery(text, DEFAULT_LIMITS);
    expect(parseQuery(showQuery(query), DEFAULT_LIMITS).question, text).toEqual(query.question);
  }
});

describe("the default cost is not the number of steps", () => {
  // The tosses until "b" are geometric with mean 2 and variance 2, and each costs 3.
  const automaton = source("w.ppda", 'start q A\nq A -> q A [1/2] | q B [1/2]\nlabel "b" = q B\ncost "c" = q A [3]');
  const chain = source(
    "w.pm",
    `dtmc module m b : bool; [] !b -> 1/2 : (b'=true) + 1/2 : true; endmodule label "b" = b; rewards true : 3; endrewards`,
  );

  test.each([automaton, chain])("in $file", async (model) => {
    const results = await answers(model, ['P=? [F<=3 "b"]', 'P=? [F^{rew<=3} "b"]', 'P=? [F^{rew>=3,rew<=6} "b"]']);
    [7 / 8, 1 / 2, 3 / 4].forEach((value, i) => expectEncloses(results[i]!, value));
  });

  test("in a variance", async () => {
    const results = await answers(automaton, ['Var{""}=? [F "b"]', 'Var=? [F "b"]']);
    [18, 2].forEach((value, i) => expectEncloses(results[i]!, value));
  });
});

test("a variable named terminated is not the keyword", async () => {
  const model = source(
    "t.pm",
    `dtmc module m x : bool; terminated : bool;
       [] !x -> 1/4 : (x'=true) & (terminated'=true) + 3/4 : (x'=true); endmodule`,
  );
  const results = await answers(model, ["P=? [F terminated]", "P=? [G F terminated]", "P=? [F<=1 terminated]"]);
  for (const result of results) expectEncloses(result, 1 / 4);
});

test.each(["T", "terminated", "U", "And", "XBd"])("a header can name a procedure %s", async (name) => {
  const program = `program:\nmain() { bool c; c = true {1:4} false; if (c) { ${name}(); } else {} }\n${name}() {}`;
  for (const formula of [`F "${name}"`, `F (call And XNd "${name}")`]) {
    const model = source("h.pomc", `probabilistic query: quantitative;\nformula = ${formula};\n${program}`);
    const { results, certificate } = await prove(model);
    expectEncloses(results[0]!, 1 / 4);
    expect((await check({ text: formatCertificate(certificate!) }, { model })).problems).toEqual([]);
  }
});

test("a claim on rule applications is not said back as one on steps", async () => {
  const model = source("s.ppda", 'start q A\nq A -> q [1]\ncost "#steps" = q A [5]');
  const { certificate } = await prove(model, { queries: ["T=? [F terminated]"] });
  const proofs = [{ ...certificate!.proofs[0]!, claims: [{ of: "time", op: "<=", bound: "2" }] }];
  const { results } = await check({ text: JSON.stringify({ ...certificate, proofs }) }, { model });
  expect(results.map(({ query }) => query)).toEqual(["rules<=2 [F terminated]"]);
});

test("two bars get their note with brackets too", () =>
  expect(parseQuery('P=? [(F "a") || (F "b")]', DEFAULT_LIMITS).notes).toHaveLength(1));

describe("without the source, check leaves open what the model alone would get wrong", () => {
  const rules = "[] x=0 -> (x'=2); [] x=1 -> (x'=3); [] x>1 -> true; endmodule label \"a\" = x=2;";
  const verdictOn = async (model, asked: string, query: string) =>
    (await check(await stored(model, [asked]), { queries: [query] })).results[0]!.verdict;

  test("other initial states", async () => {
    const model = source("i.pm", `dtmc module m x : [0..3]; ${rules} init x<2 endinit`);
    expect(await verdictOn(model, 'P>=1 [F "a"]', 'P>=1 [F "a"]')).toBe("undecided");
  });

  test("the default cost", async () => {
    const rewards = 'rewards "first" true : 2; endrewards rewards "second" true : 5; endrewards';
    const model = source("r.pm", `dtmc module m x : [0..3]; ${rules} ${rewards}`);
    expect(await verdictOn(model, 'R{"second"}=? [F "a"]', 'R>=5 [F "a"]')).toBe("undecided");
    expect(await verdictOn(model, 'R{"first"}=? [F "a"]', 'R=2 [F "a"]')).toBe("proved");
  });

  test("states that were not explored", async () => {
    const model = source("c.pm", `dtmc module m x : [0..2]; [] x<2 -> (x'=x+1); endmodule label "a" = x=1;`);
    const [asked, query] = ["P=? [x<2 U x=1]", "filter(forall, P>=1 [x<2 U x=1], true)"];
    expect(await verdictOn(model, asked, query)).toBe("undecided");
  });
});

test("a chain's reward cannot pass for its steps", async () => {
  const head = "@type: DTMC\n@parameters\n\n@reward_models\n#steps\n@nr_states\n1\n@nr_choices\n1\n@model\n";
  const model = source("d.drn", `${head}state 0 [7] init\n\taction 0 [0]\n\t\t0 : 1\n`);
  await expect(prove(model, { queries: ['T=? [F "init"]'] })).rejects.toThrow("is built in");
});
