import fc from "fast-check";
import { expect, test } from "vitest";
import { Fraction } from "../../common/fraction.js";
import { answer, source } from "../verify/support.js";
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
  ["R's row numbers after a sort", '"from" "to" "n"\n"7" "on" "on" 5\n"2" "on" "won" 2\n"4" "on" "lost" 3', NAMES],
  [
    "a pair of headings",
    ",channel_from,channel_to,transition_probability\n1,on,on,.5\n2,on,won,.2\n3,on,lost,.3",
    NAMES,
  ],
  ["a column and its next", "nextPage,page,size\non,on,5\nwon,on,2\nlost,on,3", NAMES],
  ["thousands among counts", 'from,to,count\non,on,"1,500"\non,won,600\non,lost,900', NAMES],
  ["thousands with a point", "from;to;count\non;on;1.500\non;won;600\non;lost;900", NAMES],
  ["a corner that says the way", "from\\to,on,won,lost\non,5,2,3\nwon,0,1,0", NAMES],
  ["totals first", ",Row sum,on,won,lost\nTotal,14,5,6,3\non,10,5,2,3\nwon,4,,4,", NAMES],
  ["totals with thousands", ',on,won,lost,Total\non,500,200,300,"1,000.0"\nwon,0,1,0,1', NAMES],
  [
    "names that start like comments",
    'from,to,n\n"#on",#on,5\n#on,//won,2\n#on,lost,3\n# the end',
    ["#on", "//won", "lost"],
  ],
  ["a column of numbers called #", "#,from,to,n\n1,on,on,5\n2,on,won,2\n3,on,lost,3", NAMES],
  ["states called start and end", "start,start,.5\nstart,end,.2\nstart,lost,.3", ["start", "end", "lost"]],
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
      // Three bare rows of three may be edges.
      for (const layout of rows.length === 3 ? layouts.slice(1) : [...layouts, columns]) {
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
  [",a,b\na,0.5,0.5\nc,0,1", /no column for "c" and no row for "b"/, "a"],
  [",a,b\na,0.5,0.5\nb,NA,1", /"NA", first on line 3, is read as 0/],
  [",to a,to b\nfrom a,0.5,0.5\nfrom b,0,1", /other names than the rows/],
  ["from,to\nOn,on\non,On", /"On", "on" are read as different states/],
  [",a,b,seen\na,0,1,yes\nb,0,1,", /no use is made of the column "seen"/],
  ["von,nach,p\na,b,1", /each row is read as a state, the next/],
  ["from,to,count,note\na,b,1,x", /no use is made of the column "note"/],
  ["from,to,count\na,b,1\nc,b,1", /runs start in state "a", and never reach "c"/],
  ["from,to\na,b\nb,", /line 3, "b", names a state but no transition/],
  ["from,to,w2\na,b,1", /"w2" is read as the probabilities/],
  [",a,b\na,-0.333,0.334\nb,1,-1", /the rates of state "a" miss its diagonal/],
  ["5 2 3\n0 4 0\n0 0 7", /read as a matrix/],
  ["0.333 0.666\n0 1", /sum to 0.999: rescaled/],
])("doubts %j", (text, doubt, start) =>
  expect(read("m.csv", text, { start }).doubts).toEqual([expect.stringMatching(doubt)]),
);

