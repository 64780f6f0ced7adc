/** Refuses the options that a format has no use for, since ignoring one would answer another question. */
import { InputError } from "../../common/errors.js";
import { listNames } from "../../common/wording.js";
import type { ReadOptions } from "../../model/source.js";

export type OptionName = "const" | "start" | "weights" | "props" | "transpose" | "repeat";

/** Each of these suits one family of formats only. */
export const RARE_OPTIONS: readonly OptionName[] = ["props", "transpose", "repeat"];

export function refuseOptions(options: ReadOptions, what: string, unused: readonly OptionName[]): void {
  const given: Record<OptionName, boolean> = {
    const: options.constants.size > 0,
    start: options.start !== undefined,
    weights: options.weights !== undefined,
    props: options.props !== undefined,
    transpose: options.transpose === true,
    repeat: options.repeat !== undefined,
  };
  const name = unused.find((option) => given[option]);
  if (name === undefined) return;
  const detail = name === "const" ? `: it has no constant ${listNames([...options.constants.keys()])}` : "";
  throw new InputError(`--${name} does not apply to ${what}${detail}`, { file: options.file });
}
