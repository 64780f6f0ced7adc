// Small finite models that are numerically hard, each at three sizes. Usage: node bench/hard.js [TEXT]
import { measureNode, pathOf, PPCERT, printHeading, printRow } from "./measure.js";

const SHAPES = [
  ["lake.nm", 'Pmax=? [F "goal"]', ["N=50", "N=100", "N=200"]],
  ["uphill.pm", "T=? [F x=N]", ["N=1000,p=0.4", "N=4000,p=0.4", "N=16000,p=0.4"]],
  ["stiff.sm", 'T=? [F "down"]', ["N=35", "N=70", "N=140"]],
  ["tandem.sm", 'T=? [F "full"]', ["N=158", "N=316", "N=400"]],
];

printHeading(["Model", "Constants", "States", "Lower bound", "CPU s", "MB"]);
for (const [file, query, sizes] of SHAPES.filter(([name]) => name.includes(process.argv[2] ?? ""))) {
  for (const constants of sizes) {
    const args = [PPCERT, "prove", pathOf(`hard/${file}`), "--const", constants, "-q", query, "--json"];
    const { status, stdout, stderr, cpuSeconds, megabytes } = measureNode(args);
    if (status !== 0) throw new Error(`${file} at ${constants} ended with ${status}: ${stdout}${stderr}`);
    const { model, results } = JSON.parse(stdout);
    const states = parseInt(model.summary).toLocaleString("en");
    printRow([file, constants, states, results[0].lower, cpuSeconds.toFixed(1), megabytes.toFixed(0)]);
  }
}
