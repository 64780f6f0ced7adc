/** Variables that look like a walk, a sum or a cost, and are none. */
import { expect, test } from "vitest";
import { prove } from "../../api/index.js";
import { expectProved, pgcl, pray } from "./support/answers.js";

const limits = { states: 400 };
const geometric = (declarations, body, after = "") =>
  pgcl(`${declarations}; var go := true; while (go) { { go := false } [1/2] { ${body} } } ${after}`);

test("a result is not added to what its callee has left of a walk", async () => {
  // Both ways through f give 0.
  const program = pray(`
    int g(int n) { while flip(1//2) n++; if (n == 1) label "one"; return 0; }
    int f(int n) { if flip(1//2) return n; return g(0); }
    { int x = 0; while flip(1//2) { x = f(x); x++; x--; if (x > 0) label "positive"; } g(x); }`);
  await expectProved(program, { 'P<0.01 [F "positive"]': "proved" }, { limits });
});

test("a sum keeps its fraction where a remainder can see it", async () => {
  // An even count k has the chance 2^-(k+1), in all 2/3, and these counts have the mean 2/3.
  const halves = geometric("var x := 0", "x := x + 1/2", 'if (x % 1 = 0) { label "whole" }');
  await expectProved(halves, { 'E=? [x given F "whole"]': "1/3" }, { limits });
  const natural = geometric("nat x := 3", "x := x + 1/2");
  await expect(prove(natural, { limits, queries: ["E=? [x]"] })).rejects.toThrow("x would get a fraction");
});

test("a part gives no lower bound on a value that may be negative beyond it", async () => {
  // The mean is minus infinity, and the likely runs all end with 1.
  const lottery = (type, last) =>
    geometric(`var n := 0; ${type} y := 1`, "n := n + 1; y := 2 * y", `if (n > 60) { y := ${last} } else { y := 1 }`);
  for (const query of ["E>=0.9 [y]", "E>=0.9 [y given F terminated]"])
    await expect(prove(lottery("var", "0 - y * y"), { limits, queries: [query] })).rejects.toThrow("may be negative");
  await expectProved(lottery("var", "y * y"), { "E>=0.9 [y]": "proved" }, { limits });
  await expectProved(lottery("nat", "y * y - 1"), { "E>=0.9 [y]": "proved" }, { limits });
});
