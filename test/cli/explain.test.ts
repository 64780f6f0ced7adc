/** What a failure says: ways, constants, counterexamples, vacuity, and what has changed under a gate. */
import { describe, expect, test } from "vitest";
import { audit, check, prove } from "../../api/index.js";
import { project } from "../support/project.js";

/** Each try is lost with the chance p, and the second loss is final: P [F "lost"] = p². */
const SEND = `dtmc
const double p = 1/5;
const double unused = 3;
const double q = 1 - p;
module send
  tries : [0..2]; ok : bool;
  [send] tries<2 & !ok -> q:(ok'=true) + p:(tries'=tries+1);
  [] tries=2 | ok -> true;
endmodule
label "lost" = tries=2;`;
const model = { file: "send.pm", text: SEND };
const explained = async (query, input = model) =>
  (await prove(input, { queries: [query], explain: true })).results[0].explanation;

describe("an explanation", () => {
  test("says that a way takes no account of a bound on time", async () => {
    const unit = { file: "m.sm", text: "ctmc module m down : bool; [] !down -> 1 : (down'=true); endmodule" };
    expect((await explained("P<0.01 [F<=0.1 down]", unit)).goal).toContain("within the bound or not");
    expect((await explained("P<0.5 [F<=2 ok]")).goal).not.toContain("bound");
  });

  test("gives the likeliest ways, by variables and actions", async () => {
    const { ways } = await explained("P<0.5 [F ok]");
    expect(ways.map(({ probability }) => probability)).toEqual(["0.8", "0.16"]);
    expect(ways[1].steps).toEqual([
      { state: "tries=0, ok=false" },
      { action: "[send]", state: "tries=1, ok=false" },
      { action: "[send]", state: "tries=1, ok=true" },
    ]);
  });

  test.each(["P>0.99 [F ok]", 'P>0.99 [G !"lost"]', "T<9 [F ok]", "A [F ok]", 'S>0.99 [!"lost"]'])(
    "of %s leads to the failure",
    async (query) => {
      const { ways } = await explained(query);
      expect(ways.map(({ probability, steps }) => [probability, steps.at(-1).state])).toEqual([
        ["0.04", "tries=2, ok=false"],
      ]);
    },
  );

  test("keeps to a bound on the steps", async () => expect((await explained("P<0.5 [F<=1 ok]")).ways).toHaveLength(1));

  test("ranks the constants that can be turned", async () => {
    expect(await explained('P<0.01 [F "lost"]')).toMatchObject({
      proved: false,
      constants: [
        { constant: "p", from: "0.2", to: "0.202", change: 0.0201 },
        { constant: "unused", change: 0 },
      ],
    });
  });

  test("follows the stack of an automaton", async () => {
    const text = "const p = 1/3\nstart s Job\ns Job -> s Job Job [p] | s [1 - p]";
    const { ways, constants } = await explained("P<0.01 [F depth>2]", { file: "jobs.ppda", text });
    expect([ways[0].probability, ways[1].probability, constants[0].constant]).toEqual(["1/9", "2/81", "p"]);
    expect(ways[0].steps.map(({ state }) => state)).toEqual(["s Job", "s Job", "s Job"]);
    const ending = await explained("P<0.5 [F terminated]", { file: "jobs.ppda", text });
    expect(ending.ways[0]).toEqual({ probability: "2/3", steps: [{ state: "s Job" }, { state: "s" }] });
  });
});

test.each(["filter(forall, P>0 [F ok])", "filter(forall, tries<2)"])("%s names a state", async (query) => {
  expect((await prove(model, { queries: [query] })).results[0].counterexample).toBe("tries=2, ok=false");
});

test.each([
  ["P<0.1 [F tries>7]", true],
  ["P<0.1 [F terminated]", true],
  ["P>=1 [G (tries=3 => F ok)]", true],
  ["P>=0 [F ok]", true],
  ["P<=0 [F tries=2 & ok]", false],
  ["P>0.5 [tries<=2 U ok]", false],
  ["P>0.1 [!ok U>=2 true]", false],
  ["P>0.5 [F true || F ok]", false],
  ["P>0.5 [G<=3 tries<7]", true],
  ["T>5 [F tries>7]", true],
])("%s is vacuous: %s", async (query, isVacuous) => {
  const { notes, results } = await prove(model, { queries: [query], strict: true });
  expect([results[0].verdict, notes.some((note) => note.includes("vacuous"))]).toEqual(["proved", isVacuous]);
});

