/**
 * Seeded random programs, each with atoms that make sense for it. All values stay in a small range. A `bounded` program
 * has no recursion and only counted loops. The others have loops that are empty, or never end, or take no position. A
 * few programs can raise an error.
 */
import { seeded } from "./chance.js";

export function dice(seed) {
  const random = seeded(seed);
  const below = (n) => Math.floor(random() * n);
  const one = (items) => items[below(items.length)];
  return {
    below,
    one,
    any: (...makers) => one(makers.filter(Boolean))(),
    some: (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make),
  };
}

const RELATIONS = ["==", "!=", "<", "<=", ">", ">="];
const MARKS = ['label "mark";', 'cost "fuel" 2;'];
const NUMBERS = ["0", "1", "2", "-1", "3", "4", "-3", "1000", "-129", "4294967297"];

/** Comparisons of sums of these variables with numbers, narrow and wide, and atoms about the stack of these procedures. */
function wildAtoms({ one, any, some }, variables, procedures) {
  const sum = () =>
    any(
      () => one(variables),
      () => `${one(variables)}${one(["+", "-", "*"])}${one([...variables, "1", "3"])}`,
      () => `(-${one(variables)})${one(["/", "%"])}2`,
    );
  const name = () => one([...procedures, ".", "."]);
  return [
    ...some(5, 5, () => `${sum()}${one(RELATIONS)}${one(NUMBERS)}`),
    `depth${one(RELATIONS)}${one(["0", "1", "2", "3"])}`,
    `stack("${one([`${name()} ${name()} .*`, `.* ${name()} .`, `(${name()} | . .)*`, ""])}")`,
  ];
}

