import { describe, expect, it } from "vitest";
import { refusal } from "../frontend/support.js";
import { build, chain, open } from "./support.js";

const failure = (text, options) => refusal(() => build(open(text, options), { costs: ["r"] }));
const X = "x : [0..2];\n";
const twice = (renaming, rest = "") => `module a x : bool; endmodule\nmodule b = ${renaming} endmodule ${rest}`;

describe("a bad model gets its line, its column and the cause", () => {
  it.each([
    [chain(`${X}[] x=0 -> (x'=1)`), '5:1: expected "&" or ";", but found "endmodule"'],
    [chain(`${X}[] x=0 -> 1 : (x=1);`), "4:17: expected a prime, as in (x'=1)"],
    [chain(`${X}[] x=0 && true -> true;`), '4:8: expected an operator or "->", but found "&&"; the operators are'],
    [chain(`${X}[] x%2=0 -> true;`), '4:5: the PRISM language has no "%"'],
    [
      "dtmc module m x : bool;",
      '1:24: expected a variable, a command that starts with "[", or "endmodule", but the file ends',
    ],
    ["dtmc", ":: the model has no module"],
    [chain(`${X}[] y=0 -> true;`), '4:4: there is no variable, constant or formula named "y"'],
    [chain(`${X}[] x -> true;`), "4:4: a guard must be true or false, but this is an int"],
    [chain(`${X}[] x+true=0 -> true;`), '4:5: an operand of "+" must be a number, but this is a truth value'],
    [chain(`${X}[] true -> (x'=x/2);`), "4:17: the new value of x must be an int, but this is a real number"],
    [chain(`${X}[] true -> (x'=0) & (x'=1);`), "4:22: x is assigned twice in one update"],
    [chain(`${X}[] sin(x)=0 -> true;`), '4:4: there is no function "sin"'],
    [chain(`${X}[] mod(x)=0 -> true;`), "4:4: mod takes 2 arguments"],
    [chain(`${X}x : bool;`), "4:1: the name x is declared twice"],
    [chain("x : [2..1];"), "3:1: the range [2..1] of x is empty"],
    [chain("x : [0..1] init 2;"), "3:1: x starts at 2, which is outside its range [0..1]"],
    [chain(`${X}y : [0..x];`), "4:1: the upper bound of y must be constant"],
    [chain("x : [0..N+M];", "const N; const M;"), "5:7: the constants N, M have no value; use --const N=VALUE,M=VALUE"],
    [chain(X, "formula f = g+1; formula g = f;"), "6:9: the formula f is defined in a cycle: f -> g -> f"],
    [chain(X, "const c = x;"), "6:7: the constant c depends on the state"],
    [chain(X, 'label "init" = true;'), '6:7: there is already a label "init"'],
    [chain(X, 'label "(x=1)" = true;'), '6:7: "(x=1)" is not a name'],
    [chain(X, "rewards [go] true : 1; endrewards"), "6:9: no command has the action go"],
    [chain("x : [0..1] init 0;", "init true endinit"), "3:1: x cannot have an initial value"],
    [chain("x : int;", "init x=0 endinit"), "3:1: x needs an initial value"],
    [chain(X, "init x>2 endinit"), "6:7: no state satisfies the condition on initial states"],
    [
      chain(X, "module n [] true -> (x'=0); endmodule"),
      "6:22: x is neither a variable of the module n nor a global one",
    ],
    [twice("c [x=y]"), "2:8: there is no module c to copy"],
    [twice("b [x=y]"), "2:8: the module b is a copy of itself"],
    [twice("a [z=y]"), "2:8: the module b must rename the variable x"],
    [twice("a [x=y, x=z]"), "2:20: x is renamed twice"],
    [twice("a [x=y, f=g]", "formula f = x;"), "2:8: the formula f cannot be renamed"],
  ])("%#: %j", (model, message) => expect(failure(model).slice(0, message.length)).toBe(message));
});

