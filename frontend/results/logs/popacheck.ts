/** POPACheck's output, and a bare `Result:`. Both answer the query of the model's file. */
import type { Line } from "../../reading/lines.js";
import type { Origin } from "../entries.js";
import { roundedBounds } from "../printed.js";
import { type Dialect, fieldOf, NO_VALUE, type Transcript } from "./transcript.js";

/** One result is printed in several forms, and may stand on the lines below `Result:`. The first form counts. */
function read(lines: readonly Line[], transcript: Transcript): void {
  let origin: Origin = {};
  let pending: Line | undefined;
  let lower: string | undefined;
  let isAnswered = false;
  const close = (): void => {
    if (pending && !isAnswered) transcript.refuse(pending, NO_VALUE);
    [pending, lower, isAnswered] = [undefined, undefined, false];
  };
  for (const line of lines) {
    const [key, value] = fieldOf(line);
    if (key === "Query" || key === "Result") close();
    if (key === "Query") origin = { tool: "POPACheck", asked: value };
    else if (key === "Result" && value === "") pending = line;
    else if (key === "Result" || key === "Floating Point Result") {
      if (!isAnswered) transcript.addPrinted(line, { origin }, value);
      isAnswered = key === "Result";
      pending = undefined;
    } else if (key === "Lower bound") lower = value;
    else if (key === "Upper bound" && lower !== undefined && !isAnswered) {
      const from = lower;
      transcript.add(line, { origin }, `[${from}, ${value}]`, (at) => roundedBounds(from, value, at));
      isAnswered = true;
    } else transcript.passOver(line);
  }
  close();
}

export const popacheck: Dialect = { mark: /^(?:Query|Floating Point Result):/, read };
