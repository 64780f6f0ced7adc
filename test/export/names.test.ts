import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exportCertificate } from "../../api/export/index.js";

/** Coq's comments nest, and a string inside one hides the marks that open and close them. */
function coqCode(text: string): string {
  let [code, depth] = ["", 0];
  for (const [token] of text.matchAll(/\(\*|\*\)|"[^"]*"?|[^]/g)) {
    if (token === "(*") depth++;
    else if (token === "*)" && depth > 0) depth--;
    else if (depth === 0) code += token;
  }
  return depth === 0 ? code : "a comment that never ends";
}

const PROVERS = [
  { target: "coq", file: "Certificate.v", codeOf: coqCode },
  { target: "smtlib", file: "certificate.smt2", codeOf: (text) => text.replace(/;[^\r\n]*/g, "") },
];

/** Between them, they use a name in every place that one can stand. */
function certificates([state, exit, symbol, label, cost, choice]: string[]) {
  const head = [state, symbol];
  const automaton = {
    kind: "ppda",
    start: head,
    rules: [[...head, "1", exit, []]],
    labels: [[label, [head]]],
    costs: [[cost, [[...head, "2"]]]],
  };
  const atMost = (subject) => [{ ...subject, op: "<=", bound: "inf" }];
  const proofs = [
    { claims: atMost({ of: "return", state: exit }), upper: { return: [[...head, exit, "1"]] } },
    { claims: atMost({ of: "cost" }), measure: { target: label, cost } },
  ];
  const system = { kind: "pps", equations: [[state, [["1/2", [state]]]]] };
  const choosing = { ...automaton, rules: [], choices: [[...head, choice, [["1", exit, []]], [[cost, "1"]]]] };
  const picked = {
    claims: atMost({ of: "time", for: "some", from: [head] }),
    strategy: { heads: [[...head, choice]] },
  };
  return [
    { format: "ppcert/1", model: choosing, proofs: [picked] },
    { format: "ppcert/1", model: automaton, proofs, meta: { note: label } },
    { format: "ppcert/1", model: system, proofs: [{ claims: atMost({ of: "value", variable: state }) }] },
  ];
}

const MARKS = ["(*", "*)", "(", ")", "*", '"', "\\", "|", ";", "\n", "\r", "\0", "\u2028", "\ud800", "é", "Qed.", " "];
const name = fc.oneof(fc.string({ unit: fc.constantFrom(...MARKS), maxLength: 6 }), fc.string({ unit: "binary" }));
const names = fc.uniqueArray(name, { minLength: 6, maxLength: 6 });

describe.each(PROVERS)("names in an export to $target", ({ target, file, codeOf }) => {
  async function exported(chosen: string[]): Promise<string> {
    const inputs = certificates(chosen).map((certificate) => ({ text: JSON.stringify(certificate) }));
    const exports = await Promise.all(inputs.map((input) => exportCertificate(input, target)));
    return exports.map(({ files }) => files.get(file)).join("\n");
  }

  test("change nothing outside the comments", async () => {
    const plain = codeOf(await exported(["p", "q", "Z", "goal", "fee", "go"]));
    expect(plain).toMatch(/Theorem claim_2_1|\(check-sat\)/);
    await fc.assert(fc.asyncProperty(names, async (chosen) => void expect(codeOf(await exported(chosen))).toBe(plain)));
  });

  test("are printable ASCII, and can be read back from the legend", async () => {
    const readBack = async (chosen) => {
      const text = await exported(chosen);
      expect(text).toMatch(/^[ -~\n]*$/);
      const legend = [...text.matchAll(/(?:state|symbol|variable|choice) \d+ is ("[^"]*")/g)];
      const heads = chosen.slice(0, 3);
      expect(legend.map(([, quoted]) => JSON.parse(quoted))).toEqual([...heads, chosen[5], ...heads, chosen[0]]);
    };
    await fc.assert(fc.asyncProperty(names, readBack));
  });
});