export function randomPray(seed, bounded) {
  const random = dice(seed);
  const { below, one, any, some } = random;
  const procedures = some(1, 3, (_, i) => ({ name: `f${i}`, type: one(["void", "int", "bool"]), arity: below(3) }));
  let fresh = 0;

  function body(self, start) {
    const callees = procedures.slice(bounded ? procedures.indexOf(self) + 1 : 0);
    const caller = (scope, type) => {
      const fit = callees.filter((callee) => !type || callee.type === type);
      const call = ({ name, arity }) => `${name}(${some(arity, arity, () => `${int(scope, 1)} % 3`).join(", ")})`;
      return fit.length > 0 && below(3) > 0 && (() => call(one(fit)));
    };
    const callStatement = (scope, call = caller(scope)) => call && (() => `${call()};`);
    const variable = (scope, type) => scope[type].length > 0 && (() => one(scope[type]));
    const int = (scope, depth) =>
      any(
        () => `${below(3)}`,
        variable(scope, "int"),
        variable(scope, "int"),
        depth > 0 && (() => `(${int(scope, depth - 1)} ${one(["+", "-", "*"])} ${int(scope, depth - 1)})`),
        depth > 0 && (() => `(-${int(scope, depth - 1)} ${one(["/", "%"])} ${below(8) ? 2 : int(scope, 0)})`),
        depth > 0 &&
          (() =>
            any(
              () => `uniform(${2 + below(2)})`,
              () => `(1//4: ${int(scope, 0)} | 3//4: ${int(scope, depth - 1)})`,
            )),
        depth > 1 && caller(scope, "int"),
        depth > 0 && scope.array.length > 0 && (() => element(scope, depth - 1)),
      );
    const element = (scope, depth, name = one(scope.array)) =>
      `${name}[${one(["0", `${name}.length - 1`, "uniform(2)", `(${int(scope, depth)} % 2 + 2) % 2`, below(4) ? "1" : int(scope, 0)])}]`;
    const declareArray = (scope, name = `v${fresh++}`) => {
      const text = one([
        `int[2] ${name};`,
        `int ${name}[] = {${value(scope, "int")}, ${below(3)}};`,
        `int[] ${name} = new int[1 + 1];`,
      ]);
      scope.array.push(name);
      return text;
    };
    const bool = (scope, depth) =>
      any(
        variable(scope, "bool"),
        () => one(["flip(1//2)", "flip(0.25)", `flip(1//(${int(scope, 0)} + 4))`]),
        () => `${int(scope, depth)} ${one(RELATIONS)} ${int(scope, 0)}`,
        depth > 0 && (() => `(${bool(scope, depth - 1)} ${one(["&&", "||"])} !(${bool(scope, depth - 1)}))`),
        depth > 0 && caller(scope, "bool"),
      );
    const value = (scope, type) => (type === "int" ? `${int(scope, 2)} % 3` : bool(scope, 2));
    const leave = (scope) =>
      self.type === "void" ? "return;" : `return ${any(() => value(scope, self.type), caller(scope, self.type))};`;
    const declare = (scope, type = one(["int", "bool"])) => {
      const [initial, name] = [value(scope, type), `v${fresh++}`];
      scope[type].push(name);
      return `${type} ${name} = ${initial};`;
    };
    const block = (outer, depth, last = () => "") => {
      const scope = { int: [...outer.int], bool: [...outer.bool], array: [...outer.array] };
      return `{\n${some(depth === 2 ? 1 : 0, 2, () => statement(scope, depth)).join("\n")}\n${last(scope)}}`;
    };
    const loop = (scope, depth, i = `i${fresh++}`) =>
      bounded
        ? any(
            () => `{ int ${i} = 0; while ${i} < 2 ${block(scope, depth - 1, () => `${i}++;`)} }`,
            () => `for (int ${i} = 0; ${i} < 2; ++${i}) ${block(scope, depth - 1)}`,
          )
        : any(
            () => `while flip(1//3) && ${bool(scope, 1)} ${block(scope, depth - 1)}`,
            () => `while ${guard(scope)} ${idle(scope, 2)}`,
          );
    const guard = (scope) => one(["true", bool(scope, 0), `(${bool(scope, 0)} || ${bool(scope, 1)})`]);
    const idle = (scope, depth) =>
      any(
        () => one(["{}", "{}", MARKS[1]]),
        depth > 0 && (() => `{ while ${guard(scope)} ${idle(scope, depth - 1)} ${one(["", MARKS[0]])} }`),
        depth > 0 && (() => `{ if ${bool(scope, 0)} ${idle(scope, depth - 1)} else ${block(scope, 0)} }`),
      );
    const statement = (scope, depth) =>
      any(
        () => (below(4) ? declare(scope) : declareArray(scope)),
        scope.array.length > 0 &&
          (() =>
            `${element(scope, 2)} ${one([`= ${value(scope, "int")}`, "*= -1", `%= 2 + ${below(2) ? "uniform(2)" : 1}`])};`),
        below(3) === 0 && (() => `observe${one([" ", ""])}(flip(1//2) || ${bool(scope, 1)});`),
        ...["int", "bool"].map(
          (type) => variable(scope, type) && (() => `${one(scope[type])} = ${value(scope, type)};`),
        ),
        () => one([...MARKS, `cost "fuel" (${int(scope, 0)} + 2)//2;`]),
        callStatement(scope),
        depth > 0 && (() => `if ${bool(scope, 2)} ${block(scope, depth - 1)} else ${block(scope, depth - 1)}`),
        depth > 0 &&
          (() =>
            any(
              () => loop(scope, depth),
              () => `prob { 1//3: ${block(scope, depth - 1)} 2//3: ${block(scope, 0)} }`,
            )),
        depth < 2 && self.name && (() => leave(scope)),
      );
    const tail = (scope) => (self.type === "void" ? any(() => "", callStatement(scope)) : leave(scope));
    const text = block(start, 2, tail).slice(1);
    return bounded || !self.name
      ? text
      : `if flip(1//2) { ${self.type === "void" ? "return;" : `return ${self.type === "int" ? 1 : true};`} }${text}`;
  }

  const parameters = ({ arity }) => ["a", "b"].slice(0, arity);
  const texts = procedures.map(
    (self) =>
      `${self.type} ${self.name}(${parameters(self).map((name) => `int ${name}`)}) {${body(self, { int: parameters(self), bool: [], array: [] })}`,
  );
  const main = `{ int x = ${below(2)}; bool y = flip(1//2); ${MARKS.join(" ")} f0(${parameters(procedures[0]).map(() => "x")}); ${one(["", "if (y) return;"])} int late = x; int[2] row = {x, 1}; ${body({ type: "void" }, { int: ["x"], bool: ["y"], array: ["row"] })}`;
  const locals = procedures.filter(({ arity }) => arity > 0).flatMap(({ name }) => ["a=1", `[${name}|a>x]`]);
  const variables = ["x", "late", "row[0]", ...(locals.length > 0 ? ["a"] : [])];
  const wild = wildAtoms(random, variables, ["f0", "main"]);
  return {
    text: [...texts, main].join("\n"),
    atoms: ["x=1", "x<2", "y", "[|x=2]", '"f0"', "f0", '"mark"', "ret", "stm", ...locals, ...wild],
  };
}

