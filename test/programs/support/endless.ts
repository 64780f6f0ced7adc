/** Seeded random programs with a variable that has no bound: a walk, or a sum. Some break the rules for either. */
import { dice } from "./generate.js";

/** Each has the final values that may be asked for, beside its atoms. */
export function randomWalk(seed, withChoices = false) {
  const { below, one, any, some } = dice(seed);
  const strides = one([
    ["1", "-1"],
    ["2", "-1"],
    ["1", "-3"],
    ["2", "-4"],
    ["1/2", "-1"],
    ["unif(-1, 2)", "-1"],
    ["k", "-1"],
  ]);
  const test = () =>
    one([
      "x > 0",
      "x != 0",
      "x < top",
      "2 * x >= -3",
      "x != 2",
      "k = 1",
      "n < 2",
      "x > -2 & x < 3",
      "x % 3 != 1",
      "x < 5 * (x % 2) + 2",
      "(x + 1) % 1 = 0",
    ]);
  const block = (callees, depth) => `{ ${some(1, 2, () => statement(callees, depth)).join(" ")} }`;
  const statement = (callees, depth) =>
    any(
      () => `x := x + ${one(strides)};`,
      () => `{ x := x + ${strides[0]} } [1/3] { x := x + ${strides[1]} }`,
      () => one(["n := n + 1;", "k := 1 - k;", 'cost "fuel" 2;', 'label "mark";', "spin();"]),
      below(4) === 0 &&
        (() => one(["x := 1;", "x := unif(0, 1);", `observe(${test()});`, "x := -x;", "k := x * x % 2;"])),
      callees.length > 0 && (() => `${one(callees)}();`),
      depth > 0 && (() => `if (${test()}) ${block(callees, depth - 1)} else ${block(callees, depth - 1)}`),
      depth > 0 && (() => `${block(callees, depth - 1)} [${withChoices ? "" : "1/2"}] ${block(callees, depth - 1)}`),
    );
  const loop = any(
    () => `while (${test()}) { ${statement([], 0)} ${block(["f"], 1)} }`,
    () => `while (!done) { ${block(["f"], 1)} { done := true } [1/2] { } }`,
    () => "again();",
  );
  const text = `var x := ${one(["1", "1", "3", "-2", "9"])}; var n := 0; var k := 1; var done := false; const top := 3;
    f() ${block([], 1)}
    spin() { { } [2/3] { spin(); spin() } }
    again() { if (${test()}) { ${block(["f"], 1)} again() } }
    unused() { label "mark"; cost "fuel" }
    ${loop} ${one(["", "", block(["f"], 0), "if (x < 0) { x := 0 }"])}`;
  const atoms = [
    "x>4",
    "x=-3",
    "terminated & x%2=-1",
    "x<=0",
    "terminated & x>2",
    "n>1 & x=1",
    '"mark"',
    "terminated & n=1",
  ];
  return { text, atoms, finals: ["n", "2*n+k", "x+3", "5-x"] };
}

/** The walk is a parameter, a local variable or a result. */
export function randomPrayWalk(seed) {
  const { below, one } = dice(seed);
  const [up, down, start] = [1 + below(2), 1 + below(2), one([1, 2, 7, -1])];
  const test = one(["x > 0", "x != 0", "x < 3 && flip(3//4)"]);
  const text = one([
    `bool go(int x) { if !(${test}) return x == 0; if flip(1//3) return go(x + ${up}); return go(x - ${down}); } { bool hit = go(${start}); }`,
    `bool go() { int x = ${start}; while (${test}) x = (1//2: x + ${up} | 1//2: x - ${down}); return x == 0; } { bool hit = go() && go(); }`,
    `int go(int x) { return x + (1//2: ${up} | 1//2: -${down}); } { int x = ${start}; while (${test}) x = go(x); bool hit = x == 0; }`,
    `bool go(int x) { return ${test}; } { int x = ${start}; while (go(x)) x += uniform(3) - ${down}; bool hit = x < 0; }`,
  ]);
  return { text, atoms: ["x>3", "x=-1", "terminated & hit", "[go|x==2]"], finals: ["hit"] };
}

export function randomSum(seed) {
  const { below, one, any, some } = dice(seed);
  const term = (names) =>
    any(
      () => `${below(3)}`,
      () => one(names),
      () => one(["f()", "f()", "g(1)", `g(${one(names)})`, "uniform(2)"]),
      below(6) === 0 && (() => one([`2 * ${one(names)}`, "-1", `${one(names)} % ${1 + below(2)}`])),
    );
  const statement = (names) =>
    any(
      () => `t += ${term(["1"])};`,
      () => `t = ${term(["2"])} + t;`,
      () => `if flip(1//3) t += ${term(["1"])};`,
      () => `for (int i = uniform(2); i > 0; i--) t += ${term(["i"])};`,
      () => one(["f();", "while flip(1//4) t++;", 'if (t > 2) label "mark";']),
      below(4) === 0 &&
        (() => one([`t = ${term(names)};`, "observe(t < 3 || flip(1//2));", "if flip(1//2) return 1;"])),
    );
  const text = `
    int f() { if flip(1//2) return ${below(2)}; int t = ${below(2)}; ${some(1, 2, () => statement(["t"])).join(" ")} return ${one(["t", "t + 1", "1 + t + f()"])}; }
    int g(int a) { if flip(2//3) return a; return ${one(["g(a + 1)", "g(a) + 1", "a + f()"])}; }
    void unused() { label "mark"; }
    { int s = ${one(["f()", "g(0)", "2 * f() + 1"])}; int r = ${one(["0", "f()"])}; ${one(["", "", "while flip(1//3) s += f();", "s = s + r;", "observe(s != 1);"])} }`;
  return {
    text,
    atoms: ["terminated & s<=2", "s=3", "terminated & r>1", '"mark"', "t>1"],
    finals: ["s", "s", "2*s+r"],
  };
}