describe("--const on a value of the file's", () => {
  test("overrides it and what follows from it, with a note", async () => {
    const { results, notes } = await prove(model, { queries: ["P=? [F ok]"], constants: { p: 0.5 } });
    expect([results[0].lower, notes]).toEqual(["0.75", [expect.stringContaining("overrides")]]);
  });

  test("is not taken from a log", async () => {
    const log = {
      file: "log",
      text: 'Type:        DTMC\nModel checking: P=? [ F "lost" ]\nModel constants: p=0.5\nResult: 0.25\n',
    };
    await expect(audit(model, log)).rejects.toThrow("does not leave open");
  });
});

test("a gate starts from init, and says what changed and what the value was", () => {
  const { ppcert, write, read } = project({ "send.pm": SEND, "b.pcfg": "S -> S S [0.4] | 'a' [0.6]" });
  expect(ppcert(["init", "send.pm", "-q", 'P<0.05 [F "lost"]']).stdout).toContain("gate --frozen");
  expect(ppcert(["init", "b.pcfg", "-q", "ast", "-q", "T=? [F terminated]"]).stderr).toContain("vacuous");
  expect(ppcert(["init", "send.pm", "-q", "P<0.05 [F lots]"]).status).toBe(2);
  expect(JSON.parse(read("ppcert.json")).models.map(({ certificate }) => certificate)).toEqual([
    "send.cert.json",
    "b.cert.json",
  ]);
  expect(ppcert(["gate"]).status).toBe(0);

  write("send.pm", SEND.replace("1/5", "1/4"));
  write("b.pcfg", "S -> S S [0.45] | 'a' [0.55]");
  const frozen = ppcert(["gate", "--frozen"], { GITHUB_ACTIONS: "true" });
  expect(frozen.stdout).toContain("::error file=send.pm,");
  expect(frozen.stderr).toContain(
    "in (tries=0, ok=false), the chances are now 0.75 to (tries=0, ok=true), 0.25 to (tries=1, ok=false), where the certificate has 0.8, 0.2",
  );
  expect(frozen.stderr).toContain("the chance that S gives the nonterminals S S was 0.4, and is now 0.45");
  const { stdout } = ppcert(["gate", "--html", "gate.html"]);
  for (const text of [stdout, read("gate.html")])
    expect(text).toMatch(/= 0\.0625[^]*had 0\.04[^]*likeliest ways[^]*p from 0\.25/);
});

test("init does not call vacuous what always fails, nor share a certificate that the gate takes for one", () => {
  const models = [{ file: "send.pm", require: ["P>0 [F ok]"], certificate: "./{stem}.cert.json" }];
  const { ppcert, read } = project({ "send.pm": SEND, "ppcert.json": JSON.stringify({ models }) });
  expect(ppcert(["init", "send.pm", "-q", "P>0.5 [F tries>7]"])).toMatchObject({ status: 0, stderr: "" });
  expect(JSON.parse(read("ppcert.json")).models[1].certificate).toBe("send-2.cert.json");
});

describe("a stale certificate", () => {
  async function changeBetween(file, before, now, query) {
    const { certificate } = await prove({ file, text: before }, { queries: [query] });
    const { problems } = await check({ text: JSON.stringify(certificate) }, { model: { file, text: now } });
    return problems[0].message;
  }

  test("is not said to have had a state that is new", async () => {
    const [before, now] = ["a,b,0.4\na,c,0.6", "a,z,0.1\na,b,0.3\na,c,0.6"].map(
      (rows) => `from,to,probability\n${rows}`,
    );
    expect(await changeBetween("t.csv", before, now, 'P<0.7 [F "c"]')).toContain(
      "in (state=a), the chances are now 0.1 to (state=z), 0.3 to (state=b), 0.6 to (state=c), where the certificate has 0.4, 0.6",
    );
  });

  test("is not blamed on a new comment alone", async () => {
    const now = `// sending\n${SEND.replace("1/5", "1/4")}`;
    expect(await changeBetween("send.pm", SEND, now, 'S<0.5 ["lost"]')).toContain(
      'line 3 is new: "const double p = 1/4;"; "const double p = 1/5;" is gone',
    );
  });
});

test("an exported CTMC has a next state", async () => {
  const text = "# Transitions (CTMC)\n3 2\n0 1 1\n0 2 3\n";
  const { results } = await prove({ file: "c.tra", text }, { queries: ["P=? [X state=2]"] });
  expect(results[0]).toMatchObject({ lower: "0.75", upper: "0.75" });
});