describe("an error that is reached gets the state too", () => {
  const step = "[] x=0 -> (x'=1);\n";
  it.each([
    ["[] x=1 -> (x'=x+2);", "5:12: x becomes 3, which is outside its range [0..2]"],
    ["[] x=1 -> (x'=pow(2,60*x));", "5:12: x becomes 1152921504606846976, which is outside its range [0..2]"],
    ["[] x=1 -> 0.5 : true + 0.4 : true;", "5:1: the probabilities sum to 0.9, not 1"],
    ["[] x=1 -> 2*x : true + -x : true;", "5:1: the probability -1 is negative"],
    ["[] 1/(x-1)>0 -> true;", "5:5: division by zero"],
    ["[] mod(1,1-x)>0 -> true;", "5:4: mod(1, 0) needs a positive divisor"],
    ["[] x=1 -> pow(2,x/2) : true;", "5:11: pow(2, 0.5) is irrational, and ppcert computes exactly"],
    ["[] x=1 -> log(3,2) : true;", "5:11: log(3, 2) is irrational, and ppcert computes exactly"],
    [
      "[] pow(2,-x)>0 -> true;",
      "5:4: a power of two ints needs an exponent that is not negative; write the base as 2.0",
    ],
  ])("%s", (command, message) => expect(failure(chain(X + step + command))).toBe(`${message}, in the state (x=1)`));

  it("a negative reward", () => {
    expect(failure(chain(X + step, 'rewards "r" true : -x; endrewards'))).toBe(
      '7:1: a reward may not be negative, but "r" pays -1, in the state (x=1)',
    );
  });

  it("two commands that fire together and write one global", () => {
    const model = "global g : bool; module a [go] true -> (g'=true); endmodule module b = a [u=v] endmodule";
    expect(failure(model)).toBe("1:41: g is assigned twice in one step, in the state (g=false)");
  });
});

describe("what is out of scope is refused by name", () => {
  it.each([
    ["pta module m endmodule", "pta"],
    ["pomdp module m endmodule", "pomdp"],
    ["module m x : clock; endmodule", "clocks"],
    ["module m endmodule system m endsystem", "system ... endsystem"],
    [chain(`${X}[] true -> [0.1,0.2] : true;`), "intervals"],
  ])("%s", (model, name) => expect(failure(model)).toMatch(new RegExp(`${name}.* not supported`)));
});

describe("--const", () => {
  const model = chain(X, "const int n; const bool b; const fixed = 1;");
  it.each([
    [{ constants: { n: "0.5" } }, "the constant n is an int, but --const gives 0.5"],
    [{ constants: { b: "1" } }, "the constant b is true or false, but --const gives 1"],
    [{ constants: { n: "1" }, booleans: new Set(["n"]) }, "the constant n is a number, but --const gives true"],
    [{ constants: { fixed: "0.5" } }, "the constant fixed is an int, but --const gives 0.5"],
    [{ constants: { m: "2" } }, 'its constants without a value are "n", "b"'],
  ])("%j", (options, message) => expect(failure(model, options)).toContain(message));
});

describe("limits", () => {
  it("on states, from both sides", () => {
    const walk = chain("x : [1..100]; [] x<100 -> (x'=x+1);");
    expect(failure(walk, { limits: { states: 100 } })).toBe("accepted");
    expect(failure(walk, { limits: { states: 99 } })).toContain("--max-states");
    expect(failure(chain("x : [0..1000000000];", "init true endinit"), { limits: { states: 99 } })).toContain(
      "--max-states",
    );
  });

  it("on digits", () => {
    expect(failure(chain("x : int init 2; [] true -> (x'=x*x);"))).toContain("--max-digits");
    expect(failure(chain("x : [0..pow(9, pow(9, 9))];"))).toContain("--max-digits");
  });

  it("on nesting, which a long chain does not count against", () => {
    expect(failure(chain(`${X}[] ${"(".repeat(300)}true${")".repeat(300)} -> true;`))).toContain("--max-nesting");
    expect(failure(chain(`${X}[] ${"x=1|".repeat(1000)}false -> true;`))).toBe("accepted");
  });

  it("on formulas that double at each level", () => {
    const formulas = Array.from({ length: 60 }, (_, i) => `formula f${i + 1} = f${i} - f${i};`).join(" ");
    expect(failure(chain(X, `formula f0 = x; ${formulas}`))).toContain("too large once its formulas are written out");
  });
});