export function randomPgcl(seed, bounded, withChoices = false) {
  const random = dice(seed);
  const { below, one, any, some } = random;
  const names = some(1, 3, (_, i) => `f${i}`);
  const number = (depth) =>
    any(
      () => one(["x", "x", "z", "1", "2"]),
      depth > 0 && (() => `(${number(depth - 1)} ${one(["+", "-", "*"])} ${number(depth - 1)})`),
      depth > 0 && below(4) === 0 && (() => `(2 / ${one(["2", "2", "x"])})`),
    );
  const bool = (depth) =>
    any(
      () => one(["y", "!y", "who = A", "who != B"]),
      () => `${number(1)} ${one(RELATIONS)} ${number(0)}`,
      depth > 0 && (() => `(${bool(0)} ${one(["&&", "||"])} ${bool(0)})`),
    );
  const weight = () => (withChoices && below(2) ? "" : one(["0.5", "1/3", "1/(z + 3)", "1"]));
  const idle = (depth) =>
    any(
      () => one(["{ }", "{ skip }", `{ ${MARKS[1]} }`]),
      depth > 0 && (() => `{ ${idle(depth - 1)} [${weight()}] ${one([idle(depth - 1), block([], 0)])} }`),
      depth > 0 && (() => `{ while (${bool(0)}) ${idle(depth - 1)} ${one(["", MARKS[0]])} }`),
    );
  const block = (callees, depth, least = 0) => `{ ${some(least, 3, () => statement(callees, depth)).join("\n")} }`;
  const statement = (callees, depth) =>
    any(
      () => `x := ${number(2)} % 3;`.replace(/z/g, "(2 * z)"),
      () => one([`z := ${one(["x / 2", "-z", "0"])};`, `y := ${bool(1)};`, `who := ${one(["A", "B"])};`]),
      () => one([...MARKS, "skip;"]),
      below(2) === 0 &&
        (() =>
          one([
            `observe(${bool(0)} || d = 0);`,
            "d := unif(0, 2);",
            "d := bernoulli(1/3);",
            "d := unif(d, 2) * 2 % 3;",
            below(4) ? "d := 0;" : one(["d := x;", "d := d / 2;"]),
          ])),
      callees.length > 0 && (() => (bounded ? `${one(callees)}();` : `{ ${one(callees)}(); } [1/2] { }`)),
      depth > 0 && (() => `${block(callees, depth - 1)} [${weight()}] ${block(callees, depth - 1)}`),
      depth > 0 && (() => `if (${bool(1)}) ${block(callees, depth - 1)} else ${block(callees, depth - 1)}`),
      !bounded && depth > 0 && (() => `while (${bool(0)}) { x := (x + 1) % 3; ${block(callees, depth - 1)} }`),
      !bounded && below(2) === 0 && (() => `while (${one(["true", bool(0), bool(1)])}) ${idle(2)}`),
      withChoices && depth > 0 && (() => `${block(callees, depth - 1, 1)} [] ${block(callees, depth - 1, 1)}`),
      !bounded && depth === 0 && below(6) === 0 && (() => "abort;"),
    );
  const procedures = names.map((name, i) => `${name}() ${block(names.slice(bounded ? i + 1 : 0), 2, 2)}`);
  const main = below(2) ? [`f0(); ${block(names, 2, 1)}`] : [];
  const head = `var x := ${below(3)}; bool y := true; real z := 1/2; var who := A; ${one(["nat d;", "int d [0, 2];"])}`;
  const unused = `never() { who := B; ${MARKS.join(" ")} }`;
  return {
    text: [head, ...procedures, unused, ...main].join("\n"),
    atoms: [
      "x=1",
      "x<2",
      "y",
      "z=1/2",
      "who=B",
      '"f0"',
      "f0",
      '"mark"',
      "call",
      ...wildAtoms(random, ["x", "z"], names),
    ],
  };
}

