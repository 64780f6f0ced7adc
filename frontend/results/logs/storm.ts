/** Storm's output. verify/published/storm.ts knows what its properties mean. */
import { cite } from "../../../common/wording.js";
import type { Line } from "../../reading/lines.js";
import type { Description, Values } from "../entries.js";
import { argumentsOf, constantsIn, type Dialect, fieldOf, NO_PROPERTY, RESULT, type Transcript } from "./transcript.js";

const BANNER = /^Storm(?:-\w+)? \d/;
const PROPERTY = /^Model checking property\s+(.*?)(?: ?\.\.\.)?$/;
const ABOUT_THE_START = /^(?:for )?initial states?$/;
const OTHER_STATES = /^for '(.*)' states$/;

const typeOf = (value: string): string => value.replace(/ \(.*/, "").replace("Markov Automaton", "ma").toLowerCase();

function read(lines: readonly Line[], transcript: Transcript): void {
  let query: string | undefined;
  let constants: Values = {};
  // The model is described again after a reduction, so the first description counts.
  let model: Description = {};
  for (const line of lines) {
    const [key, value] = fieldOf(line);
    const [, about, printed] = RESULT.exec(line.text) ?? [];
    if (printed !== undefined) {
      const states = OTHER_STATES.exec(about ?? "")?.[1];
      if (about !== undefined && states === undefined && !ABOUT_THE_START.test(about))
        transcript.refuse(line, `this result is ${cite(about)}, and it is not known which states that means`);
      else if (query === undefined) transcript.refuse(line, NO_PROPERTY);
      else transcript.addPrinted(line, { query, origin: { tool: "Storm", model, constants, states } }, printed);
      query = undefined;
    } else if (PROPERTY.test(line.text)) query = PROPERTY.exec(line.text)![1];
    else if (key === "Command line arguments")
      [constants, model] = [
        constantsIn(value),
        { file: argumentsOf("prism|jani|explicit|explicit-drn|drn", value)[0] },
      ];
    else if (key === "Model type") model = { type: typeOf(value), ...model };
    else if (key === "States" && /^\d/.test(value)) model = { states: Number.parseInt(value), ...model };
    else if (line.text.startsWith("Result till abort"))
      transcript.refuse(line, "Storm was stopped, so this is not its result");
    else transcript.passOver(line);
  }
}

export const storm: Dialect = {
  mark: new RegExp(`${BANNER.source}|^(?:Command line arguments|Model type):|${PROPERTY.source}`),
  banner: BANNER,
  read,
};
