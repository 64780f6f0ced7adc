import { Markup } from "../markup.js";

export const STYLE = new Markup(`
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --ink: #1b1f24; --soft: #57606a; --line: #d9dee4;
  --value: #0b62c4; --claim: #7a4fc9; --good: #14702f; --bad: #bd1d2b; --open: #835600;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1318; --card: #181d24; --ink: #e6ebf0; --soft: #9aa5b1; --line: #323a45;
    --value: #6cb2ff; --claim: #c0a2ff; --good: #5fd07a; --bad: #ff8f88; --open: #e3b341;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 62rem; margin: 0 auto; padding: 2rem 1rem 3rem; overflow-wrap: anywhere;
  background: var(--page); color: var(--ink); font: 1rem/1.5 system-ui, sans-serif;
}
h1 { margin: 0; font-size: 1.6rem; line-height: 1.25; }
h2 { margin: 2rem 0 0.6rem; font-size: 1.1rem; }
p, ul, figure { margin: 0.4rem 0; }
ul { padding-left: 1.2rem; }
code, .number { font: 0.9rem/1.5 ui-monospace, "DejaVu Sans Mono", monospace; }
small, .soft { color: var(--soft); }
small { display: block; font-size: 0.85rem; font-weight: 400; }
.proved { --tone: var(--good); }
.bounded { --tone: var(--value); }
.refuted { --tone: var(--bad); }
.undecided { --tone: var(--open); }
.banner, .badge { color: var(--tone); background: color-mix(in srgb, var(--tone) 10%, var(--card)); font-weight: 600; }
.banner { margin-top: 1.2rem; padding: 0.7rem 1rem; border-left: 4px solid var(--tone); border-radius: 4px; }
.badge { padding: 0.1rem 0.6rem; border-radius: 1rem; font-size: 0.85rem; white-space: nowrap; justify-self: start; }
.card { border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
.padded, .row { padding: 0.75rem 1rem; }
.row { display: grid; grid-template-columns: 6rem minmax(0, 1fr) minmax(0, 1fr); gap: 0.4rem 1.2rem; align-items: baseline; }
.row + .row { border-top: 1px solid var(--line); }
.row, figure { break-inside: avoid; }
.bars { display: grid; grid-template-columns: fit-content(38%) minmax(0, 1fr) fit-content(32%); gap: 0.35rem 1.2rem; }
.bar { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center; }
svg { display: block; width: 100%; overflow: visible; }
text { fill: var(--soft); font-size: 12px; }
.advice { grid-column: 2 / -1; min-width: 0; overflow-wrap: anywhere; font-size: 0.9rem; }
.advice ul { margin: 0.2rem 0 0; padding-left: 1.2rem; }
.lanes { grid-column: 2 / -1; margin: 0; padding-left: 4.5rem; }
.track, .grid { stroke: var(--line); }
.claim { fill: var(--claim); }
.shadow { fill: var(--claim); opacity: 0.13; }
.value { fill: var(--value); }
.slack { fill: var(--value); opacity: 0.3; }
.mark { stroke: var(--value); stroke-width: 3; }
.exactly { stroke: var(--claim); stroke-width: 3; }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 26rem), 1fr)); gap: 1rem; }
.charts figure { margin: 0; }
.threshold { stroke: var(--claim); stroke-width: 2; stroke-dasharray: 6 4; }
.plot { padding: 0 1rem 2.8rem 0; }
.series line { stroke: var(--tone); stroke-width: 2; }
.series circle { fill: var(--tone); stroke: var(--tone); stroke-width: 1.5; }
.series .hollow { fill: var(--card); }
.series text { fill: var(--tone); font-size: 16px; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: 0.85rem; }
.legend span::before { content: "●"; margin-right: 0.3rem; color: var(--tone); }
.hue0 { --tone: var(--value); } .hue1 { --tone: #d9730d; } .hue2 { --tone: #1a9e8f; }
.hue3 { --tone: var(--claim); } .hue4 { --tone: #d6549b; } .hue5 { --tone: var(--soft); }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.4rem 1rem; text-align: left; white-space: nowrap; }
td { border-top: 1px solid var(--line); }
.problems { color: var(--bad); }
@media (max-width: 40rem) {
  body { padding-top: 1rem; }
  h1 { font-size: 1.3rem; }
  .row, .bars { grid-template-columns: minmax(0, 1fr); }
  .bars { row-gap: 0.8rem; }
  .bar { row-gap: 0; }
  th, td { padding: 0.4rem 0.6rem; white-space: normal; overflow-wrap: normal; }
  .lanes, .advice { grid-column: 1; }
}
`);