export function randomMiniProb(seed, bounded) {
  const random = dice(seed);
  const { below, one, any, some } = random;
  const type = () => one(["bool", "u2", "s2", "s3"]);
  const parameter = (name) => ({ name, text: `${type()} ${one(["&", "&", ""])}${name}` });
  const row = () => ({ name: "row", text: `u2[2] ${one(["&", ""])}row` });
  const functions = some(1, 3, (_, i) => ({
    name: `M::f${i}`,
    parameters: [parameter("a"), ...some(0, 1, () => any(row, () => parameter("g")))],
  }));

  function body(self, scalars, arrays) {
    const callees = functions.slice(bounded ? functions.indexOf(self) + 1 : 0);
    const cell = () =>
      any(
        () => one(scalars),
        () => one(scalars),
        () => `${one(arrays)}[${below(12) ? one(["0", "1u3", "h", "!x"]) : one(scalars)}]`,
      );
    const value = (depth) =>
      any(
        cell,
        cell,
        () => one(["0", "1", "3", "2u3", "-1s2", "-2", "3s4", "true", "5u2"]),
        depth > 0 && (() => `${value(depth - 1)} ${one(["+", "-", "*"])} ${value(depth - 1)}`),
        depth > 0 &&
          (() => `${value(depth - 1)} ${one(["/", "%"])} ${below(10) ? one(["2u3", "-2s3", "3s3"]) : cell()}`),
        depth > 0 && (() => `(${test(depth - 1)})`),
      );
    const test = (depth) =>
      any(
        () => `${one(["", "!"])}${cell()}`,
        () => `${value(depth)} ${one(RELATIONS)} ${value(0)}`,
        depth > 0 && (() => `${test(0)} ${one(["&&", "||"])} ${test(0)}`),
      );
    const draw = () =>
      any(
        () => `${value(1)} {1 : 3} ${value(0)}`,
        () => `${value(0)} {h : 2u2} ${value(0)} {1/4} ${value(0)}`,
        () => one(["uniform(h, 2)", "Uniform(-1, 1)", "Bernoulli(2, 5)"]),
      );
    const call = ({ name, parameters }) => {
      const argument = ({ name, text }) =>
        name === "row" ? one(arrays) : text.includes("&") ? one(scalars) : value(1);
      return `${one(["query ", ""])}${name}(${parameters.map(argument).join(", ")});`;
    };
    // A query that can fail is retried without bound.
    const mayObserve = !bounded || !self;
    const block = (depth, least = 0) => some(least, 3, () => statement(depth)).join("\n");
    const statement = (depth) =>
      any(
        () => `${cell()} = ${value(2)};`,
        () => `${cell()} = ${draw()};`,
        () => one(MARKS),
        callees.length > 0 &&
          (() => (bounded ? call(one(callees)) : `h = Bernoulli(1, 3); if (h) { ${call(one(callees))} }`)),
        mayObserve && (() => `h = Bernoulli(1, 2); observe h || ${test(0)};`),
        depth > 0 && (() => `if (${test(1)}) { ${block(depth - 1)} } else { ${block(depth - 1)} }`),
        !bounded &&
          below(2) &&
          (() => `while (${test(0)}) { ${one(["", "", MARKS[1], `observe ${test(0)};`, `if (h) { ${block(0)} }`])} }`),
        depth > 0 && !bounded && below(2) && (() => `while (${test(0)}) { ${one(scalars)} = ${draw()}; ${block(0)} }`),
      );
    return `${type()} x;\n${self ? "" : `${MARKS.join(" ")} ${call(functions[0])}`}\n${block(2, 2)}\n${self || below(2) ? "" : call(one(functions))}`;
  }

  const texts = functions.map((self) => {
    const arrays = ["cells", ...self.parameters.map(({ name }) => name).filter((name) => name === "row")];
    return `${self.name}(${self.parameters.map(({ text }) => text).join(", ")}) { ${body(self, ["a", "g", "h", "x"], arrays)} }`;
  });
  const text = [
    `${type()} g; bool h; u2[2] cells;`,
    `main() { ${body(undefined, ["g", "h", "x"], ["cells"])} }`,
    ...texts,
  ].join("\n");
  const atoms = [
    "h",
    "x",
    "g=1",
    "[|g<0s2]",
    "[|cells[1]==1u2]",
    "[M::f0|a==g]",
    "[main|x]",
    "M",
    "main",
    '"M::f0"',
    '"mark"',
    "qry",
    "obs",
    "ret",
    "g<x",
    "[|g<1000]",
    ...wildAtoms(random, ["g", "x", "a", "cells[2-1]"], ["M::f0", "main"]),
  ];
  return { text, atoms };
}

export const GENERATORS = { pray: randomPray, pgcl: randomPgcl, miniprob: randomMiniProb };
