/** The options that the jobs share. */
import { InputError } from "../../common/errors.js";
import { DEFAULT_LIMITS, type Limits } from "../../common/limits.js";
import type { Format } from "../../common/formats.js";
import { optionNumber } from "../../common/numerals.js";
import type { Input } from "../files/index.js";
import type { Effort, Encoding } from "./goal.js";

export { optionNumber };

export interface LimitOptions {
  readonly limits?: Partial<Limits>;
}

/** How a model file is to be read. */
export interface ModelOptions extends LimitOptions {
  /** Exact numerals such as `"1/3"`, or numbers and booleans. A number is read as it prints, so 0.1 is 1/10. */
  readonly constants?: Readonly<Record<string, string | number | boolean>>;
  readonly format?: Format;
  /** Another start: a nonterminal, a head or a state of a chain. */
  readonly start?: string;
  readonly weights?: "literal" | "normalize";
  /** A PRISM properties file. */
  readonly props?: Input;
  /** Read a matrix whose columns are the states that are left. */
  readonly transpose?: boolean;
  /** The chance of taking an option, or going on with a repetition, in a grammar without weights. */
  readonly repeat?: string;
  /** Speak of fair schedulers only, as PRISM does with `-fair`. */
  readonly fair?: boolean;
  /** Refuse the input if there is any doubt about how it was read. */
  readonly strict?: boolean;
}

export interface EffortOptions extends LimitOptions {
  /** The relative width of the bounds. The default is `"1e-6"`. */
  readonly epsilon?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly method?: Effort["method"];
  /** Multiplies the work that is spent on a question that stays undecided. The default is 1. */
  readonly effort?: number;
  /** How a finite model's certificate is written. The default is `plain`, and that of the command line `auto`. */
  readonly encoding?: Encoding;
  /** Called often during long work. */
  readonly onProgress?: (activity: string) => void;
}

export const asNumerals = (constants: ModelOptions["constants"] = {}): Record<string, string> =>
  Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, String(value)]));

export const limitsOf = (options: LimitOptions): Limits => ({ ...DEFAULT_LIMITS, ...options.limits });

/** Starts the clock of `timeout`. */
export function effortOf(options: EffortOptions): Effort {
  const { epsilon = "1e-6", timeout, method = "newton", effort = 1, encoding, onProgress } = options;
  const limits = limitsOf(options);
  const width = optionNumber("--epsilon", epsilon, limits);
  if (width.sign <= 0 || width.num >= width.den) throw new InputError("--epsilon must lie between 0 and 1");
  if (timeout !== undefined && !(timeout > 0)) throw new InputError("--timeout must be a positive number of seconds");
  const deadline = timeout === undefined ? undefined : Date.now() + 1000 * timeout;
  return { epsilon: width.toString(), deadline, method, effort, limits, encoding, onProgress };
}
