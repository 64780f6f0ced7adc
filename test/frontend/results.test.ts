import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { readResults } from "../../frontend/results/index.js";
import { refusal } from "./support.js";

const results = (text) => readResults(text, { file: "results", limits: DEFAULT_LIMITS });
const show = ({ kind, value, lower, upper, holds }) => (kind === "interval" ? `${lower}..${upper}` : (value ?? holds));
const claims = (text) => results(text).map(({ query = "own", claimed }) => `${query} is ${show(claimed)}`);

const [P, T] = ['P=? [F "a" | "b"]', "T=? [F terminated]"];
const QUOTED = `"${P.replaceAll('"', '""')}"`;

describe("tables", () => {
  test.each([
    `query,value\n${QUOTED},0.250\n${T},1.828`,
    `${P},0.250\n${T},1.828`,
    `Value;Query;Source\n0,250;${QUOTED};a, b\n1,828;${T};\n;;`,
    `sep=|\n"query"|"value"\n${QUOTED}|25.0 %\n${T}|1.828`,
    `Table 2, as published\n\n,#, QUERY , Claimed value\n,1, ${P} ,"0,250"\n,,,\n# checked\n,2,${T},"1,828"`,
    `.250\t${P.replace('"a"', "“a”")}\n1.828\t${T}`,
    `[{"query": ${JSON.stringify(P)}, "value": 0.250}, {"Value": "1.828", "Query": "${T}"}]`,
    `// exported\n{"tool": "x", "results": [["query", "value"], [${JSON.stringify(P)}, 0.250], ["${T}", 1.828]]}`,
    `{${JSON.stringify(P)}: 0.250, "${T}": {"value": 1.828}}`,
    `{"query": ${JSON.stringify(P)}, "value": 0.250}\n{"query": "${T}", "value": 1.828}\n`,
    `${P} = 0.250\n${T}: 1.828`,
  ])("reads %j", (text) => expect(claims(text)).toEqual([`${P} is 0.250`, `${T} is 1.828`]));

  test.each([
    "upper,query,lower\n3/5,x=?,0.5",
    "x;0,5;3/5",
    "x = [0.5, 3/5]",
    '{"x": [0.5, "3/5"]}',
    '{"results": [{"query": "x=?", "verdict": "bounded", "lower": "0.5", "upper": "3/5"}]}',
  ])("reads the interval in %j", (text) => expect(claims(text)).toEqual(["x=? is 0.5..3/5"]));

  test.each([
    ["1.50E-03", "1.50e-03"],
    ["1.5 × 10^−3", "1.5e-3"],
    ["5%", "0.05"],
    ["100%", "1.00"],
    ["1,572,862", "1572862"],
    ["1.572.862,5", "1572862.5"],
    ["1\u202f234", "1234"],
    ["Infinity", "inf"],
    ["≈ 0.61…", "0.61"],
    ["0.5 ± 0.01", "0.49..0.51"],
    ["[-0.1, ∞]", "0..inf"],
  ])("reads the value %s", (value, expected) =>
    expect(claims(`query\tvalue\nx\t${value}`)).toEqual([`x=? is ${expected}`]),
  );

  test("reads truth values and names", () => {
    expect(claims("past,TRUE\nx>=1,false")).toEqual(["past is true", "x>=1 is false"]);
    expect(claims('# solver\nx=0.10, y = 2e-3;\n"a b" = inf')).toEqual([
      "x=? is 0.10",
      "y=? is 2e-3",
      '"a b"=? is inf',
    ]);
    expect(claims('{"x": Infinity}')).toEqual(["x=? is inf"]);
  });

  test("keeps the line and the text printed", () => {
    expect(results("sep=;\nquery;value\n\nx;58,6%")).toMatchObject([{ place: { line: 4 }, printed: "58,6%" }]);
  });

  test.each([
    ["", /no results/],
    ["query,value", /no results/],
    ["query,value\nx,0,586", /^2:1: .*more cells than the header/],
    ["x,0,586", /^1:1: .*decimal comma/],
    ['query,value\nx,"1,234"', /^2:1: .*two ways/],
    ["query;value\nx;1.234\ny;0,5", /^2:1: .*two ways/],
    ["query,value\nx,\n", /^2:1: there is no value for "x"/],
    ["query,value\nx,n/a", /^2:1: "n\/a" is not a number/],
    ["query,value,value\nx,1,2", /two columns/],
    ["x=?,1\nquery,value\ny,1", /above the header/],
    ["query,lower,upper\nx,0.6,0.5", /lower end 0.6 is above/],
    ['query,value\n"x,1\ny,2', /^2:: a quote is not closed/],
    ["x=1\noops", /^2:1: expected a name and its value/],
    ['[\n{"query": "x" "value": 1}]', /^2:15: .*comma expected/],
    ["[1]", /expected a list of rows/],
  ])("refuses %j", (text, message) => expect(refusal(() => results(text))).toMatch(message));
});
