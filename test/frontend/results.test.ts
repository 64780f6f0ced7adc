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
    ["≈ 0.61", "0.61"],
    ["0.7 ± 0", "0.7..0.7"],
    ["50% ± 1%", "0.49..0.51"],
    ["[0.33..., 0.66…]", "0.33..0.67"],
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

  test.each([
    "query,N,p,value,note: time\nx,2,0.5,1,17",
    ",p,query,value,N\n0,0.5,x,1,2",
    "# N,p,query,value\n2,0.5,x,1",
    "N;p;query;value\n2;0,5;x;0,25",
    'query,value,constants\nx,1,"N=2, p=0.5"',
    "Property,N,p,Expected cost\nx,2,0.5,1",
    "N,p,value\n2,0.5,1",
    "Type: summary\nN,p,query,value,source\n2,0.5,x,1,Table 3",
    "N,p,Result\n2,0.5,1",
    '"P=? [ F ""a"" ]"\nN,p,Result\n2,0.5,1',
    '[{"query": "x", "value": 1, "constants": {"N": "2"}, "p": 0.5}]',
    '{"N": 2, "p": 0.1, "results": [{"query": "x", "value": 1, "p": 0.5}]}',
  ])("takes the constants from %j", (text) =>
    expect(results(text).map(({ origin }) => origin.constants)).toEqual([{ N: "2", p: "0.5" }]),
  );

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
    ["Table 2 (N=4)\nquery,value\nx,1", /^1:1: this title gives a value/],
    ["x,0.5\nquery,value\ny,1", /above the header/],
    ["query,value\nx,0.5 ± 5%", /absolute or relative/],
    ['query,value\nx,"(0.5, 0.5)"', /empty/],
    ["query,value,engine\nx,1,sparse", /^2:1: the column "engine" gives neither/],
    [",query,value\n2,x,1\n4,x,0.5", /a column without a heading/],
    ["query,N,N,value\nx,1,2,1", /two columns are named "N"/],
    ["0.1,0.2\n0.9,0.8", /numbers only/],
    ['{"engine": "sparse", "results": [["x", 1]]}', /"engine" gives neither/],
    ["Total time: 0.9 s.\nProperty Up:\npoint estimate: 1.0,\nvar: 0.0", /unknown kind of log/],
    ["states = 201\ntime = 0.3s\nx = 0.5", /unknown kind of log/],
    ["x=1\noops", /^2:1: expected a name and its value/],
    ['[\n{"query": "x" "value": 1}]', /^2:15: .*comma expected/],
    ["[1]", /expected a list of rows/],
  ])("refuses %j", (text, message) => expect(refusal(() => results(text))).toMatch(message));
});
