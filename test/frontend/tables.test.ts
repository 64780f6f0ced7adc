import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { build, modelOf, productionsOf, read, refusal, symbolsIn } from "./support.js";

const GAME = ["0 -> 0 1/2", "0 -> 1 1/5", "0 -> 2 3/10", "1 -> 1 1", "2 -> 2 1"];
const NAMES = ["on", "won", "lost"];
const NAMED = ",on,won,lost\non,0.5,0.2,0.3\nwon,0,1,0\nlost,0,0,1";

test.each([
  ["pandas", NAMED, NAMES],
  ["pandas without its index", "on,won,lost\n0.5,0.2,0.3\n0,1,0\n0,0,1", NAMES],
  ["pandas with its own index", ",on,won,lost\n0,0.5,0.2,0.3\n1,0,1,0\n2,0,0,1", NAMES],
  ["pandas without names", ",0,1,2\n0,0.5,0.2,0.3\n1,0.0,1.0,0.0\n2,0.0,0.0,1.0", ["0", "1", "2"]],
  ["pandas with neither", "0,1,2\n0.5,0.2,0.3\n0,1,0\n0,0,1", ["0", "1", "2"]],
  ["a printed crosstab", "to    lost  on  won  All\nfrom\non       3   5    2   10\nwon 0 0 4 4\nAll 3 5 6 14", NAMES],
  ["write.csv", '"","V1","V2","V3"\n"1",0.5,0.2,0.3\n"2",0,1,0\n"3",0,0,1', ["1", "2", "3"]],
  ["write.table", '"on" "won" "lost"\n"on" 0.5 0.2 0.3\n"won" 0 1 0\n"lost" 0 0 1', NAMES],
  ["R's print", "     [,1] [,2] [,3]\n[1,]  0.5  0.2  0.3\n[2,]  0.0  1.0  0.0\n[3,]  0.0  0.0  1.0", ["1", "2", "3"]],
  ["NumPy's print", "[[0.5 0.2\n  0.3]\n [0.  1.  0. ]\n [0.  0.  1. ]]", []],
  ["savetxt", "# the game\n5.00e-01 2.00e-01 3.00e-01\n0.00e+00 1.00e+00 0.00e+00\n0 0 1", []],
  ["a list of lists", "[[0.5, 0.2, 0.3], [0, 1, 0], [0, 0, 1]]", []],
  ["MATLAB", "[1/2 1/5 3/10; 0 1 0; 0 0 1]", []],
  [
    "a title, a margin and a note",
    "Round 2;;;;\n;;on;won;lost\n;on;50 %;20%;30%\n;won;;100%;\n;lost;;;\n;;;;\nSource: me;;;;",
    NAMES,
  ],
  ["tabs and decimal commas", "\ton\twon\tlost\non\t0,5\t0,2\t0,3\nwon\t\t1\t\nlost\t-\t-\t1", NAMES],
  ["blanks and decimal commas", "Year 2024\n0,5 0,2 0,3\n0 1 0\n0 0 1", []],
  ["empty cells without names", ".5,.2,.3\n,1,\n,,1", []],
  ["percentages without a sign", "on,50.0,20.0,30.0\nwon,0,100,0\nlost,0,0,100", NAMES],
  ["Markdown", "| | on | won | lost |\n|--|--|--|--|\n| on | .5 | .2 | .3 |\n| won | | 1 | |\n| lost | | | 1 |", NAMES],
  ["blanks after commas", "0.5, 0.2, 0.3\n0, 1, 0\n0, 0, 1", []],
  ["names on the right", "lost,won,on,\n0.3,0.2,0.5,on\n0,1,0,won\n1,0,0,lost", NAMES],
  ["edges with units and a total", "from,to,n\n,,-\non,on,5\non,won,2\non,lost,3\nTotal,,10", NAMES],
  ["edges", "From,To,Probability\non,on,0.5\non,won,0.2\non,lost,0.3", NAMES],
  ["edges in another order", "sep=;\n;Count;Target;Source\n0;5;on;on\n1;2;won;on\n2;3;lost;on", NAMES],
  ["edges from write.table", '"from" "to" "Freq"\n"1" "on" "on" 5\n"2" "on" "won" 2\n"3" "on" "lost" 3', NAMES],
  ["edges without a header", "on on 0,5\non won 0,2\non lost 0,3", NAMES],
  ["edges between numbers", "1 1 0.5\n1 2 0.2\n1 3 0.3", ["1", "2", "3"]],
])("reads %s", (_, text, names) => {
  for (const file of ["m.csv", "m.txt"]) {
    const source = read(file, text);
    expect(productionsOf(build(source)).sort()).toEqual(GAME);
    expect([source.labels, source.doubts]).toEqual([names, []]);
  }
});

