/** Nothing in a table or a property is passed over, or taken for something else, without a word. */
import { describe, expect, test } from "vitest";
import { audit, prove } from "../../api/index.js";
import * as jani from "../jani/support.js";

/** It reaches x=1 with probability 1/(MAX+2), and pays `id` in its one step. */
const coin = (constants: string) => ({
  file: "coin.pm",
  text: `dtmc ${constants}
    module coin x : [0..2]; past : bool; [] x=0 -> 1/(MAX+2) : (x'=1) + 1-1/(MAX+2) : (x'=2); endmodule
    rewards x=0 : id; endrewards`,
});
const COIN = coin("const int MAX = 2; const int id = 1;");

async function valuesOf(model, options) {
  const { results, problems } = await prove(model, options);
  if (problems?.[0]) throw new Error(problems[0].message);
  return results.map(({ verdict, lower, upper }) => (verdict === "bounded" && lower === upper ? lower : verdict));
}

async function verdictsOn(model, text: string) {
  const { results, problems } = await audit(model, { text });
  if (problems?.[0]) throw new Error(problems[0].message);
  return results.map(({ verdict }) => verdict);
}

describe("a table of results", () => {
  test("gives the constant MAX", async () => {
    const table = "query,MAX,value\nP=? [F x=1],3,1/5\nP=? [F x=1],6,1/5";
    expect(await verdictsOn(coin("const int MAX; const int id = 1;"), table)).toEqual(["proved", "refuted"]);
  });

  test.each([
    ["id,query,value\n1,R=? [F x>0],1\n2,R=? [F x>0],2", /column "id" may give the model's constant/],
    ["QUERY,MAX,VALUE\nP=? [F x=1],3,1/5", /column "MAX" may give the model's constant/],
    ["note,query,value\nfirst,P=? [F x=1],1/4\n#2,P=? [F x=1],0.9", /a comment, or a result/],
    ["query,value\nP=? [F x=1],90% ± 2", /write "%" after both/],
    ['[["query", "value"], ["P=? [F x=1]", 0.25, 0.9]]', /more cells than the header/],
  ])("refuses %j", (table, message) => expect(verdictsOn(COIN, table)).rejects.toThrow(message));

  test.each([
    ['note,query,value\n"#2",P=? [F x=1],0.9', "refuted"],
    ["query,value\n# P=? [F x=1],0.9\nP=? [F x=1],1/4", "proved"],
    ["query,value\nP=? [F x=1],90% ± 2%", "refuted"],
    ["QUERY,MIN,MAX\nP=? [F x=1],0.3,1", "refuted"],
    ["P>0.2 [F x=1]: true # took 3 s", "proved"],
  ])("reads %j", async (table, verdict) => expect(await verdictsOn(COIN, table)).toEqual([verdict]));
});

describe("a property", () => {
  test("in quotes is not the variable of that name", async () => {
    const props = { file: "p.props", text: '"x": P=? [F x=1]; "x"+1; "x">0.1; x+1' };
    expect(await valuesOf(COIN, { props })).toEqual(["0.25", "1.25", "proved", "1"]);
  });

  test("that is a variable named past is not about termination", async () => {
    await expect(valuesOf(COIN, { queries: ["past"] })).rejects.toThrow(/write \(past\)/);
    expect(await valuesOf(COIN, { queries: ["(past)", "!past"] })).toEqual(["refuted", "proved"]);
  });

  const flip = jani.model(
    [jani.declare("b", "bool", false)],
    [jani.automaton("m", [jani.edge(true, [jani.to(1, [jani.set("b", true)])])])],
  );

  test("of JANI does not sum to 0 over a time that Storm counts in steps", async () => {
    const over = (moment: string) => jani.answer(flip, jani.expected(1, [moment], { reach: "b" }));
    await expect(over("time")).rejects.toThrow(/as in Storm/);
    expect(await over("steps")).toBe("1");
  });

  test("of JANI that is a boolean variable has a truth value", async () => {
    expect(await jani.answer(flip, jani.filter("b"))).toBe("refuted");
    expect(await jani.answer(flip, jani.filter("b", "count", true))).toBe("1");
    await expect(jani.answer(flip, jani.filter("b", "sum", true))).rejects.toThrow(/needs numbers/);
  });
});

describe("a table of transitions", () => {
  const ask = (text: string, query: string) => valuesOf({ file: "t.csv", text }, { queries: [query] });

  test.each([
    ["from to\n 70 a b\n 30 a c", "count from to\n 70 a b\n 30 a c", 'P=? [F "b"]', "0.7", /count the edges/],
    ["No.,from,to\n7,a,b\n3,a,c", "No.,from,to\n7,a,b\n3,a,c\n9,a,c", 'P=? [F "b"]', "1/3", /count the edges/],
    ["Rates\nfrom,to,value\na,b,2", "Rates\nfrom,to,rate\na,b,2", 'T=? [F "b"]', "0.5", /speaks of rates/],
    ["# rates\n,a,b\na,0,2\nb,4,0", "# rates\n,a,b\na,-2,2\nb,4,-4", 'T=? [F "b"]', "0.5", /speaks of rates/],
    [
      "from,to,rate,cost\na,a,-2,7\na,b,2,1",
      "from,to,rate,cost\na,a,-2,0\na,b,2,1",
      'R=? [F "b"]',
      "1",
      /diagonal entry is no transition/,
    ],
  ])("refuses %j", async (unclear, clear, query, value, message) => {
    await expect(ask(unclear, query)).rejects.toThrow(message);
    expect(await ask(clear, query)).toEqual([value]);
  });
});
