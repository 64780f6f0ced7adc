/** Seeds for the fuzzer: models and properties that between them use every construct. */
import { expect } from "vitest";
import { showQuery } from "../../query/show.js";
import { build, open } from "./support.js";

const LIMITS = { states: 300 };

const MODELS = [
  `dtmc const N = 2; const double p = 1/3; formula f = x<N; global g : bool;
module a x : [0..N] init 1; [s] f -> p : (x'=min(x+1,N)) + 1-p : true; [] !g => x=0 -> (g'=!g); endmodule
module b = a [x=y, s=t] endmodule label "l" = g <=> y>=1; rewards "r" [s] f : x/2; true : 2^x; endrewards`,
  `ctmc module a x : [-1..2]; b : bool; // rates
[s] x<2 -> (b ? 0.5 : 2e1) : (x'=mod(x,2)+1) & (b'=x!=0); endmodule
module c [s] true -> pow(2,2) : true; endmodule init x<=0 | b endinit label "l" = floor(log(x+2,2))=1;`,
  `mdp module a n : int; [u] n<3 -> 0.5 : (n'=n+1) + 0.5 : (n'=round(n/2)); [v] n>0 -> (n'=func(max,0,n-2)); endmodule
label "l" = n=3; rewards [] true : 1; endrewards`,
];

const PROPERTIES = `const k = 2; formula h = x*2>k; label "m" = "l" & !h;
"a": Pmax>=p [ f U<=k ("m" ? x : y)=1 ]; R{"r"}=? [ F g || F "init" ]
filter(forall, g => P>0 [ G F (x=1 W g) ], "deadlock"); P=? [ F^{rew{1}>1,rew{1}<3} g {f}{min} ]; R<inf [ C<=k ];`;

function feedModel(text) {
  const source = open(text, { limits: LIMITS });
  return { model: build(source, { labels: ['"l"', '"deadlock"'], costs: source.costs }).model };
}

function feedProperties(props) {
  const source = open(MODELS[0], { props, limits: LIMITS });
  for (const query of source.properties?.map((property) => property.read()) ?? []) {
    if (query instanceof Error) throw query;
    const shown = showQuery(query);
    expect(showQuery(source.parseQuery(shown))).toBe(shown);
  }
  return {};
}

export const PRISM_SAMPLES = [
  ...MODELS.map((text) => ({ name: "prism", text, feed: feedModel })),
  { name: "properties", text: PROPERTIES, feed: feedProperties },
];
