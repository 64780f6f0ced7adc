/** Short models that would take much memory or time. */
import { expect, test } from "vitest";
import { formula, read, refusal } from "../frontend/support.js";

const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const states = (source) => source.build({ labels: [], outcomes: false }).summary;
/** f15 has some 100,000 nodes once it is written out. */
const DOUBLING = `formula f0=x;\n${lines(15, (i) => `formula f${i + 1}=mod(f${i}-f${i}*x,7);`)}`;

test("states with many variables are refused long before there are too many", () => {
  const [variables, step] = [lines(500, (i) => `y${i}:int;`), "[] true -> (x'=x+1);"];
  const text = `dtmc module m x:[0..200000];\n${variables}\n${step} endmodule`;
  expect(refusal(() => states(read("m.pm", text)))).toMatch(/so many variables.*--max-states/);
});

test("a long chain of formulas keeps its meaning", () => {
  const chain = lines(3000, (i) => `formula f${i + 1}=f${i}+1;`);
  const text = `dtmc formula f0=x;\n${chain}\nmodule m x:[0..9]; [] f3000<3004 -> (x'=x+1); endmodule`;
  expect(states(read("m.pm", text))).toBe("5 states, 5 transitions");
});

test("a copy of a copy, sixty deep, is read", () => {
  const copies = lines(60, (i) => `module m${i + 1}=m${i}[x${i}=x${i + 1}] endmodule`);
  expect(read("m.pm", `dtmc module m0 x0:bool; [] x0 -> true; endmodule\n${copies}`).summary).toMatch(/61 variables/);
});

test("a deadlock is ruled out by the first of 2^40 combinations", () => {
  const modules = lines(40, (i) => `module m${i} x${i}:bool; [a] true -> true; [a] true -> true; endmodule`);
  const moves = formula('!"deadlock"');
  const { summary } = read("m.pm", `dtmc ${modules}`).build({ labels: [moves], settled: [[moves]], outcomes: false });
  expect(summary).toMatch(/^1 state/);
});

test.each([
  ["working out the formulas", `formula f0=x;\n${lines(4000, (i) => `formula f${i + 1}=f${i}+1;`)}`, "true"],
  ["compiling the model", DOUBLING, "f15>=0"],
  ["building the model", DOUBLING, "f15>=0"],
])("the time can run out while %s, with few states", (activity, formulas, guard) => {
  const tick = (now) => {
    if (now.startsWith(activity)) throw new Error("time is up");
  };
  const text = `dtmc ${formulas}\nmodule m x:[0..500]; [] x<500 & ${guard} -> (x'=x+1); endmodule`;
  expect(() => states(read("m.pm", text, { tick }))).toThrow("time is up");
});
