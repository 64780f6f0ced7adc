import { describe, expect, it } from "vitest";
import { STEP_COST } from "../../common/names.js";
import { build, chain, costsOf, nameOf, open, rows, rowsOf, statesWhere } from "./support.js";

describe("commands", () => {
  it("start a variable at its lower bound or at false, and read old values in an update", () => {
    const model = chain("x : [-3..3]; y : [-3..3] init 2; b : bool; [] !b -> (x'=y) & (y'=x) & (b'=true);");
    expect(rows(model)).toEqual({ "-3,2,false": "1:2,-3,true", "2,-3,true": "1:2,-3,true" });
  });

  const OVERLAP = "module m s : [0..2]; [] s=0 -> 0.1 : (s'=1) + 0.9 : (s'=2); [a] s=0 -> (s'=1); endmodule";
  it("are taken with equal chance in a dtmc, and rules with one target are joined", () => {
    expect(rows(`dtmc ${OVERLAP}`)["0"]).toBe("11/20:1 + 9/20:2");
  });

  it("have their columns in their names if they share a line and an action", () => {
    const { wording } = build(open("module m x:[0..2];\n[] x=0 -> (x'=1); [] x=0 -> (x'=2); endmodule"));
    expect(["0", "1"].map((choice) => wording.choice("chain", "0", choice))).toEqual(["[] m:2:1", "[] m:2:19"]);
  });

  it("are choices in an mdp, which is what a file without a keyword is", () => {
    const built = build(open(OVERLAP));
    expect(rowsOf(built)["0"]).toBe("1/10:1 + 9/10:2 | 1:1");
    expect(["0", "1"].map((choice) => built.wording.choice("chain", "0", choice))).toEqual(["[] m:1", "[a] m:1"]);
    expect(built.summary).toBe("3 states, 4 choices, 5 transitions");
  });

  it("race in a ctmc, where a rate of 0 enables nothing", () => {
    const source = open(
      "ctmc module m s : [0..2]; [] s=0 -> 3 : (s'=1) + 1 : true; [] true -> 1-s : (s'=1); endmodule",
    );
    const built = build(source);
    expect(rowsOf(built)).toEqual({ 0: "4/5:1 + 1/5:0", 1: "1:1" });
    expect(costsOf(built, STEP_COST)["0"]).toBe("1/5");
    expect(statesWhere(source, '"deadlock"')).toEqual(["1"]);
  });

  it("fire together on a shared action, in every combination, and block each other", () => {
    const model = `mdp
      module a x : [0..2]; [go] x=0 -> 1/3 : (x'=1) + 2/3 : (x'=2); [go] x=0 -> true; endmodule
      module b y : [0..1]; [go] y=0 -> 1/4 : (y'=1) + 3/4 : true; endmodule`;
    const table = rows(model);
    expect(table["0,0"]).toBe("1/12:1,1 + 1/4:1,0 + 1/6:2,1 + 1/2:2,0 | 1/4:0,1 + 3/4:0,0");
    expect(table["0,1"]).toBe("1:0,1");
  });

  it("never evaluate an update of probability 0", () => {
    expect(rows(chain("x : [0..1]; [] true -> x : (x'=9) + 1-x : true;"))).toEqual({ 0: "1:0" });
  });

  it("rescale a sum within 1e-5 of 1, with a note", () => {
    const built = build(open(chain("x : [0..2];\n[] true -> 0.333333 : (x'=1) + 0.666666 : (x'=2);")));
    expect(rowsOf(built)["0"]).toBe("1/3:1 + 2/3:2");
    expect(built.notes).toEqual(["the probabilities on line 4 sum to 0.999999, and were rescaled to sum to 1"]);
  });

  it("count the states where nothing is enabled", () => {
    const { notes } = build(open(chain("x : [0..2]; [] x=0 -> 0.5 : (x'=1) + 0.5 : (x'=2);")));
    expect(notes[0]).toContain("nothing is enabled in 2 states, such as (x=1)");
  });
});

describe("renaming", () => {
  it("is simultaneous, and reaches into formulas, constants and actions", () => {
    const model = `mdp const A = 1; const B = 2; formula behind = x <= y;
      module p x : [0..A]; [a] behind & x<A -> (x'=A); endmodule
      module q = p [x=y, y=x, A=B, a=b] endmodule`;
    expect(rows(model)).toEqual({ "0,0": "1:1,0 | 1:0,2", "1,0": "1:1,2", "0,2": "1:1,2", "1,2": "1:1,2" });
  });

  it("covers functions, also in formulas, but not the operator ^", () => {
    const model = `dtmc formula low = min(1, 3);
      module p x : [0..20]; [go] x=0 -> (x'=low + func(pow, 3, 2) + 2^2); endmodule
      module q = p [x=y, min=max, pow=mod] endmodule`;
    expect(rows(model)["0,0"]).toBe("1:14,8");
  });

  it("copies a copy", () => {
    const model =
      "module p x : bool; [] !x -> (x'=true); endmodule module q = p [x=y] endmodule module r = q [y=z] endmodule";
    expect(Object.keys(rows(model))).toHaveLength(8);
  });
});

