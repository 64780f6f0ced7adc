import { describe, expect, test } from "vitest";
import { NotAProof } from "../../api/check/verifier.js";
import { exportCertificate } from "../../api/export/index.js";
import { prove } from "../../api/prove/index.js";

const MACHINE = "test/fixtures/time/machine.nm";
const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1).join(" "));
const inputOf = async (model, options) => ({ text: JSON.stringify((await prove(model, options)).certificate) });

async function named(model, properties) {
  const props = { file: "m.props", text: properties };
  const { files } = await exportCertificate(await inputOf(model, { props }), "coq", { model, props });
  return files.get("Certificate.v");
}
const propertiesIn = (text) => found(text, /^Theorem (?!claim_\d)([\w']+) : (\w+) .* ([<>=]+ \S.*)%Q\.$/gm).sort();

describe("with its source, the Coq export", () => {
  test("gives each state's values, and keeps the names of labels, costs and actions", async () => {
    const text = await named(
      {
        file: "m.nm",
        text: `mdp module m x : [-1..1] init -1; on : bool;
          [up] x<1 -> (x'=x+1) & (on'=!on); [stay] x=0 -> true; [] x=1 -> true; endmodule
          label "top" = x=1; rewards "effort" [up] true : 2; endrewards`,
      },
      'R{"effort"}min=? [F "top"]',
    );
    const values = found(text, /\(1, (\d)\), \{\| var_x := \(?(-?\d)\)?%Z; var_on := (\w+) \|\}/g);
    const headOf = Object.fromEntries(values.map((row) => [row.slice(2), row[0]]));
    expect(Object.keys(headOf).sort()).toEqual(["-1 false", "0 true", "1 false"]);
    expect(text).toContain(`Definition label_top : list head :=\n  [(1, ${headOf["1 false"]})].`);
    expect(text).toContain(`Process (1, ${headOf["-1 false"]})`);
    expect(found(text, /\(\(1, (\d)\), \d, (action_[a-z]+)\)/g).sort()).toEqual(
      [`${headOf["-1 false"]} action_up`, `${headOf["0 true"]} action_up`, `${headOf["0 true"]} action_stay`].sort(),
    );
    expect(text).toContain("(Reaching label_top []) (Billed 1 cost_effort) >= 4%Q");
  });

  // Selling earns 38/4 in the long run, and the least is 72/11.
  test("gives a property's bare name only to a theorem that says it", async () => {
    const text = await named(MACHINE, '"good": Rmax>=9 [S]; "wrong": Rmin>=7 [S];');
    const theorems = propertiesIn(text);
    expect(theorems).toContain("good exists >= 9");
    expect(theorems.filter((one) => one.startsWith("wrong"))).toEqual([
      "wrong_lower forall >= (72 # 11)",
      "wrong_upper exists <= (72 # 11)",
    ]);
  });

  test("names both bounds of an optimum, also in a later part", async () => {
    const text = await named(MACHINE, '"ever": Pmax=? [F "broken"]; "least": Rmin=? [S]; "most": Rmax=? [S];');
    expect(propertiesIn(text)).toEqual([
      "ever_lower exists >= 1",
      "ever_upper forall <= 1",
      "least_lower forall >= (72 # 11)",
      "least_upper exists <= (72 # 11)",
      "most_lower exists >= 9.5",
      "most_upper forall <= 9.5",
    ]);
    expect(text).toContain("End Part1.\nDefinition least_");
  });

  test("lets no property hide a word of the theorems, or be a keyword", async () => {
    const text = await named(MACHINE, '"model": Pmax>=1 [F "broken"]; "fun": Pmax>0.5 [F "broken"];');
    expect(propertiesIn(text)).toEqual(expect.arrayContaining(["model' exists >= 1", "fun' exists > 0.5"]));
  });

  test("refuses another source, and flags that make no sense", async () => {
    const input = await inputOf(MACHINE, { queries: ["Rmin=? [S]"] });
    await expect(exportCertificate(input, "coq", { model: "examples/channel.nm" })).rejects.toThrow(NotAProof);
    await expect(exportCertificate(input, "coq", { constants: { N: "1" } })).rejects.toThrow(/need --model/);
    await expect(exportCertificate(input, "coq", { model: MACHINE, unchecked: true })).rejects.toThrow(/--unchecked/);
  });
});

describe("a label that a reduction adds", () => {
  const game = (label) => ({
    file: "m.pm",
    text: `dtmc module m s : [0..1]; [] s=0 -> 0.5 : (s'=1) + 0.5 : true; [] s=1 -> true; endmodule
      label "${label}" = s=1; rewards "toll" true : 2; endrewards`,
  });
  const textOf = async (input, target, options) => {
    const { files } = await exportCertificate(input, target, options);
    return [...files].find(([name]) => /^certificate\./i.test(name))[1];
  };

  test.each(["coq", "lean"])("says in %s what it stands for, and is not called won", async (target) => {
    const text = await textOf("test/samples/answers-in-meta/coin.cert.json", target);
    expect(text).toContain("the window is met, for ");
    expect(text).not.toMatch(/"won"/);
  });

  test("leaves alone a user's label of the same name", async () => {
    const model = game("won");
    expect(await textOf(await inputOf(model, { queries: ['P=? [F "won"]'] }), "coq", { model })).toContain(
      "reach model label_won []",
    );
  });

  test("shows the time in a label, and the user's cost, under the user's names", async () => {
    const model = game("lost");
    const text = await textOf(await inputOf(model, { queries: ['S=? ["lost"]', 'R{"toll"}=? [S]'] }), "coq", { model });
    expect(found(text, /^Definition (cost_\w+)/gm)).toEqual(["cost_time_in_lost", "cost_toll"]);
  });
});
