/** Small sources whose values have closed forms, for the verified checker that reads them itself. */

export interface SourceCase {
  readonly file: string;
  readonly text: string;
  readonly flags?: string[];
  /** For ppcert alone. */
  readonly limits?: string[];
  /** Each query with its true value. */
  readonly values: Record<string, string>;
}

const REPAIR = `ctmc
module m up : [0..2] init 2;
  [fail] up>0 -> up : (up'=up-1);
  [mend] up=1 -> 3 : (up'=2);
  [idle] up=2 -> 5 : true;
  [swap] up=0 -> 4 : (up'=2);
endmodule
label "down" = up=0;
rewards "mends" [mend] true : 1; endrewards
rewards "copies" true : up; endrewards`;

export const ROUTES = `mdp
module van p : [0..3];
  [safe] p=0 -> 0.5 : (p'=1) + 0.5 : true;
  [bold] p=0 -> 0.9 : (p'=1) + 0.1 : (p'=2);
  [stay] p>0 -> true;
endmodule
label "there" = p=1;
rewards "fuel" p=0 : 1; [bold] true : 2; endrewards`;

const WALK = `dtmc
module m x : int init 1; done : bool;
  [] !done -> 0.5 : (x'=x+1) + 0.5 : (done'=true);
endmodule
rewards !done : 1; endrewards`;

export const SOURCE_CASES: SourceCase[] = [
  {
    file: "operators.pm",
    text: `dtmc const double p; const N = 2^3 - 5; formula next = mod(x - 7, N);
      module m x : [0..9]; b : bool;
        [] x=0 & !b -> p : (x'=next) + (1-p) : (x'=max(1, floor(7/2)) + round(-1.5)) & (b'=x=0 => false => false);
      endmodule`,
    flags: ["--const", "p=1/3"],
    values: { "P=? [F x=2 & !b]": "1/3", "P=? [F x=2 & b]": "2/3", 'P=? [G !"deadlock"]': "0" },
  },
  {
    file: "together.pm",
    text: `dtmc global g : [0..1]; formula idle = x=0;
      module a x : [0..2]; [go] idle -> 0.5 : (x'=1) + 0.5 : (x'=2); [] x=0 & g=0 -> (g'=1); endmodule
      module b = a [x=y] endmodule
      rewards [go] true : 3; [] true : 6; endrewards`,
    // Three firings are enabled at first, and the two without an action cost 6 before `go` does its 3.
    values: { "P=? [F g=1]": "2/3", "P=? [F x=1 & y=2]": "1/4", "R=? [F x>0]": "7", "T=? [F x>0]": "5/3" },
  },
  {
    file: "starts.pm",
    text: `dtmc module m x : [0..4]; c : [0..2]; [] x>0 & x<4 -> 0.5 : (x'=x+1) + 0.5 : (x'=x-1); endmodule
      init x>0 & x<4 & c!=1 endinit`,
    values: {
      'filter(min, P=? [F x=4], "init")': "1/4",
      'filter(max, T=? [F x=0 | x=4], "init")': "4",
      "filter(max, P=? [x>1 U x=4], x<3)": "1/3",
    },
  },
  {
    file: "routes.nm",
    text: ROUTES,
    values: {
      'Pmin=? [F "there"]': "9/10",
      'Pmax=? [G !"there"]': "1/10",
      "Rmin=? [F p>0]": "2",
      "Rmax=? [C]": "3",
      'Pmax=? [F<=2 "there"]': "19/20",
      'Pmin=? [F[2,3] "there"]': "7/8",
      "Rmax=? [C<=2]": "3",
      "Rmax=? [I=1]": "1/2",
      'Smin=? ["there"]': "9/10",
    },
  },
  {
    file: "repair.sm",
    text: REPAIR,
    // The stationary weights of 2, 1 and 0 copies are 8, 4 and 1. 1 - exp(-2t) is the chance of a first failure by t.
    values: {
      'T=? [F "down"]': "3",
      'R{"mends"}=? [F "down"]': "3",
      'S=? ["down"]': "1/13",
      'R{"mends"}=? [S]': "12/13",
      "P=? [F<=0.5 up<2]": String(1 - Math.exp(-1)),
      "P=? [up=2 U[0.5,1] up=1]": String(Math.exp(-1) - Math.exp(-2)),
      'R{"copies"}=? [I=0]': "2",
    },
  },
  {
    file: "record.pm",
    text: "dtmc module m x : bool; seen : bool; [] true -> 0.25 : (x'=true) & (seen'=x) + 0.75 : (x'=false); endmodule",
    values: { "S=? [x]": "1/4", "P=? [G<=2 !x]": "9/16" },
  },
  {
    file: "walk.pm",
    text: WALK,
    limits: ["--max-states", "1000"],
    values: { "P=? [F done & x>3]": "1/8", "P=? [F<=5 done & x>3]": "3/32" },
  },
  {
    file: "jobs.ppda",
    text: `const p = 1/4 # overridden
      q Z -> q Z Z [p]
           | r [1 - p]
      r Z [quit] -> r [1]; r Z [redo] -> q Z [1]
      label "back" = r *
      cost "calls" = q Z [1], r Z [quit] [1/2]`,
    flags: ["--const", "p=1/3"],
    values: { 'Pmax=? [F "back"]': "1/3", "Tmax=? [F terminated]": "4", 'R{"calls"}min=? [F terminated]': "7/4" },
  },
  {
    file: "system.pps",
    text: "const p = 1/4\nx = p + (1 - p) x^2\ny = 1/2x (1 + y) + y - y",
    values: { "x=?": "1/3", "y=?": "1/5" },
  },
  {
    file: "list.pcfg",
    text: "%start S\nW -> 'a' 'b' [0.5] | [0.5]\nS -> W S [0.75] \\\n  | 'end' [0.25] # a comment",
    values: { "T=? [F terminated]": "7", 'R{"terminals"}=? [F terminated]': "4", 'P=? [F "W"]': "3/4" },
  },
];

