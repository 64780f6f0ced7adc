import { describe, expect, test } from "vitest";
import { modelOf, productionsOf, read, refusal } from "./support.js";

const BRANCHING = ["S -> S S 1/4", "S -> 3/4"];

describe(".pcfg", () => {
  test.each([
    "S -> S S [0.25] | 'a' [0.75]",
    "\t S->S S[.25]|'a'[0.5]|[1/4]  # tight",
    "S -> S '|' S [0.25] \\\n | \"it's\" '[' '#' [0.75]",
    "S --> S'+'S [2.5e-01]\n  | 'S' [ 0.75 ]",
    "S->'a -> b' [0.25] S S | [0.75]",
    "S → [0.25] S S | [0.75] 'S S'",
    String.raw`S -> S '\' S [0.25] | 'a\'"b' [0.75]`,
    "# S -> S [1.0]\n#S -> S [1.0]\n# -> see below [1]\n# ends in \\\nS -> S S [0.25] |\nS -> a [0.75]",
    "Grammar with 2 productions (start state = S)\n    S -> S S [0.25]\n    S -> 'a' [0.75]",
    "0.25 S -> S 's S # two of S\n0.75 S -> 'the S word'",
  ])("reads %j", (text) => expect(productionsOf(modelOf("g.pcfg", text))).toEqual(BRANCHING));

  test("any left side is a nonterminal", () => {
    const text = `NP -> NP|<-LRB-> # '' N'[1] # comment
      NP|<-LRB-> -> '(' [1]\n# -> '#' [1] # pound\n'' -> "''" [1]\nN' -> 1 [1]\n1 -> 'x' [1]`;
    expect(productionsOf(modelOf("g.pcfg", text))).toEqual([
      "NP -> NP|<-LRB-> # '' N' 1",
      "NP|<-LRB-> -> 1",
      "'' -> 1",
      "N' -> 1 1",
      "1 -> 1",
      "# -> 1",
    ]);
  });

  test("the start is --start, or %start, or the first left side", () => {
    const text = "A -> [1]\nB -> [1]\nC -> [1]\n";
    expect(modelOf("g.pcfg", text).start[1]).toBe("A");
    expect(modelOf("g.pcfg", `${text}%start B`).start[1]).toBe("B");
    expect(modelOf("g.pcfg", `${text}%start B`, { start: "C" }).start[1]).toBe("C");
  });

  test.each([
    ["0.74", undefined, ["S -> S S 25/99", "S -> 74/99"]],
    ["0.76", undefined, ["S -> S S 25/101", "S -> 76/101"]],
    ["0.74", "literal", ["S -> S S 1/4", "S -> 37/50"]],
    ["1", "normalize", ["S -> S S 1/5", "S -> 4/5"]],
  ])(
    "weights 0.25 and %s under %s come with a doubt, or a note if the rule was chosen",
    (weight, weights, expected) => {
      const text = `S -> S S [0.25] | 'a' [${weight}]`;
      expect(productionsOf(modelOf("g.pcfg", text, { weights }))).toEqual(expected);
      expect(read("g.pcfg", text, { weights })[weights ? "notes" : "doubts"]).toEqual([
        expect.stringMatching(/weights of "S" sum to/),
      ]);
    },
  );

  test.each([
    ["S -> A [1]\nA -> 'a' [0.9899]", {}, /^2:1: the weights of "A" sum to 0.9899/],
    ["S -> 'a' [1.0101]", {}, /^1:1: .*not within 1%/],
    ["S -> 'a' [1.001]", { weights: "literal" }, /more than 1/],
    ["S -> 'a' [0]", { weights: "normalize" }, /cannot be rescaled/],
    ["S -> 'a' [1.5] | 'b' [-0.5]", {}, /negative weight/],
    ["S -> 'a' | 'b' [1]", {}, /^1:10: .*needs a weight/],
    ["S -> 'a' [0.5] \\\n 'b' [0.5]", {}, /^2:6: .*two weights/],
    ["S -> 'a [1]", {}, /^1:6: .*not closed/],
    ["S -> 'a' [0,5]", {}, /^1:11: "0,5" is not a number/],
    ["S -> 'a' [1", {}, /^1:10: expected a weight/],
    ["S 'a' [1]", {}, /^1:1: expected a rule/],
    ["1 S -> a | b", {}, /one right side/],
    ["S -> [1]\n%start T", {}, /^2:1: the start symbol "T" has no rules/],
    ["S -> [1]", { constants: { p: "1" } }, /--const does not apply.*"p"/],
  ])("refuses %j", (text, options, message) => expect(refusal(() => read("g.pcfg", text, options))).toMatch(message));
});

describe("doubts", () => {
  const doubtsOf = (text, options) => read("g.pcfg", text, options).doubts.filter((doubt) => !/reach/.test(doubt));

  test.each([
    ["S -> Nuon 'runs' [1]\nNoun -> 'cat' [1]", /"Nuon" on line 1 .*misspelling of "Noun"/],
    ["1 S -> Nuon runs\n1 Noun -> cat", /"Nuon"/],
    ["S -> Noun Verb [1]\nNoun -> it [1]", /"Verb"/],
    ["S -> Noun [0.5] | Verb [0.5]\nNoun -> it [1]", /"Verb"/],
    ["s -> noun_phrase verb_phrase [1]\nnoun_phrase -> it [1]", /"verb_phrase"/],
    ["<s> -> <noun> [1]", /"<noun>"/],
  ])("%j", (text, doubt) => expect(doubtsOf(text)).toEqual([expect.stringMatching(doubt)]));

  test.each([
    "1 S -> a A Noun\n1 A -> a\n0.5 Noun -> noun\n0.5 Noun -> John",
    "S -> NNP VP [1]\nNNP -> U.S. [0.5] | Sam [0.5]\nVP -> runs [1]",
    "S -> ( S ) S [0.25] | ε [0.75]",
  ])("none for %j", (text) => expect(doubtsOf(text)).toEqual([]));

  test("the start is shown, and what it cannot reach is named unless it was chosen", () => {
    const text = "NP -> 'it' [1]\nS -> NP VP [1]\nVP -> 'runs' [1]";
    expect(read("g.pcfg", text)).toMatchObject({
      summary: expect.stringMatching(/start NP$/),
      doubts: [expect.stringMatching(/"NP" cannot reach "S", "VP"; .*--start/)],
    });
    expect(read("g.pcfg", text, { start: "VP" }).doubts).toEqual([]);
  });
});

describe(".gr", () => {
  test("weights are relative, and ROOT is the start", () => {
    const text = "# counts\n1\tS\tS and S\t# S twice\n\n2 S a\n1\tS\n7\tROOT\tS# no blank S";
    const model = modelOf("g.gr", text);
    expect(productionsOf(model)).toEqual([...BRANCHING, "ROOT -> S 1"]);
    expect(model.start[1]).toBe("ROOT");
    expect(read("g.gr", text).notes).toEqual([expect.stringMatching(/rescaled/)]);
  });

  test("# is a symbol where it has rules", () => {
    expect(productionsOf(modelOf("g.gr", "1\tQP\t# QP\n1\t#\tpound"))).toEqual(["QP -> # QP 1", "# -> 1"]);
  });

  test.each([
    ["1\tS\ta\nS\ta", /^2:1: "S" is not a number/],
    ["1", /^1:2: expected a left side/],
  ])("refuses %j", (text, message) => expect(refusal(() => read("g.gr", text))).toMatch(message));
});