test("any matrix of counts reads the same in each layout", () => {
  const matrix = fc.integer({ min: 2, max: 5 }).chain((size) => {
    const exactly = { minLength: size, maxLength: size };
    return fc.array(fc.array(fc.integer({ min: 2, max: 9 }), exactly), exactly);
  });
  fc.assert(
    fc.property(matrix, fc.constantFrom(",", ";", "\t", " "), (rows, delimiter) => {
      const names = rows.map((_, state) => `s${state}`);
      const expected = rows.flatMap((row, from) =>
        row
          .map((seen) =>
            Fraction.of(
              seen,
              row.reduce((a, b) => a + b),
            ),
          )
          .map(({ num, den }, to) => `${from} -> ${to} ${num}/${den}`),
      );
      const beside = rows.map((row, from) => [names[from], ...row]);
      const edges = rows.flatMap((row, from) => row.map((seen, to) => [names[from], names[to], seen]));
      const columns = rows.map((_, to) => rows.map((row) => row[to]));
      const layouts = [
        rows,
        [names, ...rows],
        beside,
        [["state", ...names], ...beside],
        edges,
        [["from", "to", "n"], ...edges],
      ];
      for (const layout of [...layouts, columns]) {
        const text = layout.map((row) => row.join(delimiter)).join("\n");
        expect(productionsOf(modelOf("m.csv", text, { transpose: layout === columns }))).toEqual(expected);
      }
    }),
  );
});

test("a name is a label, a start and a value of state", () => {
  const source = read("m.csv", NAMED, { start: "won" });
  const model = build(source, '"lost"', "state=won", "on | state=2");
  expect([source.summary, model.start[1]]).toEqual(["3 states, 5 transitions, start won", "1"]);
  expect(model.labels.map(([name]) => symbolsIn(model, name))).toEqual([["2"], ["1"], ["0", "2"]]);
  expect(
    read("m.csv", NAMED)
      .defaults()
      .map(({ query }) => query),
  ).toEqual(['P=? [F "won"]', 'P=? [F "lost"]', 'T=? [F "won" | "lost"]']);
});

test("where names are numbers, state is the name", () => {
  const model = build(read("m.csv", "from,to\n5,1\n1,0\n5,0"), "state=1", "state<2");
  expect(model.labels.map(([name]) => symbolsIn(model, name))).toEqual([["1"], ["1", "2"]]);
});

test.each([
  [",a,b\na,0.5,0.5\nB,0,1", /no column for "B" and no row for "b"/],
  [",a,b\na,0.5,0.5\nb,NA,1", /"NA", first on line 3, is read as 0/],
  [",to a,to b\nfrom a,0.5,0.5\nfrom b,0,1", /other names than the rows/],
  ["from,to\nOn,on", /"On", "on" are read as different states/],
  [",a,b,seen\na,0,1,yes\nb,0,1,", /no use is made of the column "seen"/],
  ["von,nach,p\na,b,1", /each row is read as a state, the next/],
  ["from,to,action,count\na,b,go,1", /no use is made of the column "action"/],
  ["5 2 3\n0 4 0\n0 0 7", /read as a matrix/],
  ["0.333 0.666\n0 1", /sum to 0.999: rescaled/],
])("doubts %j", (text, doubt) => expect(read("m.csv", text).doubts).toEqual([expect.stringMatching(doubt)]));

test.each([
  ["0.5,0\n0.5,1", {}, /the columns sum to 1 .*--transpose/],
  ["50,0\n50,100", {}, /the columns sum to 100/],
  ["0.5,0.5\n0,1", { transpose: true }, /leave out --transpose/],
  ["from,to\na,b", { transpose: true }, /--transpose does not apply/],
  [",a,b\na,0.5,0.4\nb,0,1", {}, /^2:1: the weights of state "a" sum to 0.9/],
  [",a,b\na,0.5,0.5x\nb,0,1", {}, /^2:1: "0.5x" is not a number/],
  [",a,b\na,-1,1\nb,1,-1", {}, /negative; the rates/],
  [",a,b\na,1,0\na,0,1", {}, /^3:1: the state "a" is listed twice/],
  [",a,b\na,0,5,0,5\nb,0,1", {}, /^2:1: expected 2 numbers/],
  ["0.5 0.5 0\n0 1 0", {}, /a matrix is square, but this table has 2 rows and 3 columns/],
  ['from,to,count\na,b,"1,234"', {}, /decimals or thousands/],
  ["from;to;p\na;a;0,5\na;b;0.5", {}, /^3:1: .*does not fit the other numbers/],
  ["from,to,p\na,b,0,5", {}, /^2:1: .*more cells than the header/],
  ["from,to,p\na,b\nb,a,1", {}, /^2:1: expected a state, the next/],
  ["from,to,rate\na,b,2", {}, /rates are not supported/],
  [NAMED, { start: "0" }, /no state "0"; its states are "on"/],
  ["just words", {}, /no numbers/],
])("refuses %j", (text, options, message) => expect(refusal(() => read("m.csv", text, options))).toMatch(message));
