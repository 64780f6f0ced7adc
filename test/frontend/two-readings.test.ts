/** Text with two ordinary readings is refused, and the spelling that the refusal asks for is read. */
import { prove } from "../../api/index.js";
import { describe, expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { detectFormat } from "../../frontend/reading/formats.js";
import { withStackAtoms } from "../../frontend/stacks/atoms.js";
import { build, modelOf, productionsOf, read, refusal, run } from "./support.js";

const withCost = (source, cost) => source.build({ labels: [], outcomes: false, costs: [cost] }).model;

test.each([
  ["bnf", "<a> ::= <a>'s friend | Bob's dog", `<a> ::= <a> "'s" friend | Bob's dog`, /quote marks as text/],
  ["bnf", "<a> ::= 'em <a> | dogs'", `<a> ::= "'em" <a> | dogs'`, /quote marks as text/],
  ["bnf", "<a> ::= <a> 'em | dogs'", `<a> ::= <a> "'em" | dogs'`, /quote marks as text/],
  ["bnf", '<a> ::= <a>" wide | 3" tall', `<a> ::= <a> '"' wide | '3"' tall`, /quote marks as text/],
  ["bnf", "<a> ::= f('|') <a> | x", `<a> ::= f( "|" ) <a> | x`, /quote marks as text/],
  ["bnf", "<a> ::= ' <a> ' | x", `<a> ::= "'" <a> "'" | x`, /quote marks as text/],
  ["bnf", "<a> ::= <a> || <a> | x", '<a> ::= <a> "||" <a> | x', /empty alternative/],
  ["bnf", "<a> ::= x { , <a> }", '<a> ::= x "{" , <a> "}"', /option or a repetition/],
  ["bnf", "<a> ::= x[.<a>]", '<a> ::= x "[." <a> "]"', /option or a repetition/],
  ["bnf", "<a> ::= (<a>+) | x", '<a> ::= (<a> "+") | x', /terminal or an operator/],
  ["bnf", "<a> ::= (x | <a> <a>) y", "<a> ::= ( | ) | [ <a> ) | ( <a> ]", /group of alternatives/],
  ["bnf", '<a> ::= <a>+<a> | "x"', '<a> ::= <a>"+"<a> | "x"', /terminal or an operator/],
  ["bnf", '<a> ::= <a> <a> + | "x"', '<a> ::= <a> <a>+ | "x"', /terminal or an operator/],
  ["bnf", "<a> ::=\n | x\n | <a>", '<a> ::= ""\n | x\n | <a>', /layout, or follow an empty/],
  ["bnf", "<a> ::= x // not <a>", "// not <a>\n<a> ::= x # a leaf", /comment or part of the rule/],
  ["bnf", "<a> ::= x # if <a> | y", '<a> ::= x "#" if <a> | y', /comment or part of the rule/],
  ["bnf", "<a> ::= x\n  ; <a> <a>\n  | y", '<a> ::= x\n  ";" <a> <a>\n  ; | <a>\n  | y', /comment or part of the rule/],
  [
    "bnf",
    "<a> ::= x |\n  #if <a>",
    '<a> ::= x |\n  # an <a> may be conditional\n  "#if" <a>',
    /comment or part of the rule/,
  ],
  ["bnf", "<a> ::= <a><a> | 0 | ... | 9", '<a> ::= <a><a> | 0 | "..." | 9', /stand for more/],
  ["bnf", "<a> ::= <a><a> 0.6 | x 0.4", '<a> ::= <a><a> "0.6" | x 0.4', /terminal or a weight/],
  ["cfg", "doc -> '(' doc+ doc+ ')' | 'x'", "doc -> '(' doc '+' ')' | 'x'", /nonterminal "doc" with signs/],
  ["cfg", "doc -> 'x' doc * | 'x'", "doc -> doc * doc | 'x'", /terminal or an operator/],
  ["cfg", "doc -> ( doc doc )* | x", "doc -> ( doc doc ) | x", /terminal or an operator/],
  ["cfg", "doc -> x { doc }", "doc -> 'x' '{' doc '}'", /option or a repetition/],
  ["cfg", "S -> S S 60%\nS -> a 40%", "S -> S S 0.6\nS -> a 0.4", /terminal or a weight/],
  ["cfg", "S ->\n | S S\n | a", "S -> S S\n | a", /layout, or follow an empty/],
  ["cfg", "E -> x | E # E", "E -> 'x' | E '#' E # E twice", /terminal or start a comment/],
  ["cfg", "%start A\nA -> B\n%start B\nB -> A", "%start A\nA -> B\nB -> A", /"A" or "B"/],
  ["cfg", "S -> 'a' #\n# -> '#'", "S -> 'a' P\nP -> '#'", /comment or a rule of #/],
  ["pcfg", "S -> aSb [0.5] | c [0.5]", "S -> 'aSb' [0.5] | 'c' [0.5]", /nonterminal "S" with text/],
  ["pcfg", "S -> S \u200bS [0.5] | c [0.5]", "S -> S S [0.5] | c [0.5]", /nonterminal "S" with text/],
  ["pcfg", "S -> aA [1]\nA -> b [1]", "S -> a A [1]\nA -> b [1]", /nonterminal "A" with text/],
  ["gr", "1 S A A?\n1 A a", "1 S A A ?\n1 A a", /nonterminal "A" with signs/],
  ["gr", "1 E E # E\n1 E x", "1 E E '#' E\n1 E 'x'", /terminal or start a comment/],
  ["ebnf", 'a = [a] - "x";', "a = [a];", /only where a is one terminal/],
  ["ebnf", 'a = a || a | "x";', 'a = a | "" | a | "x";', /empty alternative/],
  ["ebnf", 'a = a / a | "x";', 'a = a / a / "x";', /terminal or part alternatives/],
  ["ebnf", 'a = "x" { , a };', 'a = "x" { ",", a };', /comma/],
  ["ebnf", 'a = "x" 1*a', 'a = "x" 1*a;', /as in ABNF/],
  ["ebnf", 'a = "x" {a}+', 'a = "x" ({a})+', /one operator or two/],
  ["ebnf", "a ::= 'x' a+?", "a ::= 'x' (a+)?", /one operator or two/],
  ["ebnf", "sum ::= 'x' [+sum]", "sum ::= 'x' ('+' sum)?", /option with "sum"/],
  ["ebnf", "a ::= a a [0.6] | 'x' [0.4]", "a ::= a a [.06x] | 'x'", /characters or a weight/],
  [
    "ebnf",
    's = a b | a | b; a b = "x"; a = "y"; b = "z";',
    's = a b | a, b; a b = "x"; a = "y"; b = "z";',
    /or several/,
  ],
  ["json", '{"<start>": ["<start>?"]}', '{"<start>": [["<start>", "?", {"prob": 0.5}], ""]}', /text or an operator/],
  ["json", '{"S": ["S S", "a"]}', '{"S": ["\\\\S \\\\S", "a"]}', /text or a nonterminal/],
  ["pps", "const p = 1\nx = (2-p)/2p", "const p = 1\nx = (2-p)/2*p + 1/2 p + x/2x", /above the bar or below/],
  ["pps", "const p = 1\nx = 1/2(1+p)", "x = 1/2(1+x)", /above the bar or below/],
  ["ppda", "const p = 1//2\nstart q Z\nq Z -> q [p]", "const p = 1 // 2\nstart q Z\nq Z -> q [p]", /divide or start/],
])("%s: %j", (format, unclear, clear, message) => {
  expect(refusal(() => read(`g.${format}`, unclear))).toMatch(message);
  expect(read(`g.${format}`, clear).doubts ?? []).toEqual([]);
});

test.each([`<a> ::= <a>'|'<a> | 'x'`, '<a> ::= <a> "b | c" <a> | "x"', "<a> ::= <a> 'b|c' <a> | Bob's dog's"])(
  "the quotes of %j are quotes",
  (text) => expect(productionsOf(modelOf("g.bnf", text))).toEqual(["<a> -> <a> <a> 1/2", "<a> -> 1/2"]),
);

describe("readings that differ only in their terminals", () => {
  test.each([
    ["bnf", "<a> ::= x <a> | y ; more to come", false],
    ["bnf", "<a> ::= [-] x", false],
    ["bnf", "<a> ::= <b> x .\n<b> ::= x .", false],
    ["cfg", "S -> x S | epsilon", false],
    ["cfg", "S -> 'x'+", false],
    ["gr", "1 S -> x", false],
    ["bnf", "<a> ::= x | y | ... | z", true],
    ["ebnf", 'a = b - "x"; b = "x" | "y";', true],
  ])("%s: %j", (format, text, hasLength) => {
    const source = read(`g.${format}`, text);
    expect(source.doubts).toEqual([expect.stringMatching(/^on line 1, .* may be /)]);
    expect(source.hasLength).toBe(hasLength);
    expect(refusal(() => withCost(source, "x"))).toMatch(/may be/);
    expect(refusal(() => withCost(source, "terminals"))).toMatch(hasLength ? "accepted" : /may be/);
    expect(refusal(() => withCost(source, source.costs[1]))).toBe("accepted");
  });
});

test.each([
  ["g.pcfg", String.raw`S -> 'a\' "b' S '\'a\' "b"' S [0.5] | [0.5]`, ["S -> S S 1/2", "S -> 1/2"]],
  ["g.cfg", "Grammar with 2 productions (start state = S)\n S -> 'a' # #\n # -> '#'", ["S -> # # 1", "# -> 1"]],
  ["g.cfg", "start -> start\nstart -> 'a'", ["start -> start 1/2", "start -> 1/2"]],
])("%s, as NLTK prints it: %j", (file, text, rules) => expect(productionsOf(modelOf(file, text))).toEqual(rules));

test("a printed grammar has as many rules as its first line says", () => {
  const text = "Grammar with 3 productions (start state = S)\n S -> S S\n S -> 'a'";
  expect(refusal(() => read("g.cfg", text))).toMatch(/promises 3 rules, but 2/);
});

test("a symbol that is also a stack pattern needs quotes or brackets", () => {
  const grammar = read("g.pcfg", "A|B -> A B [1]\nA -> [1]\nB -> [1]");
  const source = withStackAtoms(grammar, { file: "g.pcfg", limits: DEFAULT_LIMITS });
  const outcomes = ["A|B", "'A|B'", "(A|B)"].map((pattern) => refusal(() => build(source, `stack("${pattern}")`)));
  expect(outcomes).toEqual([expect.stringMatching(/a symbol or a pattern/), "accepted", "accepted"]);
});

test("a run that takes no rule pays for no terminal", () => {
  const source = read("g.pcfg", "S -> 'a' 'a' [0.25] | 'a' [0.25]", { weights: "literal" });
  expect(["a", "terminals", "S"].map((cost) => run(withCost(source, cost), 3, { cost }).paid)).toEqual([0.75, 0.75, 1]);
});

describe("as the tools do it", () => {
  test.each([
    ["[u:http://#a##a#]#a#", ["origin -> a 1"]],
    ["[u:#a#,#a#:#a#]", ["origin -> a a 1"]],
    ["[u:http://#origin#]", ["origin -> 1"]],
    ["[#a##a#]", ["origin -> a a 1"]],
  ])("Tracery's %s", (rule, expected) =>
    expect(productionsOf(modelOf("g.json", JSON.stringify({ origin: rule, a: "x" }))).slice(0, 1)).toEqual(expected),
  );

  test.each(["[u:[v:#a#]]", "[u:#a.replace(b,c)#]", "[#a#:x]", "[u:\\#a\\#\\#]"])("Tracery garbles %s", (rule) =>
    expect(refusal(() => read("g.json", JSON.stringify({ origin: rule, a: "x" })))).toMatch(/^1:11: /),
  );

  test.each([
    ["(f(<a>))?", 1],
    ["((<a>)?)?", 1 / 4],
    ["(<a>(<a>)?())?", 3 / 2],
  ])("the Fuzzing Book's %s expands <a> %d times", (rule, mean) => {
    const source = read("g.json", JSON.stringify({ "<start>": [rule], "<a>": ["x"] }), { repeat: Fraction.of(1, 2) });
    expect(run(withCost(source, "<a>"), 9, { cost: "<a>" }).paid).toBe(mean);
  });
});

test.each([
  ["ANTLR", "g4", "/* sums */\ngrammar Sum;\nsum : sum '+' sum | 'x' ;"],
  ["ABNF", "abnf", '; trees\ntree = leaf / "(" tree tree ")"\nleaf = "x"'],
  ["ABNF", "abnf", "word = 1*ALPHA [word]"],
  ["Lark", "lark", '?start: sum\nsum: sum "+" NUMBER -> add'],
  ["nearley", "ne", 'sum -> sum "+" sum {% add %}\n | "x"'],
  ["Graphviz", "dot", 'digraph chain {\na -> b [label="0.5"];\n}'],
])("%s is named, by its extension and by its content", (name, extension, text) => {
  expect(refusal(() => detectFormat(`g.${extension}`, "S -> a"))).toMatch(name);
  for (const file of ["g.txt", "g.cfg", "-"]) expect(refusal(() => detectFormat(file, text))).toMatch(name);
});

test("a word that nonterminals spell can be looked at, but gets no verdict", async () => {
  const glued = { file: "g.pcfg", text: "S -> SS [0.6] | Sam [0.4]" };
  expect((await prove(glued)).notes).toContainEqual(expect.stringContaining('"S S" with a blank missing'));
  await expect(prove(glued, { queries: ["ast"] })).rejects.toThrow('one terminal, or "S S"');
});