describe("variables", () => {
  it("stay exact past 2^53", () => {
    const table = rows(chain("n : [0..40]; x : int init 1; [] n<40 -> (x'=3*x) & (n'=n+1);"));
    expect(Object.keys(table).at(-1)).toBe(`40,${3n ** 40n}`);
  });

  it("span several words", () => {
    const top = 2 ** 29;
    const model = chain(`x : [-${top}..${top}]; y : [5..5]; z : [0..${top}]; w : [0..4*${top}];
      [] z=0 -> (x'=${top}) & (z'=${top}) & (w'=4*${top});`);
    expect(Object.keys(rows(model))).toEqual([`-${top},5,0,0`, `${top},5,${top},${4 * top}`]);
  });

  it("are all told apart in a model with many states", () => {
    const built = build(open(chain("x : [0..299]; y : [0..299]; [] x<299 -> (x'=x+1); [] y<299 -> (y'=y+1);")));
    expect(built.summary).toBe(`90000 states, ${2 * 299 * 300 + 1} transitions`);
  });
});

describe("init ... endinit", () => {
  const startsOf = (model) => {
    const built = build(open(model));
    return (built.starts ?? [["chain", "0"]]).map(([, state]) => nameOf(built, state)).sort();
  };

  it("gives every state that satisfies it", () => {
    expect(startsOf(chain("x : [0..3]; b : bool;", "init x/2 > 0.7 endinit"))).toEqual([
      "2,false",
      "2,true",
      "3,false",
      "3,true",
    ]);
  });

  it("finds few states in a huge product", () => {
    const names = Array.from({ length: 60 }, (_, i) => `x${i}`);
    const bits = names.map((name) => `${name} : [0..1];`).join(" ");
    expect(startsOf(chain(bits, `init ${names.join("+")} = 1 endinit`))).toHaveLength(60);
    const wide = "x : [0..1000000000]; y : [0..1000000000];";
    expect(startsOf(chain(wide, "init x = y+1 & y = 123456 endinit"))).toEqual(["123457,123456"]);
  });

  it('is the label "init"', () => {
    expect(statesWhere(open(chain("x : [0..2]; [] true -> (x'=2);", "init x<2 endinit")), '"init"')).toEqual([
      "0",
      "1",
    ]);
  });
});

describe("rewards", () => {
  const body = `module m s : [0..1]; [a] s=0 -> RATE (s'=1); [] s=0 -> (s'=1); endmodule
    rewards s=0 : 1/2; true : 1; [a] true : 6; [a] s=0 : 2; [] true : 4; endrewards
    rewards "flat" [a] true : 1; [] true : 1; endrewards`;
  const built = (type, rate = "") => build(open(`${type} ${body.replace("RATE", rate)}`), { costs: ["flat", "#1"] });

  it("add up, and an action's is weighted by its chance; a deadlock takes no action", () => {
    expect(costsOf(built("dtmc"), "#1")).toEqual({ 0: "15/2", 1: "1" });
    expect(costsOf(built("mdp"), "#1")).toEqual({ 0: "11/2 | 19/2", 1: "1" });
  });

  it("of a state are paid for each unit of time in a ctmc", () => {
    expect(costsOf(built("ctmc", "3 :"), "#1")["0"]).toBe("59/8");
  });

  it("are marked where they are a mean of different amounts", () => {
    expect([built("dtmc").averaged, built("mdp").averaged]).toEqual([["#1"], []]);
  });
});

describe("a request", () => {
  const walk = chain("x : [0..3]; [] x<3 -> (x'=x+1);", 'const k; label "k" = x=k; rewards "r" true : k; endrewards');

  it("needs only the constants of what it asks", () => {
    expect(build(open(walk)).finite.labels.size).toBe(0);
    expect(() => build(open(walk), { labels: ['"k"'] })).toThrow("--const k=VALUE");
    expect(() => build(open(walk), { costs: ["r"] })).toThrow("--const k=VALUE");
  });

  it("stops where some formula of every group holds", () => {
    const labels = ["x=0", "x=1", "x>0"];
    expect(rowsOf(build(open(walk), { labels, settled: [["x=0", "x=1"], ["x>0"]] }))).toEqual({ 0: "1:1", 1: "" });
  });

  it("gives one model, whatever the order of its labels", () => {
    const [a, b] = [
      ["x/3>0.1", "x/7<0.2"],
      ["x/7<0.2", "x/3>0.1"],
    ].map((labels) => build(open(walk), { labels }).model);
    expect(JSON.stringify(a)).toBe(JSON.stringify(b));
  });

  it("can be stopped by the clock", () => {
    const tick = (activity) => {
      throw new Error(activity);
    };
    expect(() => build(open(chain("x : int; [] true -> (x'=x+1);"), { tick }))).toThrow("building the model");
  });
});
