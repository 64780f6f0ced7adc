import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../common/limits.js";
import { refusal } from "../frontend/support.js";
import { read } from "./support/automata.js";
import { project } from "../support/project.js";

const outcome = (language, text, options) =>
  refusal(() => read(language, text, options).build({ labels: [], outcomes: true }));
const nest = (open, inner, close, depth) => open.repeat(depth) + inner + close.repeat(depth);
const { nesting, digits, degree } = DEFAULT_LIMITS;

describe("at the default limits, the largest size is accepted and the next is refused", () => {
  test.each([
    ["nesting", "pray", nesting - 1, (n) => `{ int x = ${nest("(", "1", ")", n)}; }`],
    ["nesting", "pgcl", nesting, (n) => nest("{", "", "}", n)],
    ["nesting", "pgcl", nesting - 2, (n) => `var x := 1${" + 1".repeat(n)}`],
    ["nesting", "miniprob", nesting - 1, (n) => `main() { u2 x; x = ${nest("(", "1", ")", n)}; }`],
    ["nesting", "miniprob", nesting - 3, (n) => `main() { bool b; b = ${"!".repeat(n)}b; }`],
    ["digits", "pray", digits, (n) => `{ int x = ${"9".repeat(n)}; }`],
    ["digits", "pgcl", digits - 1, (n) => `var x := 1e${n - 100}; x := x * 1e100`],
    ["digits", "miniprob", 3 * digits, (n) => `main() { u${n} x; x = 0 - 1; }`],
    ["degree", "miniprob", degree, (n) => `u1[${n}] a; main() {}`],
  ])("%s in %s (%#)", (limit, language, most, program) => {
    expect(outcome(language, program(most))).toBe("accepted");
    expect(outcome(language, program(most + 1))).toMatch(new RegExp(`^1:\\d+: .*--max-${limit}`));
    expect(outcome(language, program(most + 1), { limits: { [limit]: 2 * most } })).toBe("accepted");
  });
});

test("brackets in comments and labels do not count", () => {
  const many = "(".repeat(2 * nesting);
  expect(outcome("pray", `# ${many}\n{ label "a${many}"; }`)).toBe("accepted");
  expect(outcome("pgcl", `// ${many}\n/* ${many} */ skip`)).toBe("accepted");
});

test.each([
  ["pray", `{ int x = ${nest("(", "1", ")", 100_000)}; }`],
  ["pray", `{ ${"if true ".repeat(100_000)} {} }`],
  ["pgcl", `var x := ${"-".repeat(100_000)}1`],
  ["miniprob", `main() { u2 x; x = 1${"+1".repeat(100_000)}; }`],
])("very deep input is refused, and overflows no stack (%s, %#)", (language, text) => {
  expect(outcome(language, text)).toContain("--max-nesting");
});

describe("includes", () => {
  const chain = (length, copies) =>
    Object.fromEntries(
      Array.from({ length }, (_, i) => [i, i + 1 < length ? `include = "${i + 1}";`.repeat(copies) : ""]),
    );
  const including = (files, limits) => outcome("miniprob", 'include = "0"; main() {}', { siblings: files, limits });

  test("may be nested up to the limit", () => {
    expect(including(chain(nesting, 1))).toBe("accepted");
    expect(including(chain(nesting + 1, 1))).toContain("--max-nesting");
  });

  test("cannot multiply without end", () => {
    expect(including(chain(5, 2), { bytes: 1e6 })).toBe("accepted");
    expect(including(chain(60, 2), { bytes: 1e6 })).toContain("--max-bytes");
  });
});

describe("states", () => {
  const limits = { states: 20_000 };

  test.each([
    ["pray", "{ int k = 7;\n  int n = 0; while flip(1//2) n++; }", /^2:3: .* n may grow without bound/],
    ["pray", "{ int n = 0; while (n * n >= 0) n++; }", /n may grow without bound/],
    ["pray", "void f(int k, int n) { if (n > k) f(k, n + 1); } { f(0, 1); }", /n in f may grow without bound/],
    ["pray", "int f() { if flip(2//3) return 1; return f() + f(); } { int s = f(); }", /may grow without bound/],
    ["pray", "{ int x = uniform(1000000000000); }", /draws from 1000000000000 values/],
    ["pgcl", "var x := 1/2; while (x > 0) { { x := x * 2/3 + 1/7 } [x] { x := x * x } }", /x may grow without bound/],
    [
      "miniprob",
      "u32[9] a; main() { u4 i; while (true) { i = uniform(0, 8); a[i] = a[i] + 1; observe a[i]; } }",
      / a takes/,
    ],
  ])("a program that outgrows them has its variable named: %s %j", (language, text, message) => {
    expect(outcome(language, text, { limits })).toMatch(message);
    expect(outcome(language, text, { limits })).toContain("--max-states");
  });

  test("a walk fits or not, as the limit is raised", () => {
    const walk = (size) => `{ int n = 1; while (n > 0 && n < ${size}) n += (1//2: 1 | 1//2: -1); }`;
    expect(outcome("pray", walk(1000), { limits })).toBe("accepted");
    expect(outcome("pray", walk(10_000), { limits })).toContain("--max-states");
    expect(outcome("pray", walk(10_000))).toBe("accepted");
  });

  test("a counter that nothing reads costs none", () => {
    const source = read("pray", "{ int n = 0; while flip(1//2) n++; }", { limits: { states: 50 } });
    expect(source.build({ labels: [], outcomes: false }).model.rules.length).toBeLessThan(10);
  });
});

test.each([
  ["{ int n = 0; while (n * n >= 0) n++; }", "n may grow without bound", "states"],
  ["{ int n = 2; while (n > 0) n = n * n; }", "n may grow without bound", "digits"],
  [nest("{", "", "}", 1e6), "nested too deeply", "nesting"],
])("the command refuses with exit 2 in a heap of 1 GB (%#)", (text, cause, limit) => {
  const env = { NODE_OPTIONS: "--max-old-space-size=1024" };
  const { status, stderr } = project({ "big.pray": text }).ppcert(["compile", "big.pray"], env);
  expect(stderr).toMatch(new RegExp(`^big.pray:1:\\d+: .*${cause}.*--max-${limit}`));
  expect(status).toBe(2);
});