test.each([
  ["0.5,0\n0.5,1", {}, /the columns sum to 1 .*--transpose/],
  ["50,0\n50,100", {}, /the columns sum to 100/],
  ["0.5,0.5\n0,1", { transpose: true }, /leave out --transpose/],
  ["from,to\na,b", { transpose: true }, /--transpose does not apply/],
  [",a,b\na,0.5,0.4\nb,0,1", {}, /^2:1: the weights of state "a" sum to 0.9/],
  [",a,b\na,0.5,0.5x\nb,0,1", {}, /^2:1: "0.5x" is not a number/],
  [",a,b\na,1,-1\nb,1,-1", {}, /^2:1: .*negative number, which only the diagonal/],
  [",a,b\na,-1,2\nb,1,-3", {}, /^2:1: the rates of state "a" and its diagonal entry do not sum to 0$/],
  [",a,b\na,-1,2\nb,1,-2", {}, /do not sum to 0; .*--transpose/],
  ["from,to,p\na,a,-1\na,b,1", {}, /negative number/],
  [",a,b\na,1,0\na,0,1", {}, /^3:1: the state "a" is listed twice/],
  [",a,b\na,0,5,0,5\nb,0,1", {}, /^2:1: expected 2 numbers/],
  ["0.5 0.5 0\n0 1 0", {}, /a matrix is square, but this table has 2 rows and 3 columns/],
  ['from,to,weight\na,b,"1,234"', {}, /decimals or thousands/],
  ["from;to;p\na;a;0,5\na;b;0.5", {}, /^3:1: .*does not fit the other numbers/],
  ["from,to,p\na,b,0,5", {}, /^2:1: .*more cells than the header/],
  ["from,to,p\na,b\nb,a,1", {}, /^2:1: expected a state, the next/],
  ["from,to,rate\na,b,2", { weights: "normalize" }, /--weights does not apply to the rates/],
  ["from,action,to,rate\na,go,b,2", {}, /rates with a column of actions/],
  ["from,to,percent\nup,down,2\nup,old,3\ndown,up,100", {}, /state "up" sum to 0.05/],
  ["from,to,%\nup,down,2\nup,old,3", {}, /state "up" sum to 0.05/],
  ["In percent,,\n,a,b\na,2,3\nb,1,1", {}, /state "a" sum to 0.05/],
  ["from,to,probability\na,b,2\na,c,3", {}, /state "a" sum to 5/],
  ["from,action,to,p\na,x,b,0.5\na,y,c,0.5", {}, /choice "x" of state "a" sum to 0.5.*delete their column/],
  ["[[0.5, 0.5], [0, 1]].T", {}, /^1:21: expected nothing after the matrix/],
  [NAMED, { start: "0" }, /no state "0"; its states are "on"/],
  ["just words", {}, /no numbers/],
])("refuses %j", (text, options, message) => expect(refusal(() => read("m.csv", text, options))).toMatch(message));

test.each([
  ["from,to\n#top,a\na,b", /may be a comment, or belong to "#top"/],
  ["from,to,count\na,b,1\n# a,c,1", /may be a comment, or belong to "# a"/],
  ["from,to\na,from\nfrom,to", /may repeat the header, or be an edge/],
  [",1,2,3\n0,1,1,0\n1,0,2,1\n2,0,2,1", /may count them, or name their states/],
  ["from,a,All\nTotal,2,2\nAll,2,2", /"All" may hold totals/],
  ["from,action,to\na,go,b\na,Go,c", /"go", "Go" may be one action/],
  ["from,action,to\na,go,b\na,,c", /"go", "" may be one action/],
  ["Var1,Var2,Freq\na,a,9\na,b,1\na,Sum,10\nSum,a,9\nSum,b,1\nSum,Sum,10", /"Sum" may hold totals/],
  [",a,b,c,Razem\na,1,2,3,6\nb,1,1,1,3", /"Razem" may hold totals/],
  [",a,b,n\na,40,60,17\nb,50,50,8", /"n" may hold totals/],
  [",a,b,Total\na,4,6,17\nb,5,5,12", /"Total" may hold totals/],
  ["1 2 3 6\n4 5 6 15\n7 8 9 24\n12 15 18 45", /column 4 may hold totals/],
  [",a,b\na,50,40\nb,0,100", /percentages with a slip, or counts; --weights normalize/],
  ["from,to,p\nMail,Won,1\nTop,Mail,1", /start in state "Mail", which comes first, or in state "Top"; .*--start/],
  ["from,to\na,Start\nStart,a", /or in state "Start"/],
  ["from,to,year\na,b,2020\na,c,1990", /"year" may hold counts, or something else/],
  ["from,to,\na,b,2\na,c,1", /"number 3" may hold counts/],
  ["from,move,to,n\na,x,b,2\na,y,c,1", /"move" may name choices/],
  ["policy,from,to,n\nx,a,b,2\ny,a,b,1", /"policy" may name choices/],
  ["source,state,next\nweb,a,b", /from "source" to "next", or from "state" to "next"/],
  ["from,to,n,weight\na,b,1,2", /"n", "weight" may hold the numbers/],
  ["nach,von,anzahl\na,b,2", /which way an edge leads/],
  ["from,to,n\n1,2,0,5\n2,1,0,5", /more cells than the header/],
  ["from,to\na,b\nb,NA", /"NA" may be a missing value/],
  ["from,to\n1,2.0\n2,1.0", /"1", "1.0" may be one state/],
  ["from,to\nOn,on", /"On", "on" may be one state/],
  [",a,New.York\na,1,1\nNew York,0,1", /the column "New.York" and the row "New York"/],
  [",to b,to a\nfrom a,1,2\nfrom b,3,4", /their order is not known/],
  ["to\\from,a,b\na,1,2\nb,3,4", /other way round/],
  ["from a b\nto\na 1 2\nb 3 4", /other way round/],
  ["1,1,5\n1,2,3\n2,1,4", /may be a matrix, or a list of three edges/],
  ["\ta\tb\na\t1.200\t800\nb\t0\t1", /decimals or thousands/],
  ["a,b,3\nfrom,to,n\na,a,1", /^1:1: this row may be a title or a note, or belong to the table/],
  ["from,to,rate\na,b,0.2\na,c,0.8", /sum to 1 in each state.*"probability" or "intensity"/],
  ["from,to,rate\na,b,2%", /have percent signs/],
  ["Rates,a,b\na,0,2\nb,3,0", /speaks of rates, but the diagonal is not negative/],
])("refuses %j, which has two readings", (text, message) =>
  expect(refusal(() => read("m.csv", text))).toMatch(message),
);

