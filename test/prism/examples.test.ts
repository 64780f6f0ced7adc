import { expect, test } from "vitest";
import { audit, prove } from "../../api/index.js";
import { toNumber } from "../frontend/support.js";

/** The hours from k copies down to k - 1 solve t = 1 + repair (t above + t) + (1 - k loss - repair) t. */
function yearsUntilLoss(copies) {
  let [above, total] = [0, 0];
  for (let k = copies; k > 0; k--) total += above = (1 + 0.9 * above) / (k * 0.005);
  return total / (365 * 24);
}

function expectAround({ lower, upper }, value) {
  expect(toNumber(lower) / value).toBeCloseTo(1, 5);
  expect(toNumber(upper) / value).toBeCloseTo(1, 5);
}

test("PRISM's log of the replicas is refuted, with the value of the closed form", async () => {
  const [result] = (await audit("examples/replicas.pm", "examples/replicas.log")).results;
  expect(result.verdict).toBe("refuted");
  expectAround(result, yearsUntilLoss(5));
});

test("the worst scheduler of the channel is never loud", async () => {
  const { results } = await prove("examples/channel.nm", { props: "examples/channel.props" });
  expectAround(results[0], (1 - 0.4 ** 3) ** 2);
  expectAround(results[2], 2 * (1 + 0.4 + 0.4 ** 2));
  expect(results[2].verdict).toBe("proved");
});

test("a ctmc's steps are time", async () => {
  const text = "ctmc module m n : [0..3] init 3; [] n>0 -> 2*n : (n'=n-1); [] true -> 7 : true; endmodule";
  const { results } = await prove({ text, file: "decay.sm" }, { queries: ["T=? [F n=0]"] });
  expectAround(results[0], 1 / 6 + 1 / 4 + 1 / 2);
});

test("updates that lead to one state all count in a temporal formula", async () => {
  const text = `dtmc module m x : [0..2];
    [] x<2 -> 0.1 : (x'=x+1) + 0.2 : (x'=x+1) + 0.7 : true; [a] x<2 -> (x'=x+1); endmodule`;
  const { results } = await prove({ text, file: "m.pm" }, { queries: ["P=? [X X x=2]"] });
  expectAround(results[0], 0.65 ** 2);
});

test.each(['Var{"r"}=? [F s>0]', "R=? [F s>0 given F s=1]", 'P=? [F{"r"}<=1 s>0]'])(
  "%s is refused where the reward is a mean over actions",
  async (query) => {
    const text = `dtmc module m s : [0..2]; [a] s=0 -> (s'=1); [b] s=0 -> (s'=2); endmodule
      rewards "r" [a] true : 2; endrewards`;
    await expect(prove({ text, file: "m.pm" }, { queries: [query] })).rejects.toThrow(/mean|differ|averag/);
  },
);