/** Each operation of the frontend that `DAMAGES` breaks bears on these answers. */
export const FRAGILE = {
  text: `dtmc
    module a x : [0..3] init 1; t : [0..3];
      [go] t=0 -> 0.5 : (x'=mod(x-3, 3)) & (t'=1) + 0.5 : (t'=1) & (x'=floor((x+4)/2));
      [] t=1 & x<2 -> 0.25 : (t'=2) + 0.25 : (t'=2) + 0.5 : (t'=3);
      [] t=1 & x>=1 & x<3 -> (t'=3);
    endmodule
    module b y : [0..2]; [go] y=0 -> 0.25 : (y'=1) + 0.75 : (y'=2); endmodule
    module c = b [y=z, go=solo] endmodule
    rewards t<2 : 1; [go] true : 5; endrewards`,
  queries: ["P=? [F t=2 & y=1 & x=1]", "R=? [F t>1]", 'P=? [F "deadlock" & z=1]'],
};

/** A name, a piece of the bundle, and what takes its place. */
export const DAMAGES: [name: string, from: RegExp, to: string][] = [
  ["a wrong mod", /if \(op === "mod"\) return `mod\(/, 'if (op === "mod") return `1+mod('],
  ["a floor that rounds up", /`Math\.\$\{op\}\(quotient/, "`Math.ceil(quotient"],
  ["< taken for <=", /ne: "!==", lt: "<",/, 'ne: "!==", lt: "<=",'],
  ["a lost synchronisation", /action === "" \? (\[\w+\.flat\(\)\]) : \w+/, "$1"],
  ["an action that is not renamed", /\w+\.rename\((\w+)\.action\)/, "$1.action"],
  [
    "a reward paid twice",
    /this\.pay\(mass, this\.forAction\)/,
    "this.pay(mass, this.numbers.add(this.forAction, this.forAction))",
  ],
  [
    "a state's reward forgotten",
    /const forState = this\.checked\(.*\);/,
    "const forState = this.checked(0 && values) || ZERO;",
  ],
  [
    "probabilities in the wrong order",
    /this\.numbers\.mul\((weight\d*), (weights\d*)\[(outcome\d*)\]\)/,
    "this.numbers.mul($1, $2[$2.length - 1 - $3])",
  ],
  ["an initial value ignored", /const initial = given \?\? low/, "const initial = low"],
  ["equal targets not added up", /this\.weight\.items\[(rule\d*)\] = this\.numbers\.add\(.*\);/, ""],
];