test.each([
  ["from,to\nNone,Some\nSome,All\nSome,Lost\nAll,Lost", 'P=1 [F "Lost"]'],
  ["from,to\nhome,#cart\nhome,left\n#cart,paid\n#cart,left", 'P=3/4 [F "left"]'],
  ["from,to,count\nx,1,2\n1,2,3\n2,2,3", 'T=2 [F "2"]'],
  ["from,1,2\n0,1,3\n1,0,2", 'T=5/4 [F "2"]'],
  ["from,to\na|b,c;d\nc;d,a|b\nc;d,e|f;", 'T=4 [F "e|f;"]'],
  ["from,2,b\na,1,3", 'P=3/4 [F "b"]'],
  [",a,All\na,0.5,0.5\nAll,0.5,0.5", 'T=2 [F "All"]'],
  ["from,to,n,reward\na,a,1,3\na,b,1,5", 'R=8 [F "b"]'],
  ["state,action,next,n,cost\na,slow,a,3,1\na,fast,b,1,7\na,slow,b,1,1", 'R{"cost"}min=4 [F "b"]'],
  ["state,action,next,n,cost\na,slow,a,3,1\na,fast,b,1,7\na,slow,b,1,1", 'R{"cost"}max=7 [F "b"]'],
  // From a, 1/2 passes. From b, 1/4 passes, and then 3 runs in 4 go back.
  ["from,to,rate\na,b,2\nb,a,3\nb,c,1", 'T=3 [F "c"]'],
  [",a,b,c\na,-2,2,0\nb,3,-4,1\nc,0,0,0", 'T=3 [F "c"]'],
  ["from,to,intensity\na,b,0.25\na,c,0.75", 'P=1/4 [F "b"]'],
])("%j has %s", async (text, query) => expect((await answer(source("m.csv", text), query)).verdict).toBe("proved"));

test("a reward that cannot be read is refused only when it is asked for", () => {
  const table = read("m.csv", "from,to,n,reward\na,b,1,-1");
  expect(build(table).costs).toBeUndefined();
  expect(refusal(() => table.build({ labels: [], costs: ["reward"] }))).toMatch(/^2:1: negative rewards/);
});
